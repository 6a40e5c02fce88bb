// A state's named Euclidean parts, in tangent order.
import { checkCount, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { copyOf } from "../values.js";

export type Parts = ReadonlyMap<string, number[]>;

export function checkedPart(name: string, value: ArrayLike<number>): number[] {
  // JavaScript lists such keys first, whatever order they were written in.
  if (/^\d*$/.test(name)) throw new InputError("invalid-argument", `A part cannot be named "${name}"; use a word.`);
  checkCount(value?.length, 1, `The length of the part "${name}"`);
  checkVector(value, value.length, `The part "${name}"`);
  return copyOf(value);
}

/** Parts of the same shape. `change` gets each number with its index among those of all parts. */
export function mapParts(parts: Parts, change: (value: number, index: number) => number): Parts {
  let index = 0;
  return new Map([...parts].map(([name, values]) => [name, values.map((value) => change(value, index++))]));
}

/** `combine` of each number of `first` and its like in `second`, which must have the same parts in the same order. */
export function combineParts(first: Parts, second: Parts, combine: (a: number, b: number) => number): Parts {
  const [a, b] = [first, second].map((parts) =>
    [...parts].map(([name, { length }]) => `${name}[${length}]`).join(", "),
  );
  if (a !== b)
    throw new InputError("group-mismatch", `The states' parts differ: ${a || "none"} against ${b || "none"}.`);
  const others = [...second.values()].flat();
  return mapParts(first, (value, i) => combine(value, others[i]));
}
