import type { Doubles, int, Ints } from "./memory.js";
import { addMultiple } from "./primitives.js";

/** What is left of a column under this share of its length is rounding error. */
const LOST_COLUMN: number = 64 * Number.EPSILON;

/** `householderQr`, with room for 2·columns numbers at `work`. */
export function reduceToStaircase(
  data: Doubles,
  at: int,
  rows: int,
  columns: int,
  reduced: int,
  pivots: Ints,
  work: int,
): int {
  const end = at + rows * columns;
  const squaredLengths = work + columns;
  data.fill(0, squaredLengths, squaredLengths + columns);
  for (let row = at; row < end; row += columns) {
    for (let j = 0; j < reduced; j++) data[squaredLengths + j] += data[row + j] * data[row + j];
  }
  let rank = 0;
  for (let j = 0; j < reduced && rank < rows; j++) {
    const top = at + rank * columns;
    let largest = top;
    let largestSize: number = 0;
    let remaining: number = 0;
    for (let row = top; row < end; row += columns) {
      const size = Math.abs(data[row + j]);
      remaining += size * size;
      if (!(size > largestSize)) continue;
      largest = row;
      largestSize = size;
    }
    if (remaining <= LOST_COLUMN * LOST_COLUMN * data[squaredLengths + j]) {
      for (let row = top; row < end; row += columns) data[row + j] = 0;
      continue;
    }
    for (let k = j; largest !== top && k < columns; k++) {
      const kept = data[top + k];
      data[top + k] = data[largest + k];
      data[largest + k] = kept;
    }
    reflect(data, top + j, end, columns, columns - j - 1, Math.sqrt(remaining), work);
    pivots[rank++] = j;
  }
  return rank;
}

/**
 * Applies I − 2vvᵀ/vᵀv to the rows from `corner` to `end`, with v such that the corner's column keeps only its first
 * entry. `count` columns follow it.
 */
function reflect(data: Doubles, corner: int, end: int, stride: int, count: int, length: number, products: int): void {
  const diagonal = data[corner] > 0 ? -length : length;
  data[corner] -= diagonal;
  const scale: number = 1 / (diagonal * data[corner]);
  data.fill(0, products, products + count);
  for (let at = corner; at < end; at += stride)
    if (data[at] !== 0) addMultiple(data, products, data[at], at + 1, count);
  for (let at = corner; at < end; at += stride) {
    const v = data[at] * scale;
    data[at] = 0;
    if (v !== 0) addMultiple(data, at + 1, v, products, count);
  }
  data[corner] = diagonal;
}
