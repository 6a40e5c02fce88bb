// A panel is the dense columns of one supernode, row-major: a lower triangle of `width` rows, then the rows below it.
import { type Doubles, type int, type Ints, NO_INTS } from "./memory.js";
import { addMultiple, dotAt } from "./primitives.js";
import { addProduct } from "./product.js";

/** A pivot under this share of its diagonal entry is rounding error. */
const LOST_PIVOT: number = 8 * Number.EPSILON;

/**
 * Replaces a panel by its columns of the Cholesky factor. `diagonal` is the offset of the matrix's diagonal entries
 * before any elimination. A pivot lost to rounding is replaced by that entry, which pins the free direction.
 * Returns the smallest pivot over its diagonal entry: 0 if one was lost, NaN if one was not finite.
 */
export function factorPanel(data: Doubles, at: int, height: int, width: int, diagonal: int): number {
  let smallest: number = 1;
  for (let strip = 0; strip < width; strip += 3) {
    const top = at + strip * width;
    const left = width - strip;
    // Earlier columns are subtracted from six columns at once, and the first three of those from the other three.
    const depth = strip % 6 === 0 ? strip : 3;
    const reach = strip % 6 === 0 ? 6 : 3;
    const from = top + strip - depth;
    addProduct(
      data,
      -1,
      top + strip,
      width,
      NO_INTS,
      from,
      from,
      width,
      height - strip,
      left < reach ? left : reach,
      depth,
    );
    const count = left < 3 ? left : 3;
    const share = factorStrip(data, top + strip, height - strip, width, count, diagonal + strip);
    if (Number.isNaN(share)) return NaN;
    if (share < smallest) smallest = share;
  }
  return smallest;
}

/** `factorPanel` for up to three columns, whose rows are `stride` apart. */
function factorStrip(data: Doubles, corner: int, height: int, stride: int, count: int, diagonal: int): number {
  let smallest: number = 1;
  for (let j = 0; j < count; j++) {
    const row = corner + j * stride;
    if (j > 0) data[row] /= data[corner];
    if (j > 1) data[row + 1] = (data[row + 1] - data[row] * data[corner + stride]) / data[corner + stride + 1];
    const entry = data[diagonal + j];
    let pivot = data[row + j];
    for (let k = 0; k < j; k++) pivot -= data[row + k] * data[row + k];
    if (!Number.isFinite(pivot)) return NaN;
    if (pivot > LOST_PIVOT * entry && pivot > 0) {
      if (pivot < smallest * entry) smallest = pivot / entry;
    } else {
      pivot = entry > 0 ? entry : 1;
      smallest = 0;
    }
    data[row + j] = Math.sqrt(pivot);
  }
  const second = count > 1 ? corner + stride : corner;
  const third = count > 2 ? second + stride : corner;
  const l10 = data[second];
  const l20 = data[third];
  const l21 = count > 2 ? data[third + 1] : l20;
  const scale0: number = 1 / data[corner];
  const scale1: number = count > 1 ? 1 / data[second + 1] : 0;
  const scale2: number = count > 2 ? 1 / data[third + 2] : 0;
  for (let p = corner + count * stride, end = corner + height * stride; p < end; p += stride) {
    const x0 = data[p] * scale0;
    data[p] = x0;
    if (count === 1) continue;
    const x1 = (data[p + 1] - x0 * l10) * scale1;
    data[p + 1] = x1;
    if (count > 2) data[p + 2] = (data[p + 2] - x0 * l20 - x1 * l21) * scale2;
  }
  return smallest;
}

/** Cholesky of an n × n matrix, whose upper triangle stays. False unless it is positive definite. Work: n² + n. */
export function factorSquare(data: Doubles, at: int, n: int, work: int): boolean {
  const noEntries = work + n * n;
  // Against a diagonal of zeros, only a pivot that is not positive counts as lost.
  data.fill(0, work, noEntries + n);
  addMultiple(data, work, 1, at, n * n);
  if (!(factorPanel(data, work, n, n, noEntries) > 0)) return false;
  for (let i = 0; i < n; i++) for (let j = i * n, last = j + i; j <= last; j++) data[at + j] = data[work + j];
  return true;
}

/** One panel's share of x ← L⁻¹·x. Row i of the panel belongs to entry `rows[first + i]` of the vector at `x`. */
export function solvePanel(data: Doubles, at: int, height: int, width: int, x: int, rows: Ints, first: int): void {
  const own = x + rows[first];
  for (let i = 0; i < width; i++, at += width) data[own + i] = (data[own + i] - dotAt(data, at, own, i)) / data[at + i];
  for (let i = width; i < height; i++, at += width) data[x + rows[first + i]] -= dotAt(data, at, own, width);
}

/** One panel's share of x ← L⁻ᵀ·x, with the arguments of `solvePanel`. */
export function solvePanelTransposed(
  data: Doubles,
  at: int,
  height: int,
  width: int,
  x: int,
  rows: Ints,
  first: int,
): void {
  const own = x + rows[first];
  for (let i = height - 1, row = at + i * width; i >= 0; i--, row -= width) {
    if (i < width) data[own + i] /= data[row + i];
    addMultiple(data, own, -data[x + rows[first + i]], row, i < width ? i : width);
  }
}

/** Writes L⁻ᵀ (width × width, in full) at `out`, for the triangle L of the panel at `at`. */
export function invertTriangle(data: Doubles, at: int, width: int, out: int): void {
  data.fill(0, out, out + width * width);
  for (let j = 0; j < width; j++) {
    const column = out + j * width;
    data[column + j] = 1;
    for (let i = j, row = at + j * width; i < width; i++, row += width) {
      data[column + i] = (data[column + i] - dotAt(data, row + j, column + j, i - j)) / data[row + i];
    }
  }
}
