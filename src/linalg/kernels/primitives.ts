// The innermost loops. Their twins in ../assembly work on two entries at once, but add up each entry in the same
// order, so both give the same bits.
import { type Doubles, type int, type Ints, NO_INTS } from "./memory.js";

/** `addProduct` for k ≤ 256, in 3 × 3 tiles: their sums and six factors just fill the registers of x64. */
// prettier-ignore
export function addShallowProduct(
  data: Doubles, sign: number, m: int, n: int, k: int, lower: boolean,
  c: int, cStride: int, map: Ints,
  a: int, aStride: int, aStep: int,
  b: int, bStride: int, bStep: int,
): void {
  const mapped = map !== NO_INTS;
  for (let i = 0; i < m; i += 3) {
    // A tile over the edge repeats its last row or column, and stores only what exists.
    const i1 = i + 1 < m ? i + 1 : i, i2 = i + 2 < m ? i + 2 : i1;
    const a0 = a + i * aStride, a1 = a + i1 * aStride, a2 = a + i2 * aStride;
    const c0 = c + (mapped ? map[i] : i) * cStride;
    const c1 = c + (mapped ? map[i1] : i1) * cStride;
    const c2 = c + (mapped ? map[i2] : i2) * cStride;
    const end = lower && i + 3 < n ? i + 3 : n;
    for (let j = 0; j < end; j += 3) {
      const j1 = j + 1 < n ? j + 1 : j, j2 = j + 2 < n ? j + 2 : j1;
      const b0 = b + j * bStride, b1 = b + j1 * bStride, b2 = b + j2 * bStride;
      let s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
      // The `| 0` spares overflow checks.
      for (let left = k, p = 0, q = 0; left > 0; left--, p = (p + aStep) | 0, q = (q + bStep) | 0) {
        const y0 = data[(b0 + q) | 0], y1 = data[(b1 + q) | 0], y2 = data[(b2 + q) | 0];
        const x0 = data[(a0 + p) | 0], x1 = data[(a1 + p) | 0], x2 = data[(a2 + p) | 0];
        s00 += x0 * y0; s01 += x0 * y1; s02 += x0 * y2;
        s10 += x1 * y0; s11 += x1 * y1; s12 += x1 * y2;
        s20 += x2 * y0; s21 += x2 * y1; s22 += x2 * y2;
      }
      const t0 = mapped ? map[j] : j, t1 = mapped ? map[j1] : j1, t2 = mapped ? map[j2] : j2;
      data[c0 + t0] += sign * s00;
      if (j1 !== j) data[c0 + t1] += sign * s01;
      if (j2 !== j1) data[c0 + t2] += sign * s02;
      if (i1 === i) continue;
      data[c1 + t0] += sign * s10;
      if (j1 !== j) data[c1 + t1] += sign * s11;
      if (j2 !== j1) data[c1 + t2] += sign * s12;
      if (i2 === i1) continue;
      data[c2 + t0] += sign * s20;
      if (j1 !== j) data[c2 + t1] += sign * s21;
      if (j2 !== j1) data[c2 + t2] += sign * s22;
    }
  }
}

/** Adds `factor` times the `count` numbers at `from` to those at `to`. */
export function addMultiple(data: Doubles, to: int, factor: number, from: int, count: int): void {
  for (let j = 0; j < count; j++) data[(to + j) | 0] += factor * data[(from + j) | 0];
}

/** Copies `count` numbers from `at` on to the same places of another array. */
export function copyRow(target: Doubles, source: Doubles, at: int, count: int): void {
  for (let j = at; j < at + count; j++) target[j] = source[j];
}

/** Writes the transpose of the rows × columns matrix at `from` to `to`, with its rows `stride` apart. */
// prettier-ignore
export function transposeRows(
  source: Doubles, from: int, rows: int, columns: int, target: Doubles, to: int, stride: int,
): void {
  for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) target[to + j * stride + i] = source[from + i * columns + j];
}

/** The sum of the products of `count` numbers at `a` and at `b`, with even and odd terms summed apart. */
export function dotAt(data: Doubles, a: int, b: int, count: int): number {
  let even = 0;
  let odd = 0;
  for (let j = 1; j < count; j += 2) {
    even += data[a + j - 1] * data[b + j - 1];
    odd += data[a + j] * data[b + j];
  }
  return count & 1 ? even + odd + data[a + count - 1] * data[b + count - 1] : even + odd;
}

/**
 * Writes the rows from `top` up to `end`, at most three, of E·A, or of A + E·A with `plusA`. The rows of A that count
 * are `picks[first]` up to `picks[last]`, and each has three `weights`. `out` must not overlap A.
 */
// prettier-ignore
export function combineRows(
  out: Doubles, outStride: int, top: int, end: int, columns: int, a: Doubles, aStride: int, plusA: boolean,
  picks: Ints, first: int, last: int, weights: Doubles,
): void {
  for (let j = 0; j < columns; j += 3) {
    // Over the edge a column is repeated.
    const second = j + 1 < columns ? 1 : 0, third = j + 2 < columns ? 2 : second;
    let s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
    for (let k = first; k < last; k++) {
      const from = picks[k] * aStride + j;
      const y0 = a[from], y1 = a[from + second], y2 = a[from + third];
      const x0 = weights[3 * k], x1 = weights[3 * k + 1], x2 = weights[3 * k + 2];
      s00 += x0 * y0; s01 += x0 * y1; s02 += x0 * y2;
      s10 += x1 * y0; s11 += x1 * y1; s12 += x1 * y2;
      s20 += x2 * y0; s21 += x2 * y1; s22 += x2 * y2;
    }
    for (let i = top; i < end; i++) {
      const to = i * outStride + j, own = i * aStride + j;
      out[to] = plusA ? a[own] + s00 : s00;
      out[to + second] = plusA ? a[own + second] + s01 : s01;
      out[to + third] = plusA ? a[own + third] + s02 : s02;
      s00 = s10; s01 = s11; s02 = s12;
      s10 = s20; s11 = s21; s12 = s22;
    }
  }
}
