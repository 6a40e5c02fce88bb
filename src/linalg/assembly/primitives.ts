// The twin of ../kernels/primitives.ts, in 128-bit SIMD. The lanes are neighbouring entries of the result.
import { type Doubles, type int, type Ints, NO_INTS } from "./memory.js";

/** Up to six columns of B, as 256 rows of 48 bytes in the kernels' own page. */
const PACKED: usize = 32768;

function address(data: Doubles, at: int): usize {
  return changetype<usize>(data) + (at << 3);
}

function multiplyAdd(sum: v128, x: v128, y: v128): v128 {
  return f64x2.add(sum, f64x2.mul(x, y));
}

/** Its methods are inlined with a constant `width`, which leaves one loop without branches for each width. */
// prettier-ignore
class Strip {
  @inline
  static addPair(to: usize, sign: v128, sums: v128, lanes: int): void {
    if (lanes >= 2) v128.store(to, multiplyAdd(v128.load(to), sign, sums));
    else if (lanes === 1) v128.store64_lane(to, multiplyAdd(v128.load64_zero(to), sign, sums), 0);
  }

  @inline
  static addRow(width: int, to: usize, sign: v128, s0: v128, s1: v128, s2: v128): void {
    Strip.addPair(to, sign, s0, width);
    Strip.addPair(to + 16, sign, s1, width - 2);
    Strip.addPair(to + 32, sign, s2, width - 4);
  }

  /** Rows `top` up to m of `width` adjacent columns of C, three at a time. Strides are in bytes. */
  @inline
  static add(
    width: int, factor: f64, top: int, m: int, k: int, c: usize, cStride: int, map: Ints,
    a: usize, aStride: int, aStep: int, b: usize, bStride: int, bStep: int,
  ): void {
    const end = PACKED + 48 * k;
    for (let to = PACKED; to < end; to += 48, b += bStep) {
      store<f64>(to, load<f64>(b));
      store<f64>(to, width > 1 ? load<f64>(b + bStride) : 0, 8);
      if (width > 2) store<f64>(to, load<f64>(b + 2 * bStride), 16);
      if (width > 2) store<f64>(to, width > 3 ? load<f64>(b + 3 * bStride) : 0, 24);
      if (width > 4) store<f64>(to, load<f64>(b + 4 * bStride), 32);
      if (width > 4) store<f64>(to, width > 5 ? load<f64>(b + 5 * bStride) : 0, 40);
    }
    for (let i = top; i < m; i += 3) {
      let a0 = a + i * aStride;
      // A tile over the edge repeats its first row, and stores only what exists.
      const second = i + 1 < m ? aStride : 0, third = i + 2 < m ? 2 * aStride : 0;
      let s00 = f64x2.splat(0), s01 = s00, s02 = s00, s10 = s00, s11 = s00, s12 = s00, s20 = s00, s21 = s00, s22 = s00;
      let from = PACKED;
      do {
        const y0 = v128.load(from), y1 = width > 2 ? v128.load(from, 16) : y0, y2 = width > 4 ? v128.load(from, 32) : y0;
        let x = v128.load64_splat(a0);
        s00 = multiplyAdd(s00, x, y0); s01 = multiplyAdd(s01, x, y1); s02 = multiplyAdd(s02, x, y2);
        x = v128.load64_splat(a0 + second);
        s10 = multiplyAdd(s10, x, y0); s11 = multiplyAdd(s11, x, y1); s12 = multiplyAdd(s12, x, y2);
        x = v128.load64_splat(a0 + third);
        s20 = multiplyAdd(s20, x, y0); s21 = multiplyAdd(s21, x, y1); s22 = multiplyAdd(s22, x, y2);
        a0 += aStep;
        from += 48;
      } while (from < end);
      const mapped = map !== NO_INTS, sign = f64x2.splat(factor);
      Strip.addRow(width, c + (mapped ? map[i] : i) * cStride, sign, s00, s01, s02);
      if (i + 1 < m) Strip.addRow(width, c + (mapped ? map[i + 1] : i + 1) * cStride, sign, s10, s11, s12);
      if (i + 2 < m) Strip.addRow(width, c + (mapped ? map[i + 2] : i + 2) * cStride, sign, s20, s21, s22);
    }
  }

  @inline
  static loadPair(width: int, from: usize): v128 {
    return width > 1 ? v128.load(from) : v128.load64_zero(from);
  }

  @inline
  static setRow(width: int, to: usize, plus: bool, own: usize, s0: v128, s1: v128, s2: v128): void {
    if (plus) {
      s0 = f64x2.add(Strip.loadPair(width, own), s0);
      if (width > 2) s1 = f64x2.add(v128.load(own, 16), s1);
      if (width > 4) s2 = f64x2.add(v128.load(own, 32), s2);
    }
    if (width > 1) v128.store(to, s0);
    else v128.store64_lane(to, s0, 0);
    if (width > 2) v128.store(to, s1, 16);
    if (width > 4) v128.store(to, s2, 32);
  }

  /** One, two, four or six columns of `combineRows`, from the addresses of the first. Strides are in bytes. */
  @inline
  static combine(
    width: int, out: usize, outStride: int, top: int, end: int, a: usize, aStride: int, plusA: bool,
    picks: Ints, first: int, last: int, weights: usize,
  ): void {
    let s00 = f64x2.splat(0), s01 = s00, s02 = s00, s10 = s00, s11 = s00, s12 = s00, s20 = s00, s21 = s00, s22 = s00;
    for (let pick = changetype<usize>(picks) + 4 * first, stop = pick + 4 * (last - first), at = weights; pick < stop; pick += 4, at += 24) {
      const from = a + load<int>(pick) * aStride;
      const y0 = Strip.loadPair(width, from), y1 = width > 2 ? v128.load(from, 16) : y0, y2 = width > 4 ? v128.load(from, 32) : y0;
      let x = v128.load64_splat(at);
      s00 = multiplyAdd(s00, x, y0); s01 = multiplyAdd(s01, x, y1); s02 = multiplyAdd(s02, x, y2);
      x = v128.load64_splat(at, 8);
      s10 = multiplyAdd(s10, x, y0); s11 = multiplyAdd(s11, x, y1); s12 = multiplyAdd(s12, x, y2);
      x = v128.load64_splat(at, 16);
      s20 = multiplyAdd(s20, x, y0); s21 = multiplyAdd(s21, x, y1); s22 = multiplyAdd(s22, x, y2);
    }
    const to = out + top * outStride, own = a + top * aStride;
    Strip.setRow(width, to, plusA, own, s00, s01, s02);
    if (top + 1 < end) Strip.setRow(width, to + outStride, plusA, own + aStride, s10, s11, s12);
    if (top + 2 < end) Strip.setRow(width, to + 2 * outStride, plusA, own + 2 * aStride, s20, s21, s22);
  }
}

// prettier-ignore
export function addShallowProduct(
  data: Doubles, sign: f64, m: int, n: int, k: int, lower: bool,
  c: int, cStride: int, map: Ints,
  a: int, aStride: int, aStep: int,
  b: int, bStride: int, bStep: int,
): void {
  const left = address(data, a);
  cStride <<= 3; aStride <<= 3; aStep <<= 3; bStride <<= 3; bStep <<= 3;
  for (let j = 0, width = 0; j < n; j += width) {
    width = min(6, n - j);
    // A strip ends where its columns stop being adjacent in C.
    if (map !== NO_INTS) while (map[j + width - 1] - map[j] >= width) width--;
    const to = address(data, c + (map !== NO_INTS ? map[j] : j));
    const right = address(data, b) + j * bStride, top = lower ? j : 0;
    if (width === 6) Strip.add(6, sign, top, m, k, to, cStride, map, left, aStride, aStep, right, bStride, bStep);
    else if (width === 3) Strip.add(3, sign, top, m, k, to, cStride, map, left, aStride, aStep, right, bStride, bStep);
    else if (width === 2) Strip.add(2, sign, top, m, k, to, cStride, map, left, aStride, aStep, right, bStride, bStep);
    else if (width >= 4) Strip.add(width = 4, sign, top, m, k, to, cStride, map, left, aStride, aStep, right, bStride, bStep);
    else Strip.add(1, sign, top, m, k, to, cStride, map, left, aStride, aStep, right, bStride, bStep);
  }
}

export function addMultiple(data: Doubles, to: int, factor: f64, from: int, count: int): void {
  const factors = f64x2.splat(factor);
  let target = address(data, to);
  let source = address(data, from);
  for (; count > 1; count -= 2, target += 16, source += 16) Strip.addPair(target, factors, v128.load(source), 2);
  if (count === 1) Strip.addPair(target, factors, v128.load64_zero(source), 1);
}

export function copyRow(target: Doubles, source: Doubles, at: int, count: int): void {
  let to = address(target, at);
  let from = address(source, at);
  for (; count > 1; count -= 2, to += 16, from += 16) v128.store(to, v128.load(from));
  if (count === 1) store<f64>(to, load<f64>(from));
}

// prettier-ignore
export function transposeRows(
  source: Doubles, from: int, rows: int, columns: int, target: Doubles, to: int, stride: int,
): void {
  const down = columns << 3, next = stride << 3;
  for (let i = 1; i < rows; i += 2) {
    let x = address(source, from + (i - 1) * columns), y = address(target, to + i - 1);
    for (let left = columns; left > 1; left -= 2, x += 16, y += 2 * next) {
      const upper = v128.load(x), lower = v128.load(x + down);
      v128.store(y, v128.shuffle<f64>(upper, lower, 0, 2));
      v128.store(y + next, v128.shuffle<f64>(upper, lower, 1, 3));
    }
    if (columns & 1) v128.store(y, v128.load64_lane(x + down, v128.load64_zero(x), 1));
  }
  if (rows & 1) for (let j = 0; j < columns; j++) target[to + j * stride + rows - 1] = source[from + (rows - 1) * columns + j];
}

export function dotAt(data: Doubles, a: int, b: int, count: int): f64 {
  let sums = f64x2.splat(0);
  let x = address(data, a);
  let y = address(data, b);
  for (; count > 1; count -= 2, x += 16, y += 16) sums = multiplyAdd(sums, v128.load(x), v128.load(y));
  const sum = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  return count === 1 ? sum + load<f64>(x) * load<f64>(y) : sum;
}

// prettier-ignore
export function combineRows(
  out: Doubles, outStride: int, top: int, end: int, columns: int, a: Doubles, aStride: int, plusA: bool,
  picks: Ints, first: int, last: int, weights: Doubles,
): void {
  const factors = address(weights, 3 * first);
  outStride <<= 3; aStride <<= 3;
  let to = address(out, 0), from = address(a, 0), left = columns;
  for (; left > 4 && columns >= 6; left -= 6, to += 48, from += 48) {
    // A last strip steps back to fit, and writes a column again.
    if (left === 5) { to -= 8; from -= 8; }
    Strip.combine(6, to, outStride, top, end, from, aStride, plusA, picks, first, last, factors);
  }
  if (left > 2 && columns >= 4) {
    if (left === 3) { to -= 8; from -= 8; }
    Strip.combine(4, to, outStride, top, end, from, aStride, plusA, picks, first, last, factors);
    left -= 4; to += 32; from += 32;
  }
  if (left > 1) {
    Strip.combine(2, to, outStride, top, end, from, aStride, plusA, picks, first, last, factors);
    left -= 2; to += 16; from += 16;
  }
  if (left > 0) Strip.combine(1, to, outStride, top, end, from, aStride, plusA, picks, first, last, factors);
}
