// Rotations in space, as unit quaternions (w, x, y, z) and row-major matrices at offsets into `data`.
import type { Doubles, int } from "../../linalg/kernels/memory.js";

// prettier-ignore
export function writeMatrix(data: Doubles, out: int, q: int): void {
  const w = data[q], x = data[q + 1], y = data[q + 2], z = data[q + 3];
  data[out] = 1 - 2 * (y * y + z * z); data[out + 1] = 2 * (x * y - w * z); data[out + 2] = 2 * (x * z + w * y);
  data[out + 3] = 2 * (x * y + w * z); data[out + 4] = 1 - 2 * (x * x + z * z); data[out + 5] = 2 * (y * z - w * x);
  data[out + 6] = 2 * (x * z - w * y); data[out + 7] = 2 * (y * z + w * x); data[out + 8] = 1 - 2 * (x * x + y * y);
}

/** out = a·b, or a⁻¹·b with a `sense` of −1. It may be written over either. */
// prettier-ignore
export function compose(data: Doubles, out: int, a: int, sense: number, b: int): void {
  const w = data[a], x = sense * data[a + 1], y = sense * data[a + 2], z = sense * data[a + 3];
  const bw = data[b], bx = data[b + 1], by = data[b + 2], bz = data[b + 3];
  data[out] = w * bw - x * bx - y * by - z * bz;
  data[out + 1] = w * bx + x * bw + y * bz - z * by;
  data[out + 2] = w * by + y * bw + z * bx - x * bz;
  data[out + 3] = w * bz + z * bw + x * by - y * bx;
}

/** out = q·v, or q⁻¹·v with a `sense` of −1. */
// prettier-ignore
export function rotate(data: Doubles, out: int, q: int, sense: number, vx: number, vy: number, vz: number): void {
  const w = sense * data[q], x = data[q + 1], y = data[q + 2], z = data[q + 3];
  const tx = 2 * (y * vz - z * vy), ty = 2 * (z * vx - x * vz), tz = 2 * (x * vy - y * vx);
  data[out] = vx + w * tx + y * tz - z * ty;
  data[out + 1] = vy + w * ty + z * tx - x * tz;
  data[out + 2] = vz + w * tz + x * ty - y * tx;
}

export function normalize(data: Doubles, at: int, count: int): void {
  let squares: number = 0;
  for (let i = at; i < at + count; i++) squares += data[i] * data[i];
  const norm = Math.sqrt(squares);
  for (let i = at; i < at + count; i++) data[i] /= norm;
}

/** Writes the quaternion Exp(ω) of the rotation vector at `vector`, and after it the left Jacobian of ω: 13 numbers. */
// prettier-ignore
export function writeExponential(data: Doubles, out: int, vector: int): void {
  const x = data[vector], y = data[vector + 1], z = data[vector + 2];
  const square = x * x + y * y + z * z, angle = Math.sqrt(square);
  const cos = Math.cos(angle / 2), scale: number = angle === 0 ? 0.5 : Math.sin(angle / 2) / angle;
  data[out] = cos; data[out + 1] = scale * x; data[out + 2] = scale * y; data[out + 3] = scale * z;
  // J = I + a·ω^ + b·ω^². What b loses to cancellation, ω^² makes small again.
  const a = 2 * scale * scale, b: number = square < 1e-16 ? 0 : (1 - 2 * scale * cos) / square;
  const j = out + 4;
  data[j] = 1 - b * (y * y + z * z); data[j + 1] = b * x * y - a * z; data[j + 2] = b * x * z + a * y;
  data[j + 3] = b * x * y + a * z; data[j + 4] = 1 - b * (x * x + z * z); data[j + 5] = b * y * z - a * x;
  data[j + 6] = b * x * z - a * y; data[j + 7] = b * y * z + a * x; data[j + 8] = 1 - b * (x * x + y * y);
}

/** Row i of a 3 × 3 matrix times a vector. */
export function rowTimes(data: Doubles, matrix: int, i: int, x: number, y: number, z: number): number {
  return data[matrix + 3 * i] * x + data[matrix + 3 * i + 1] * y + data[matrix + 3 * i + 2] * z;
}

/** Column j of a 3 × 3 matrix times a vector. */
export function columnTimes(data: Doubles, matrix: int, j: int, x: number, y: number, z: number): number {
  return data[matrix + j] * x + data[matrix + 3 + j] * y + data[matrix + 6 + j] * z;
}

/**
 * Writes the quaternion of the rotation nearest to a matrix M of unit size; it is never a reflection. 1 + tr(MᵀR(q))
 * is a quadratic form in q, and the best q is its dominant eigenvector, which repeated squaring brings out. Work: 32.
 */
// prettier-ignore
export function writeNearestRotation(data: Doubles, out: int, m: int, work: int): void {
  const xx = data[m], xy = data[m + 1], xz = data[m + 2], yx = data[m + 3], yy = data[m + 4], yz = data[m + 5];
  const zx = data[m + 6], zy = data[m + 7], zz = data[m + 8];
  let form = work, square = work + 16;
  setRow(data, form, 1 + xx + yy + zz, zy - yz, xz - zx, yx - xy);
  setRow(data, form + 4, zy - yz, 1 + xx - yy - zz, xy + yx, xz + zx);
  setRow(data, form + 8, xz - zx, xy + yx, 1 + yy - xx - zz, yz + zy);
  setRow(data, form + 12, yx - xy, xz + zx, yz + zy, 1 + zz - xx - yy);
  for (let round = 0, trace: number = 1; round < 60; round++) {
    const scale = 1 / (trace * trace);
    for (let i = 0; i < 4; i++) {
      for (let j = 0, a = form + 4 * i, b = form; j <= i; j++, b += 4) {
        const sum = data[a] * data[b] + data[a + 1] * data[b + 1] + data[a + 2] * data[b + 2] + data[a + 3] * data[b + 3];
        data[square + 4 * i + j] = scale * sum;
        data[square + 4 * j + i] = scale * sum;
      }
    }
    square = form;
    form = 2 * work + 16 - form;
    trace = data[form] + data[form + 5] + data[form + 10] + data[form + 15];
    // The square of a matrix of unit trace has unit trace only at rank one.
    if (round > 0 && trace > 1 - 1e-9) break;
  }
  let best = 0;
  for (let i = 1; i < 4; i++) if (data[form + 5 * i] > data[form + 5 * best]) best = i;
  for (let j = 0; j < 4; j++) data[out + j] = data[form + 4 * best + j];
  normalize(data, out, 4);
}

// prettier-ignore
function setRow(data: Doubles, at: int, a: number, b: number, c: number, d: number): void {
  data[at] = a; data[at + 1] = b; data[at + 2] = c; data[at + 3] = d;
}
