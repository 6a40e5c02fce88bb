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
    const change = i * stride;
    for (let j = 0, once = i * rows, mirror = i; j <= i; j++, mirror += rows) {
      work[change + j] += turned[once + j] + turned[mirror];
    }
    if (i < noiseSize) addRow(work, change, noise, i * noiseSize, i + 1);
    addToRowAndColumn(p, n, i, work, change, i + 1);
  }
  for (let i = rows; i < n; i++) addToRowAndColumn(p, n, i, turned, i * rows, rows);
}

/** Adds `count` numbers to the start of row i, and copies that to column i. */
function addToRowAndColumn(p: Doubles, n: int, i: int, change: Doubles, from: int, count: int): void {
  for (let at = i * n, end = at + count, mirror = i; at < end; at++, mirror += n) {
    const value = p[at] + change[from++];
    p[at] = value;
    p[mirror] = value;
  }
}
