// Loops over all columns of a problem. In JavaScript, a large problem would be solved before they are optimised.
import type { Doubles, int, Ints } from "./memory.js";

export function dotProduct(n: int, a: Doubles, b: Doubles): number {
  let sum: number = 0;
  for (let i = 0; i < n; i++) sum += a[i] * b[i];
  return sum;
}

/** out = factor·x. */
export function setScaled(n: int, factor: number, x: Doubles, out: Doubles): void {
  for (let i = 0; i < n; i++) out[i] = factor * x[i];
}

/** out = x²/divisor, entry by entry. */
export function setSquares(n: int, x: Doubles, divisor: number, out: Doubles): void {
  for (let i = 0; i < n; i++) out[i] = (x[i] * x[i]) / divisor;
}

/** Each length becomes its column's, but keeps at least the share `memory` of itself. `scale` is that, or 1 for 0. */
export function followLengths(n: int, squaredLengths: Doubles, memory: number, lengths: Doubles, scale: Doubles): void {
  for (let j = 0; j < n; j++) {
    lengths[j] = Math.max(Math.sqrt(squaredLengths[j]), memory * lengths[j]);
    scale[j] = lengths[j] > 0 ? lengths[j] : 1;
  }
}

/** The largest entry of the gradient over its column's length. */
export function steepestSlope(n: int, gradient: Doubles, squaredLengths: Doubles): number {
  let largest: number = 0;
  for (let j = 0; j < n; j++) {
    if (squaredLengths[j] > 0) largest = Math.max(largest, Math.abs(gradient[j]) / Math.sqrt(squaredLengths[j]));
  }
  return largest;
}

/**
 * ‖W·x‖ for the columns' lengths W, where block b has the numbers of x from `starts[b]` on. Where those do not pair up
 * with its columns, they all get the weight of its lightest column.
 */
export function weightedNorm(
  blocks: int,
  columnStarts: Ints,
  squaredLengths: Doubles,
  starts: Ints,
  x: Doubles,
): number {
  let sum: number = 0;
  for (let b = 0; b < blocks; b++) {
    const first = columnStarts[b];
    const count = columnStarts[b + 1] - first;
    const stored = starts[b + 1] - starts[b];
    let lightest: number = Infinity;
    for (let j = first; j < first + count; j++) if (squaredLengths[j] < lightest) lightest = squaredLengths[j];
    for (let i = 0, at = starts[b]; i < stored; i++, at++) {
      sum += (stored === count ? squaredLengths[first + i] : lightest) * x[at] * x[at];
    }
  }
  return Math.sqrt(sum);
}

/** Where each part starts when parts of these sizes are laid end to end, and then the total. */
export function accumulate(n: int, sizes: Ints, starts: Ints): void {
  for (let i = 0; i < n; i++) starts[i + 1] = starts[i] + sizes[i];
}
