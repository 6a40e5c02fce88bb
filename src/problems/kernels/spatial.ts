// Poses in space are stored as (w, x, y, z) and a position, and move as X·Exp(ξ) with the rotation first in ξ.
import type { Doubles, int } from "../../linalg/kernels/memory.js";
import { columnTimes, compose, normalize, rotate, rowTimes, writeExponential, writeMatrix } from "./rotation.js";

/** As `evaluatePlanarEdge`. The error is E's position, then the vector part of its quaternion. Work: 32. */
// prettier-ignore
export function evaluateSpatialEdge(
  data: Doubles, from: int, to: int, measured: int, root: int, residuals: int, ofFrom: int, ofTo: int, work: int,
): void {
  const d = work, e = work + 7, matrixOfD = work + 14, matrixOfE = work + 23;
  writeBetween(data, d, from, to);
  writeBetween(data, e, measured, d);
  // Of q and −q, g2o takes the one with w ≥ 0.
  const sign: number = data[e] < 0 ? -1 : 1;
  const w = sign * data[e], x = sign * data[e + 1], y = sign * data[e + 2], z = sign * data[e + 3];
  for (let i = 0, row = root; i < 6; i++, row += 6) {
    data[residuals + i] = rowTimes(data, row, 0, data[e + 4], data[e + 5], data[e + 6]) + rowTimes(data, row, 1, x, y, z);
  }
  if (ofFrom < 0 && ofTo < 0) return;
  writeMatrix(data, matrixOfD, d);
  writeMatrix(data, matrixOfE, e);
  for (let i = 0, row = root; i < 6; i++, row += 6) {
    // A row (p, q) of W, times the error's slope [0 R; (w·I + v^)/2 0], is (a, b).
    const p0 = data[row], p1 = data[row + 1], p2 = data[row + 2], q0 = data[row + 3], q1 = data[row + 4], q2 = data[row + 5];
    const a0 = 0.5 * (w * q0 + q1 * z - q2 * y), a1 = 0.5 * (w * q1 + q2 * x - q0 * z), a2 = 0.5 * (w * q2 + q0 * y - q1 * x);
    const b0 = columnTimes(data, matrixOfE, 0, p0, p1, p2);
    const b1 = columnTimes(data, matrixOfE, 1, p0, p1, p2);
    const b2 = columnTimes(data, matrixOfE, 2, p0, p1, p2);
    if (ofTo >= 0) {
      const at = ofTo + i;
      data[at] = a0; data[at + 6] = a1; data[at + 12] = a2; data[at + 18] = b0; data[at + 24] = b1; data[at + 30] = b2;
    }
    if (ofFrom < 0) continue;
    // That times −Ad(D⁻¹) is (u × t − R·a, −u), with u = R·b for D = (R, t).
    const u0 = rowTimes(data, matrixOfD, 0, b0, b1, b2);
    const u1 = rowTimes(data, matrixOfD, 1, b0, b1, b2);
    const u2 = rowTimes(data, matrixOfD, 2, b0, b1, b2);
    const at = ofFrom + i;
    data[at] = u1 * data[d + 6] - u2 * data[d + 5] - rowTimes(data, matrixOfD, 0, a0, a1, a2);
    data[at + 6] = u2 * data[d + 4] - u0 * data[d + 6] - rowTimes(data, matrixOfD, 1, a0, a1, a2);
    data[at + 12] = u0 * data[d + 5] - u1 * data[d + 4] - rowTimes(data, matrixOfD, 2, a0, a1, a2);
    data[at + 18] = -u0; data[at + 24] = -u1; data[at + 30] = -u2;
  }
}

/** out = a⁻¹·b. */
function writeBetween(data: Doubles, out: int, a: int, b: int): void {
  compose(data, out, a, -1, b);
  rotate(data, out + 4, a, -1, data[b + 4] - data[a + 4], data[b + 5] - data[a + 5], data[b + 6] - data[a + 6]);
}

/** Work: 16. */
export function moveSpatialPose(data: Doubles, pose: int, step: int, work: int): void {
  const way = work + 13;
  writeExponential(data, work, step);
  for (let i = 0; i < 3; i++)
    data[way + i] = rowTimes(data, work + 4, i, data[step + 3], data[step + 4], data[step + 5]);
  rotate(data, way, pose, 1, data[way], data[way + 1], data[way + 2]);
  for (let i = 0; i < 3; i++) data[pose + 4 + i] += data[way + i];
  compose(data, pose, pose, 1, work);
  normalize(data, pose, 4);
}

/** From g2o's (x, y, z, qx, qy, qz, qw), in place. */
export function storeSpatialPose(data: Doubles, at: int): void {
  const w = data[at + 6];
  let largest = Math.abs(w);
  for (let i = 3; i < 6; i++) largest = Math.max(largest, Math.abs(data[at + i]));
  const x = data[at];
  const y = data[at + 1];
  const z = data[at + 2];
  // Dividing by the largest entry first keeps the squares from overflowing.
  data[at] = w / largest;
  for (let i = 1; i < 4; i++) data[at + i] = data[at + i + 2] / largest;
  normalize(data, at, 4);
  data[at + 4] = x;
  data[at + 5] = y;
  data[at + 6] = z;
}

/** To g2o's form, elsewhere. */
export function readSpatialPose(data: Doubles, at: int, to: int): void {
  for (let i = 0; i < 3; i++) {
    data[to + i] = data[at + 4 + i];
    data[to + 3 + i] = data[at + 1 + i];
  }
  data[to + 6] = data[at];
}
