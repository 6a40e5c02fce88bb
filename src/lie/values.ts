// Small operations on plain arrays, at the boundary between users' values and flat storage.
import { copyRange, zeros } from "./kernels/blocks.js";

export function copyOf(source: ArrayLike<number>, from = 0, count = source.length - from): number[] {
  const copy = zeros(count);
  copyRange(source, from, copy, 0, count);
  return copy;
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
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

/** start, start + 1, …, end − 1. */
export function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, i) => start + i);
}
