// Dense matrices in plain loops, for the smallest sizes and for the groups, whose users should not have to load the
// WebAssembly module. Storage is row-major. Outputs are preallocated and must not alias an input.

/** Numbers that a kernel writes to. */
export type Vector = number[] | Float64Array;

export function setIdentity(out: Float64Array, n: number): void {
  out.fill(0, 0, n * n);
  for (let i = 0; i < n; i++) out[i * n + i] = 1;
}

/** out (rows × columns) = a (rows × inner) · b (inner × columns). Zeros of `a` cost nothing. */
export function multiply(
  a: Float64Array,
  b: Float64Array,
  out: Float64Array,
  rows: number,
  inner: number,
  columns: number,
): void {
  out.fill(0, 0, rows * columns);
  for (let i = 0; i < rows; i++) {
    const to = i * columns;
    for (let k = 0; k < inner; k++) {
      const factor = a[i * inner + k];
      if (factor === 0) continue;
      const from = k * columns;
      for (let j = 0; j < columns; j++) out[to + j] += factor * b[from + j];
    }
  }
}

/**
 * Entries `top` up to `bottom` of out = a·x, counting only the columns from `first` up to `end`. Three rows at a time
 * share the loop and each entry of x.
 */
// prettier-ignore
export function multiplyVector(
  a: Float64Array, stride: number, top: number, bottom: number, first: number, end: number,
  x: Float64Array, out: Float64Array,
): void {
  for (let i = top; i < bottom; i += 3) {
    // A tile over the edge repeats its last row.
    const i1 = i + 1 < bottom ? i + 1 : i, i2 = i + 2 < bottom ? i + 2 : i1;
    const row0 = i * stride, row1 = i1 * stride, row2 = i2 * stride;
    let s0 = 0, s1 = 0, s2 = 0;
    for (let j = first; j < end; j++) {
      const factor = x[j];
      s0 += a[(row0 + j) | 0] * factor; s1 += a[(row1 + j) | 0] * factor; s2 += a[(row2 + j) | 0] * factor;
    }
    out[i] = s0; out[i1] = s1; out[i2] = s2;
  }
}

/** out (columns × rows) = the transpose of a (rows × columns). */
export function transpose(a: Float64Array, out: Float64Array, rows: number, columns: number): void {
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) out[j * rows + i] = a[i * columns + j];
}

/** Writes a (rows × columns) into a larger matrix, whose rows are `stride` apart, with its corner at `at`. */
export function placeBlock(
  a: Float64Array,
  rows: number,
  columns: number,
  out: Float64Array,
  at: number,
  stride: number,
): void {
  for (let i = 0, from = 0; i < rows; i++) {
    for (let to = at + i * stride, end = to + columns; to < end; to++) out[to] = a[from++];
  }
}

/** Replaces a by (a + aᵀ)/2. */
export function symmetrize(a: Float64Array, n: number): void {
  for (let i = 1; i < n; i++) {
    for (let j = 0; j < i; j++) a[i * n + j] = a[j * n + i] = 0.5 * (a[i * n + j] + a[j * n + i]);
  }
}

/** A new rows × rows matrix a·p·aᵀ, for a symmetric p (n × n). It allocates, so it is not for hot loops. */
export function congruence(a: Float64Array, p: Float64Array, rows: number, n: number): Float64Array {
  const product = new Float64Array(rows * n);
  const transposed = new Float64Array(n * rows);
  const result = new Float64Array(rows * rows);
  multiply(a, p, product, rows, n, n);
  transpose(product, transposed, rows, n);
  multiply(a, transposed, result, rows, n, rows);
  symmetrize(result, rows);
  return result;
}

/** Replaces the lower triangle of a by L, where a = L·Lᵀ. False if a is not positive definite. */
export function cholesky(a: Float64Array, n: number): boolean {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = a[i * n + j];
      for (let k = 0; k < j; k++) sum -= a[i * n + k] * a[j * n + k];
      if (j < i) a[i * n + j] = sum / a[j * n + j];
      else if (sum > 0 && sum < Infinity) a[i * n + i] = Math.sqrt(sum);
      else return false;
    }
  }
  return true;
}
