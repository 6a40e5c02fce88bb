// Products with F = I + E, where E has entries in its first `rows` rows only. They are kept in tiles of three rows:
// tile t has entries in the columns `tiles[k]`, for k from `tiles[t]` up to `tiles[t + 1]`, with three `weights` each.
import type { Doubles, int, Ints } from "./memory.js";
import { addRow, combineRows, transposeRows } from "./primitives.js";

/** `work` has a row of this length for each row of each tile. */
export function workStride(columns: int): int {
  let stride = 6;
  while (stride < columns) stride += 6;
  return stride;
}

/** a ← F·a. */
export function applyTransition(
  tiles: Ints,
  weights: Doubles,
  rows: int,
  a: Doubles,
  columns: int,
  work: Doubles,
): void {
  const stride = workStride(columns);
  for (let t = 0; 3 * t < rows; t++) {
    combineRows(work, 3 * t * stride, stride, a, columns, columns, tiles, tiles[t], tiles[t + 1], weights);
  }
  for (let i = 0; i < rows; i++) addRow(a, i * columns, work, i * stride, columns);
}

/**
 * p ← F·p·Fᵀ + noise = p + E·p + (E·p)ᵀ + E·p·Eᵀ + noise, for a symmetric n × n p, which is rounded only once. The noise
 * is a leading block, of which the lower triangle is read. `turned` has room for n × rows numbers.
 */
export function transformByTransition(
  tiles: Ints,
  weights: Doubles,
  rows: int,
  p: Doubles,
  n: int,
  noise: Doubles,
  noiseSize: int,
  work: Doubles,
  turned: Doubles,
): void {
  const stride = workStride(n);
  for (let t = 0; 3 * t < rows; t++) {
    combineRows(work, 3 * t * stride, stride, p, n, n, tiles, tiles[t], tiles[t + 1], weights);
  }
  transposeRows(work, stride, rows, n, turned);
  for (let t = 0; 3 * t < rows; t++) {
    const columns = 3 * t + 3 < rows ? 3 * t + 3 : rows;
    combineRows(work, 3 * t * stride, stride, turned, rows, columns, tiles, tiles[t], tiles[t + 1], weights);
  }
  for (let i = 0; i < rows; i++) {
    const hasNoise = i < noiseSize;
    let twice = i * stride;
    let once = i * rows;
    let across = i;
    let added = i * noiseSize;
    for (let at = i * n, last = at + i, mirror = i; at <= last; at++, mirror += n, across += rows) {
      const change = work[twice++] + (turned[once++] + turned[across]);
      const value = p[at] + (hasNoise ? change + noise[added++] : change);
      p[at] = value;
      p[mirror] = value;
    }
  }
  for (let i = rows, once = rows * rows; i < n; i++) {
    for (let at = i * n, end = at + rows, mirror = i; at < end; at++, mirror += n) {
      const value = p[at] + turned[once++];
      p[at] = value;
      p[mirror] = value;
    }
  }
}
