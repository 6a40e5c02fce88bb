// In-place changes to a symmetric n × n matrix p, each in O(n²) for a thin or sparse factor.
import { multiply, symmetrize } from "./dense.js";

/** p += scale·aᵀ·a, for a (rows × n). */
export function addGram(p: Float64Array, n: number, a: Float64Array, rows: number, scale = 1): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = 0; k < rows; k++) sum += a[k * n + i] * a[k * n + j];
      p[j * n + i] = p[i * n + j] += scale * sum;
    }
  }
}

/**
 * p ← A·p·Aᵀ with A = I − uᵀ·w, for u and w (rows × n). The second factor is applied to the rounded result of the
 * first, which is what keeps a variance right when it falls by many orders of magnitude. Scratch: rows × n.
 */
export function projectBothSides(
  p: Float64Array,
  n: number,
  u: Float64Array,
  w: Float64Array,
  rows: number,
  scratch: Float64Array,
): void {
  multiply(w, p, scratch, rows, n, n);
  for (let i = 0; i < n; i++) {
    const row = i * n;
    for (let k = 0; k < rows; k++) {
      const factor = u[k * n + i];
      for (let j = 0; j < n; j++) p[row + j] -= factor * scratch[k * n + j];
    }
  }
  for (let i = 0; i < n; i++) {
    const row = i * n;
    for (let k = 0; k < rows; k++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += p[row + j] * w[k * n + j];
      scratch[k] = sum;
    }
    for (let k = 0; k < rows; k++) {
      const factor = scratch[k];
      for (let j = 0; j < n; j++) p[row + j] -= factor * u[k * n + j];
    }
  }
  symmetrize(p, n);
}

/** p ← C·p·Cᵀ, where C is c (size × size) followed by the identity. Zeros of c cost nothing. Scratch: size × n. */
export function transformLeading(
  p: Float64Array,
  n: number,
  c: Float64Array,
  size: number,
  scratch: Float64Array,
): void {
  multiply(c, p, scratch, size, size, n);
  for (let i = 0; i < size; i++) {
    const row = i * n;
    for (let j = i; j < size; j++) p[row + j] = 0;
    for (let k = 0; k < size; k++) {
      const factor = c[i * size + k];
      if (factor !== 0) for (let j = i; j < size; j++) p[row + j] += factor * scratch[j * n + k];
    }
    for (let j = size; j < n; j++) p[row + j] = scratch[row + j];
    for (let j = i + 1; j < n; j++) p[j * n + i] = p[row + j];
  }
}

/** p −= a·m·a, for symmetric a and m. Scratch: n × n. */
export function subtractSandwich(
  p: Float64Array,
  n: number,
  a: Float64Array,
  m: Float64Array,
  scratch: Float64Array,
): void {
  multiplyByTransposed(a, m, scratch, n, n, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += scratch[i * n + k] * a[j * n + k];
      p[j * n + i] = p[i * n + j] -= sum;
    }
  }
}

/** out (rows × columns) = a (rows × inner) · bᵀ (b is columns × inner), in 3 × 3 blocks that stay in registers. */
export function multiplyByTransposed(
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
  rows: number,
  inner: number,
  columns: number,
): void {
  // At the edges a block repeats its last row or column.
  // prettier-ignore
  for (let i0 = 0; i0 < rows; i0 += 3) {
    const i1 = Math.min(i0 + 1, rows - 1), i2 = Math.min(i0 + 2, rows - 1);
    for (let j0 = 0; j0 < columns; j0 += 3) {
      const j1 = Math.min(j0 + 1, columns - 1), j2 = Math.min(j0 + 2, columns - 1);
      let s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
      for (let k = 0; k < inner; k++) {
        const a0 = a[i0 * inner + k], a1 = a[i1 * inner + k], a2 = a[i2 * inner + k];
        const b0 = b[j0 * inner + k], b1 = b[j1 * inner + k], b2 = b[j2 * inner + k];
        s00 += a0 * b0; s01 += a0 * b1; s02 += a0 * b2;
        s10 += a1 * b0; s11 += a1 * b1; s12 += a1 * b2;
        s20 += a2 * b0; s21 += a2 * b1; s22 += a2 * b2;
      }
      out[i0 * columns + j0] = s00; out[i0 * columns + j1] = s01; out[i0 * columns + j2] = s02;
      out[i1 * columns + j0] = s10; out[i1 * columns + j1] = s11; out[i1 * columns + j2] = s12;
      out[i2 * columns + j0] = s20; out[i2 * columns + j1] = s21; out[i2 * columns + j2] = s22;
    }
  }
}
