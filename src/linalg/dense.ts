// Small dense matrices in row-major storage. Outputs are preallocated and must not alias an input. From the sizes at
// which it pays to copy them in and out, the kernels do the work.
import * as plain from "./plain.js";
import { scratchSpace } from "./wasm/space.js";

export { multiplyVector, setIdentity, symmetrize, transpose, type Vector } from "./plain.js";

/** Whether a product is large enough, and uses each number often enough, to be worth the copies. */
export function worthCopying(rows: number, inner: number, columns: number): boolean {
  return rows * inner * columns >= 120 && rows > 1 && columns > 1;
}

/** Whether a large matrix is so sparse that skipping its zeros beats the kernels, as those of a map of landmarks are. */
export function isMostlyZero(a: Float64Array, rows: number, columns: number): boolean {
  if (columns < 32) return false;
  let left = (rows * columns) >> 3;
  for (let i = 0; i < rows * columns && left > 0; i++) if (a[i] !== 0) left--;
  return left > 0;
}

/** out (rows × columns) = a (rows × inner) · b (inner × columns). The zeros of a large, sparse `a` cost nothing. */
export function multiply(
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
  rows: number,
  inner: number,
  columns: number,
): void {
  if (worthCopying(rows, inner, columns) && !isMostlyZero(a, rows, inner))
    multiplyInKernel(a, b, out, rows, inner, columns, 1, columns);
  else plain.multiply(a, b, out, rows, inner, columns);
}

/** `multiply`, where entry (p, j) of b lies at j·bStride + p·bStep. Here `out` may be an input. */
export function multiplyInKernel(
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
  rows: number,
  inner: number,
  columns: number,
  bStride: number,
  bStep: number,
): void {
  const aAt = rows * columns;
  const bAt = aAt + rows * inner;
  const space = scratchSpace(bAt + inner * columns);
  space.put(a, aAt, rows * inner);
  space.put(b, bAt, inner * columns);
  space.kernels.setProduct(space.base, 0, rows, columns, inner, aAt, bAt, bStride, bStep);
  space.take(0, aAt, out);
}

/** A new rows × rows matrix a·p·aᵀ, for a symmetric p (n × n). It allocates, so it is not for hot loops. */
export function congruence(a: Float64Array, p: Float64Array, rows: number, n: number): Float64Array {
  if (!worthCopying(rows, n, n)) return plain.congruence(a, p, rows, n);
  const product = new Float64Array(rows * n);
  const result = new Float64Array(rows * rows);
  multiplyInKernel(a, p, product, rows, n, n, 1, n);
  multiplyInKernel(product, a, result, rows, n, rows, n, 1);
  plain.symmetrize(result, rows);
  return result;
}

/** Replaces the lower triangle of a by L, where a = L·Lᵀ. False if a is not positive definite. */
export function cholesky(a: Float64Array, n: number): boolean {
  if (n < 12) return plain.cholesky(a, n);
  const size = n * n;
  const space = scratchSpace(2 * size + n);
  space.put(a, 0, size);
  if (!space.kernels.factorSquare(space.base, 0, n, size)) return false;
  space.take(0, size, a);
  return true;
}

/** Replaces b (n × columns) by L⁻¹·b, reading only the lower triangle of l. */
export function solveLower(l: Float64Array, b: Float64Array, n: number, columns: number): void {
  if (worthCopying(n, n / 3, columns)) return solveInKernel(l, b, n, columns, false);
  for (let i = 0, row = 0; i < n; i++, row += columns) {
    for (let k = 0; k < i; k++) {
      const factor = l[i * n + k];
      if (factor !== 0) for (let j = 0; j < columns; j++) b[row + j] -= factor * b[k * columns + j];
    }
    const pivot = l[i * n + i];
    for (let j = 0; j < columns; j++) b[row + j] /= pivot;
  }
}

/** Replaces b (n × columns) by L⁻ᵀ·b, reading only the lower triangle of l. */
export function solveLowerTransposed(l: Float64Array, b: Float64Array, n: number, columns: number): void {
  if (worthCopying(n, n / 3, columns)) return solveInKernel(l, b, n, columns, true);
  for (let j = 0; j < columns; j++) {
    for (let i = n - 1; i >= 0; i--) {
      let sum = b[i * columns + j];
      for (let k = i + 1; k < n; k++) sum -= l[k * n + i] * b[k * columns + j];
      b[i * columns + j] = sum / l[i * n + i];
    }
  }
}

/** Replaces b (n × columns) by (L·Lᵀ)⁻¹·b. */
export function solveFactored(l: Float64Array, b: Float64Array, n: number, columns: number): void {
  solveLower(l, b, n, columns);
  solveLowerTransposed(l, b, n, columns);
}

function solveInKernel(l: Float64Array, b: Float64Array, n: number, columns: number, transposed: boolean): void {
  const size = n * columns;
  const space = scratchSpace(size + n * n);
  space.put(b, 0, size);
  space.put(l, size, n * n);
  space.kernels.solveTriangle(space.base, size, 0, n, columns, transposed);
  space.take(0, size, b);
}
