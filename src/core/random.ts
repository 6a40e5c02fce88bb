import { InputError } from "./errors.js";

/** A source of random numbers. lienav never draws from a global one. */
export interface Random {
  /** Uniform in (0, 1), both ends excluded. */
  uniform(): number;
  /** Gaussian with mean 0 and variance 1. */
  normal(): number;
}

/** A generator (sfc32) whose numbers depend on the integer `seed` alone. */
export function seededRandom(seed: number): Random {
  if (!Number.isSafeInteger(seed)) throw new InputError("invalid-argument", `A seed must be an integer, not ${seed}.`);
  const words = Int32Array.of(0x243f6a88, seed, Math.floor(seed / 2 ** 32), 1);
  const uniform = (): number => {
    const result = (words[0] + words[1] + words[3]++) | 0;
    words[0] = words[1] ^ (words[1] >>> 9);
    words[1] = words[2] + (words[2] << 3);
    words[2] = ((words[2] << 21) | (words[2] >>> 11)) + result;
    return ((result >>> 0) + 0.5) / 2 ** 32;
  };
  // Neighbouring seeds start from nearly the same words.
  for (let i = 0; i < 20; i++) uniform();
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}
