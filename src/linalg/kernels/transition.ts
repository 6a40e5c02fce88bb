// Products with a sparse left factor E, which is kept in tiles of three rows: tile t has entries in the columns
// `tiles[k]`, for k from `tiles[t]` up to `tiles[t + 1]`, with three `weights` each. A transition is F = I + E, where E
// has entries in its first `rows` rows only.
import type { Doubles, int, Ints } from "./memory.js";
import { combineRows, copyRow, transposeRows } from "./primitives.js";

/** Takes E = F − I from F's coefficients: `count` pairs of a weight and its source, those of the diagonal first. */
export function loadTransition(weights: Doubles, coefficients: Doubles, pairs: Ints, diagonal: int, count: int): void {
  for (let i = 0; i < 2 * diagonal; i += 2) weights[pairs[i]] = coefficients[pairs[i + 1]] - 1;
  for (let i = 2 * diagonal; i < 2 * count; i += 2) weights[pairs[i]] = coefficients[pairs[i + 1]];
}

/** out = the first `rows` rows of F·a; with `lower`, only up to the diagonal tiles. Both have rows `stride` apart. */
// prettier-ignore
function setLeadingRows(
  tiles: Ints, weights: Doubles, rows: int, a: Doubles, stride: int, lower: boolean, out: Doubles,
): void {
  for (let t = 0, top = 0; top < rows; t++, top += 3) {
    const end = top + 3 < rows ? top + 3 : rows;
    combineRows(out, stride, top, end, lower ? end : stride, a, stride, true, tiles, tiles[t], tiles[t + 1], weights);
  }
}

/** a ← F·a. `work` has room for `rows` rows of it. */
// prettier-ignore
export function applyTransition(tiles: Ints, weights: Doubles, rows: int, a: Doubles, columns: int, work: Doubles): void {
  setLeadingRows(tiles, weights, rows, a, columns, false, work);
  copyRow(a, work, 0, rows * columns);
}

/**
 * p ← F·(F·p)ᵀ + noise, for a symmetric n × n p. The noise is a leading block, of which the lower triangle is read.
 * `work` has room for `rows` rows.
 */
// prettier-ignore
export function transformByTransition(
  tiles: Ints, weights: Doubles, rows: int, p: Doubles, n: int, noise: Doubles, noiseSize: int, work: Doubles,
): void {
  setLeadingRows(tiles, weights, rows, p, n, false, work);
  // That settles all but the leading corner.
  transposeRows(work, 0, rows, n, p, 0, n);
  for (let i = 0; i < rows; i++) copyRow(p, work, i * n + rows, n - rows);
  setLeadingRows(tiles, weights, rows, p, n, true, work);
  for (let i = 0; i < rows; i++) {
    const hasNoise = i < noiseSize;
    for (let at = i * n, last = at + i, mirror = i, added = i * noiseSize; at <= last; at++, mirror += n, added++) {
      const value = hasNoise ? work[at] + noise[added] : work[at];
      p[at] = value;
      p[mirror] = value;
    }
  }
}

/** out = a·b, at no cost for a column that is zero within a tile of a. `picks` and `weights` have room for one tile. */
// prettier-ignore
export function setTiledProduct(
  out: Doubles, outStride: int, a: Doubles, aStride: int, b: Doubles, bStride: int,
  rows: int, inner: int, columns: int, picks: Ints, weights: Doubles,
): void {
  for (let top = 0; top < rows; top += 3) {
    const end = top + 3 < rows ? top + 3 : rows;
    const first = top * aStride, second = top + 1 < end ? first + aStride : first, third = (end - 1) * aStride;
    let count = 0;
    for (let k = 0; k < inner; k++) {
      const x = a[first + k], y = a[second + k], z = a[third + k];
      if (Math.abs(x) + Math.abs(y) + Math.abs(z) === 0) continue;
      weights[3 * count] = x;
      weights[3 * count + 1] = y;
      weights[3 * count + 2] = z;
      picks[count++] = k;
    }
    combineRows(out, outStride, top, end, columns, b, bStride, false, picks, 0, count, weights);
  }
}
