// Small row-major matrices without gaps, at offsets into `data`.
import { type Doubles, type int } from "./memory.js";
import { addMultiple } from "./primitives.js";
import { addStridedProduct } from "./product.js";

/** C (m × n) = A (m × k)·B, where entry (p, j) of B lies at b + j·bStride + p·bStep. */
export function setProduct(
  data: Doubles,
  c: int,
  m: int,
  n: int,
  k: int,
  a: int,
  b: int,
  bStride: int,
  bStep: int,
): void {
  data.fill(0, c, c + m * n);
  addStridedProduct(data, 1, c, m, n, k, false, a, k, 1, b, bStride, bStep);
}

/** Copies the lower triangle of an n × n matrix onto the upper one. */
export function mirrorLower(data: Doubles, at: int, n: int): void {
  for (let i = 1; i < n; i++) {
    for (let from = at + i * n, end = from + i, to = at + i; from < end; from++, to += n) data[to] = data[from];
  }
}

/** B (n × columns) ← L⁻¹·B, or L⁻ᵀ·B if `transposed`, three rows at a time. */
// prettier-ignore
export function solveTriangle(data: Doubles, l: int, b: int, n: int, columns: int, transposed: boolean): void {
  // Read from its last entry backwards, Lᵀ is a lower triangle too.
  const down = transposed ? -1 : n, across = transposed ? -n : 1, next = transposed ? -columns : columns;
  if (transposed) {
    l += n * n - 1;
    b += (n - 1) * columns;
  }
  for (let top = 0; top < n; top += 3) {
    const end = top + 3 < n ? top + 3 : n;
    // The product wants the three rows in the order of memory.
    const first = transposed ? end - 1 : top, stride = transposed ? 1 : n, part = l + first * down;
    addStridedProduct(data, -1, b + first * next, end - top, columns, top, false, part, stride, across, b, 1, next);
    for (let i = top; i < end; i++) {
      const row = b + i * next;
      for (let k = top; k < i; k++) addMultiple(data, row, -data[l + i * down + k * across], b + k * next, columns);
      const scale: number = 1 / data[l + i * (down + across)];
      for (let at = row; at < row + columns; at++) data[at] *= scale;
    }
  }
}

/** P ← C·P·Cᵀ for the leading `size` rows of a symmetric P (n columns), written at `out`. C is size × size. */
export function transformLeadingRows(data: Doubles, out: int, p: int, n: int, c: int, size: int): void {
  setProduct(data, out, size, n, size, c, p, 1, n);
  // P is no longer needed, and its place takes the corner.
  data.fill(0, p, p + size * size);
  addStridedProduct(data, 1, p, size, size, size, true, out, n, 1, c, size, 1);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const value = data[p + i * size + j];
      data[out + i * n + j] = value;
      data[out + j * n + i] = value;
    }
  }
}
