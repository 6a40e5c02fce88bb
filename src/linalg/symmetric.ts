// In-place changes to a symmetric n × n matrix p, each in O(n²) for a thin or sparse factor.
import { cholesky, isMostlyZero, multiplyInKernel, symmetrize, worthCopying } from "./dense.js";
import { scratchSpace } from "./wasm/space.js";

/** p += scale·aᵀ·a, for a (rows × n). */
export function addGram(p: Float64Array, n: number, a: Float64Array, rows: number, scale = 1): void {
  const aAt = n * n;
  const space = scratchSpace(aAt + rows * n);
  space.put(p, 0, aAt);
  space.put(a, aAt, rows * n);
  space.kernels.addStridedProduct(space.base, scale, 0, n, n, rows, true, aAt, 1, n, aAt, 1, n);
  space.kernels.mirrorLower(space.base, 0, n);
  space.take(0, aAt, p);
}

/**
 * p ← A·p·Aᵀ with A = I − uᵀ·w, for u and w (rows × n). The second factor is applied to the rounded result of the
 * first, which is what keeps a variance right when it falls by many orders of magnitude.
 */
export function projectBothSides(p: Float64Array, n: number, u: Float64Array, w: Float64Array, rows: number): void {
  const size = rows * n;
  const uAt = n * n;
  const wAt = uAt + size;
  const product = wAt + size;
  const space = scratchSpace(product + size);
  const { kernels, base } = space;
  space.put(p, 0, uAt);
  space.put(u, uAt, size);
  space.put(w, wAt, size);
  kernels.setProduct(base, product, rows, n, n, wAt, 0, 1, n);
  kernels.addStridedProduct(base, -1, 0, n, n, rows, false, uAt, 1, n, product, 1, n);
  kernels.setProduct(base, product, n, rows, n, 0, wAt, n, 1);
  kernels.addStridedProduct(base, -1, 0, n, n, rows, false, product, rows, 1, uAt, 1, n);
  space.take(0, uAt, p);
  symmetrize(p, n);
}

/** Each of the first `size` rows of p is multiplied by C from the left, and then from the right, skipping zeros. */
function transformSparsely(p: Float64Array, n: number, c: Float64Array, size: number): void {
  const starts = [0];
  const columns: number[] = [];
  const values: number[] = [];
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < size; k++) {
      if (c[i * size + k] === 0) continue;
      columns.push(k);
      values.push(c[i * size + k]);
    }
    starts.push(columns.length);
  }
  const [before, row] = [p.slice(0, size * n), new Float64Array(n)];
  for (let i = 0; i < size; i++) {
    row.fill(0);
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      const value = values[at];
      const from = columns[at] * n;
      for (let j = 0; j < n; j++) row[j] += value * before[from + j];
    }
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let at = starts[j]; at < starts[j + 1]; at++) sum += values[at] * row[columns[at]];
      p[i * n + j] = p[j * n + i] = sum;
    }
    for (let j = size; j < n; j++) p[i * n + j] = p[j * n + i] = row[j];
  }
}

/** p ← C·p·Cᵀ, where C is c (size × size) followed by the identity. */
export function transformLeading(p: Float64Array, n: number, c: Float64Array, size: number): void {
  if (isMostlyZero(c, size, size)) return transformSparsely(p, n, c, size);
  const pAt = size * n;
  const space = scratchSpace(2 * pAt + size * size);
  space.put(p, pAt, pAt);
  space.put(c, 2 * pAt, size * size);
  space.kernels.transformLeadingRows(space.base, 0, pAt, n, 2 * pAt, size);
  space.take(0, pAt, p);
  for (let j = size; j < n; j++) for (let i = 0; i < size; i++) p[j * n + i] = p[i * n + j];
}

/** Replaces L, in the lower triangle of p, by (L·Lᵀ)⁻¹. */
export function invertFromRoot(p: Float64Array, n: number): void {
  const size = n * n;
  const space = scratchSpace(2 * size);
  const { kernels, base } = space;
  space.put(p, 0, size);
  kernels.invertTriangle(base, 0, n, size);
  kernels.setProduct(base, 0, n, n, n, size, size, n, 1);
  space.take(0, size, p);
}

/**
 * Whether the least eigenvalue of p, scaled to a unit diagonal, exceeds about `least`. It is bounded by the trace of
 * the inverse: Cholesky's pivots do not show it, since a small one magnifies the rounding error in the next.
 */
export function isWellConditioned(p: Float64Array, n: number, least: number): boolean {
  const inverse = p.slice(0, n * n);
  if (!cholesky(inverse, n)) return false;
  invertFromRoot(inverse, n);
  let trace = 0;
  for (let i = 0; i < n * n; i += n + 1) trace += inverse[i] * p[i];
  return trace * least < 1;
}

/** out (rows × columns) = a (rows × inner) · bᵀ (b is columns × inner). */
export function multiplyByTransposed(
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
  rows: number,
  inner: number,
  columns: number,
): void {
  if (worthCopying(rows, inner, columns)) return multiplyInKernel(a, b, out, rows, inner, columns, inner, 1);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let sum = 0;
      for (let k = 0; k < inner; k++) sum += a[i * inner + k] * b[j * inner + k];
      out[i * columns + j] = sum;
    }
  }
}
