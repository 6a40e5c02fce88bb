import { InputError } from "./errors.js";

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

/** Refuses a number that is negative or not finite. */
export function checkNonNegative(value: number, what: string): void {
  if (!Number.isFinite(value)) throw new InputError("not-finite", `${what} is ${value}; it must be a finite number.`);
  if (value < 0) throw new InputError("out-of-range", `${what} is ${value}; it must not be negative.`);
}

/** Refuses a value that is not one of `choices`; for callers without types. */
export function checkChoice(value: string, choices: readonly string[], what: string): void {
  if (!choices.includes(value)) {
    throw new InputError("invalid-argument", `${what} is "${value}"; it must be one of: ${choices.join(", ")}.`);
  }
}
