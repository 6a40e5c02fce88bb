// A panel is the dense columns of one supernode, row-major: a lower triangle of `width` rows, then the rows below it.
import { addProduct } from "./product.js";

/** A pivot under this share of its diagonal entry is rounding error. */
const LOST_PIVOT = 8 * Number.EPSILON;

/**
 * Replaces a panel by its columns of the Cholesky factor. `diagonal` is the offset of the matrix's diagonal entries
 * before any elimination. A pivot lost to rounding is replaced by that entry, which pins the free direction.
 * Returns the smallest pivot over its diagonal entry: 0 if one was lost, NaN if one was not finite.
 */
export function factorPanel(data: Float64Array, at: number, height: number, width: number, diagonal: number): number {
  const end = at + height * width;
  let smallest = 1;
  for (let strip = 0; strip < width; strip += 3) {
    const count = Math.min(3, width - strip);
    const top = at + strip * width;
    if (strip > 0) addProduct(data, -1, top + strip, width, undefined, top, top, width, height - strip, count, strip);
    for (let done = 0; done < count; done++) {
      const j = strip + done;
      const corner = at + j * width + j;
      const left1 = done > 0 ? data[corner - 1] : 0;
      const left2 = done > 1 ? data[corner - 2] : 0;
      const entry = data[diagonal + j];
      let pivot = data[corner] - left1 * left1 - left2 * left2;
      if (!Number.isFinite(pivot)) return NaN;
      if (pivot > LOST_PIVOT * entry) smallest = Math.min(smallest, pivot / entry);
      else {
        pivot = entry > 0 ? entry : 1;
        smallest = 0;
      }
      data[corner] = Math.sqrt(pivot);
      const scale = 1 / data[corner];
      for (let p = corner + width; p < end; p += width) {
        let value = data[p];
        if (done > 0) value -= data[p - 1] * left1;
        if (done > 1) value -= data[p - 2] * left2;
        data[p] = value * scale;
      }
    }
  }
  return smallest;
}

/** One panel's share of x ← L⁻¹·x. Row i of the panel belongs to entry `rows[first + i]` of the vector at `x`. */
export function solvePanel(
  data: Float64Array,
  at: number,
  height: number,
  width: number,
  x: number,
  rows: Int32Array,
  first: number,
): void {
  const own = x + rows[first];
  for (let i = 0; i < height; i++) {
    const row = at + i * width;
    const count = i < width ? i : width;
    let sum = 0;
    for (let j = 0; j < count; j++) sum += data[(row + j) | 0] * data[(own + j) | 0];
    if (i < width) data[own + i] = (data[own + i] - sum) / data[row + i];
    else data[x + rows[first + i]] -= sum;
  }
}

/** One panel's share of x ← L⁻ᵀ·x, with the arguments of `solvePanel`. */
export function solvePanelTransposed(
  data: Float64Array,
  at: number,
  height: number,
  width: number,
  x: number,
  rows: Int32Array,
  first: number,
): void {
  const own = x + rows[first];
  for (let i = height - 1; i >= 0; i--) {
    const row = at + i * width;
    if (i < width) data[own + i] /= data[row + i];
    const value = data[x + rows[first + i]];
    const count = i < width ? i : width;
    for (let j = 0; j < count; j++) data[(own + j) | 0] -= data[(row + j) | 0] * value;
  }
}

/** Writes L⁻ᵀ (width × width, in full) at `out`, for the triangle L of the panel at `at`. */
export function invertTriangle(data: Float64Array, at: number, width: number, out: number): void {
  for (let j = 0; j < width; j++) {
    const column = out + j * width;
    for (let i = 0; i < width; i++) {
      let sum = i === j ? 1 : 0;
      for (let k = j; k < i; k++) sum -= data[at + i * width + k] * data[column + k];
      data[column + i] = sum / data[at + i * width + i];
    }
  }
}
