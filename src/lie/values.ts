// Checks and copies at the boundary between users' values and flat storage.
import { InputError } from "../core/errors.js";
import { copyRange, zeros } from "./kernels/blocks.js";

/** The most numbers in a vector or manifold, and the most columns in SE_K. */
const LARGEST_COUNT = 1_000_000;

export function copyOf(source: ArrayLike<number>, from = 0, count = source.length - from): number[] {
  const copy = zeros(count);
  copyRange(source, from, copy, 0, count);
  return copy;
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

export function checkFinite(value: number, what: string): void {
  if (!Number.isFinite(value)) throw new InputError("not-finite", `${what} is ${value}; it must be a finite number.`);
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

/** Refuses stored data of another version than 1. */
export function checkVersion(json: unknown, what: string): void {
  const version = typeof json === "object" && json !== null && "version" in json ? json.version : undefined;
  if (version === 1) return;
  const found = version === undefined ? "no version" : `version ${JSON.stringify(version)}`;
  throw new InputError("invalid-argument", `${what} has ${found}; this lienav reads version 1.`);
}

/** Scales values[from…] to unit length, unless it has that to rounding: stored values come back bit for bit. */
export function normalize(values: number[], from: number, count: number): boolean {
  let squared = 0;
  for (let i = from; i < from + count; i++) squared += values[i] * values[i];
  if (Math.abs(squared - 1) < 4e-15) return true;
  const length = Math.hypot(...values.slice(from, from + count));
  if (length === 0) return false;
  for (let i = from; i < from + count; i++) values[i] /= length;
  return true;
}

/** Numbers for people, to six digits. */
export function formatNumbers(values: ArrayLike<number>): string {
  return `[${Array.from(values, (value) => Number(value.toPrecision(6))).join(", ")}]`;
}

/** A matrix, as rows, times a vector. */
export function apply(matrix: readonly number[][], vector: ArrayLike<number>): number[] {
  return matrix.map((row) => row.reduce((sum, value, j) => sum + value * vector[j], 0));
}

/** The largest magnitude, or NaN if there is one. */
export function largest(values: ArrayLike<number>): number {
  return Array.from(values).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** start, start + 1, …, end − 1. */
export function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, i) => start + i);
}
