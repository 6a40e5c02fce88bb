import { InputError } from "./errors.js";

/** The most numbers in a vector or manifold, and the most of anything else that a caller counts. */
const LARGEST_COUNT = 1_000_000;

/** Refuses anything but `length` finite numbers. `what` names the argument in the message. */
export function checkVector(values: ArrayLike<number>, length: number, what: string): void {
  if (values?.length !== length) {
    throw new InputError("wrong-size", `${what} needs ${length} numbers, but has ${values?.length ?? "none"}.`);
  }
  for (let i = 0; i < length; i++) {
    if (!Number.isFinite(values[i])) {
      throw new InputError("not-finite", `${what} has ${values[i]} at index ${i}; it must be a finite number.`);
    }
  }
}

export function checkFinite(value: number, what: string): void {
  if (!Number.isFinite(value)) throw new InputError("not-finite", `${what} is ${value}; it must be a finite number.`);
}

/** Refuses a number that is negative or not finite. */
export function checkNonNegative(value: number, what: string): void {
  checkFinite(value, what);
  if (value < 0) throw new InputError("out-of-range", `${what} is ${value}; it must not be negative.`);
}

export function checkPositive(value: number, what: string): void {
  if (value > 0 && value < Infinity) return;
  throw new InputError("out-of-range", `${what} is ${value}; it must be a positive, finite number.`);
}

/** Refuses a value that is not one of `choices`; for callers without types. */
export function checkChoice(value: string | undefined, choices: readonly string[], what: string): asserts value {
  if (value === undefined || !choices.includes(value)) {
    const found = value === undefined ? "missing" : `"${value}"`;
    throw new InputError("invalid-argument", `${what} is ${found}; it must be one of: ${choices.join(", ")}.`);
  }
}

export function checkCount(count: number, least: number, what: string): void {
  if (!Number.isInteger(count) || count < least) {
    throw new InputError("out-of-range", `${what} is ${count}; it must be a whole number, at least ${least}.`);
  }
  if (count > LARGEST_COUNT) throw new InputError("too-large", `${what} is ${count}; the limit is ${LARGEST_COUNT}.`);
}

export function checkIndex(index: number, length: number, what: string): void {
  if (!Number.isInteger(index) || index < 0 || index >= length) {
    throw new InputError("out-of-range", `${what} is ${index}; it must be a whole number from 0 to ${length - 1}.`);
  }
}

/** Refuses a key that would otherwise be ignored, such as `translation` for `position`. */
export function checkKeys(options: object, known: readonly string[], what: string): void {
  if (typeof options !== "object" || options === null) {
    throw new InputError("invalid-argument", `${what} takes an object with: ${known.join(", ")}.`);
  }
  for (const key of Object.keys(options)) {
    if (!known.includes(key))
      throw new InputError("unknown-name", `${what} has no "${key}"; it takes: ${known.join(", ")}.`);
  }
}

/** Every key of an options type, so that the compiler notices one that is left out. */
export type KeySet<Options> = Readonly<Record<keyof Options, true>>;

export function keysOf<Defaults extends object>(defaults: Defaults): KeySet<Defaults> {
  return Object.fromEntries(Object.keys(defaults).map((key) => [key, true])) as KeySet<Defaults>;
}

/** For each key of `defaults`, the option, or the default if that is left out or undefined. */
export function withDefaults<Options extends object, Key extends keyof Options & string>(
  options: Options,
  defaults: Required<Pick<Options, Key>>,
): Required<Pick<Options, Key>> {
  const filled = { ...defaults };
  for (const key in defaults) if (options[key] !== undefined) filled[key] = options[key];
  return filled;
}

/** As `checkKeys`, but it allocates nothing unless it refuses. */
export function checkOptions(options: object, known: Readonly<Record<string, true>>, what: string): void {
  let fits = typeof options === "object" && options !== null;
  for (const key in options) fits &&= known[key] === true;
  if (!fits) checkKeys(options, Object.keys(known), what);
}

/** Those of `options` that `checkOptions` lets pass, for a caller that holds more than its callee takes. */
export function onlyKeys<Options extends object>(options: Options, known: Readonly<Record<string, true>>): Options {
  return Object.fromEntries(Object.entries(options).filter(([key]) => Object.hasOwn(known, key))) as Options;
}

/** Refuses stored data whose version is not from 1 to `newest`. */
export function checkVersion(json: unknown, what: string, newest = 1): void {
  const version = typeof json === "object" && json !== null && "version" in json ? json.version : undefined;
  if (Number.isInteger(version) && Number(version) >= 1 && Number(version) <= newest) return;
  const found = version === undefined ? "no version" : `version ${JSON.stringify(version)}`;
  const message = `${what} has ${found}, but this lienav reads version ${newest > 1 ? `1 to ${newest}` : 1}.`;
  if (typeof version === "number" && version > newest)
    throw new InputError("newer-version", `${message} Update lienav.`);
  throw new InputError("invalid-argument", message);
}
