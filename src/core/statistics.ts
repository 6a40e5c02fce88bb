/** The middle value (the upper one of an even count); NaN if there is none. */
export function median(values: ArrayLike<number>): number {
  return values.length ? Float64Array.from(values).sort()[values.length >> 1] : NaN;
}

/** Beyond this many degrees of freedom, Wilson and Hilferty's cube is within 0.01 % out to five sigmas. */
const MOST_EXACT = 500;

/** The chance that a χ² variable exceeds x: 1 − P(k/2, x/2), by the series of Abramowitz and Stegun 6.5.29. */
function chiSquaredTail(degreesOfFreedom: number, x: number): number {
  const [a, half] = [degreesOfFreedom / 2, x / 2];
  // ln Γ(a + 1), for a whole or half a.
  let logGamma = a % 1 ? 0.5 * Math.log(Math.PI) : 0;
  for (let factor = a; factor > 0; factor--) logGamma += Math.log(factor);
  let sum = 0;
  for (let n = 1, term = 1; term > 1e-17 * sum; term *= half / (a + n++)) sum += term;
  return 1 - sum * Math.exp(a * Math.log(half) - half - logGamma);
}

const quantiles = new Map<string, number>();

/** The value that a χ² variable exceeds as often as a standard Gaussian exceeds `z`, for |z| up to 6. */
export function chiSquaredAtSigmas(degreesOfFreedom: number, z: number): number {
  const variance = 2 / (9 * degreesOfFreedom);
  const rough = degreesOfFreedom * Math.max(0, 1 - variance + z * Math.sqrt(variance)) ** 3;
  if (!(degreesOfFreedom >= 1 && degreesOfFreedom <= MOST_EXACT)) return rough;
  const key = `${degreesOfFreedom} ${z}`;
  if (!quantiles.has(key)) {
    const beyond = chiSquaredTail(1, z * z) / 2;
    const tail = z < 0 ? 1 - beyond : beyond;
    let [low, high] = [0, 2 * rough + 1];
    for (let i = 0; i < 60; i++) {
      const middle = (low + high) / 2;
      [low, high] = chiSquaredTail(degreesOfFreedom, middle) > tail ? [middle, high] : [low, middle];
    }
    quantiles.set(key, high);
  }
  return quantiles.get(key)!;
}
