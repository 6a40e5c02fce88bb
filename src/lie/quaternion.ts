// Hamilton unit quaternions (w, x, y, z) on flat storage. No checks, no allocation; an output may alias an input.
import type { Vector } from "../linalg/plain.js";
import { angleOverSine, cosine, sinc } from "./series.js";

/** out = the quaternion of a rotation vector. */
export function quaternionExp(phi: ArrayLike<number>, out: Vector): void {
  const x = phi[0];
  const y = phi[1];
  const z = phi[2];
  const half2 = 0.25 * (x * x + y * y + z * z);
  const scale = 0.5 * sinc(half2);
  out[0] = cosine(half2);
  out[1] = scale * x;
  out[2] = scale * y;
  out[3] = scale * z;
}

/** out = the rotation vector of q, at most π long. */
export function quaternionLog(q: ArrayLike<number>, out: Vector): void {
  const x = q[1];
  const y = q[2];
  const z = q[3];
  const scale = (q[0] < 0 ? -2 : 2) * angleOverSine(x * x + y * y + z * z, Math.abs(q[0]));
  out[0] = scale * x;
  out[1] = scale * y;
  out[2] = scale * z;
}

/** out = a ⊗ b, kept at unit length. */
export function quaternionProduct(a: ArrayLike<number>, b: ArrayLike<number>, out: Vector): void {
  const aw = a[0];
  const ax = a[1];
  const ay = a[2];
  const az = a[3];
  const bw = b[0];
  const bx = b[1];
  const by = b[2];
  const bz = b[3];
  const w = aw * bw - ax * bx - ay * by - az * bz;
  const x = aw * bx + ax * bw + ay * bz - az * by;
  const y = aw * by + ay * bw + az * bx - ax * bz;
  const z = aw * bz + az * bw + ax * by - ay * bx;
  // One Newton step for 1/√n is exact to rounding this close to n = 1.
  const scale = 1.5 - 0.5 * (w * w + x * x + y * y + z * z);
  out[0] = scale * w;
  out[1] = scale * x;
  out[2] = scale * y;
  out[3] = scale * z;
}

/** out = the inverse of q. */
export function quaternionConjugate(q: ArrayLike<number>, out: Vector): void {
  out[0] = q[0];
  out[1] = -q[1];
  out[2] = -q[2];
  out[3] = -q[3];
}

/** out[to…] = R(q)·v[from…]. */
export function rotateVector(q: ArrayLike<number>, v: ArrayLike<number>, out: Vector, from = 0, to = 0): void {
  const w = q[0];
  const x = q[1];
  const y = q[2];
  const z = q[3];
  const vx = v[from];
  const vy = v[from + 1];
  const vz = v[from + 2];
  const cx = 2 * (y * vz - z * vy);
  const cy = 2 * (z * vx - x * vz);
  const cz = 2 * (x * vy - y * vx);
  out[to] = vx + (w * cx + y * cz - z * cy);
  out[to + 1] = vy + (w * cy + z * cx - x * cz);
  out[to + 2] = vz + (w * cz + x * cy - y * cx);
}

/** out = the row-major rotation matrix of the quaternion at q[from…]. */
export function quaternionToMatrix(q: ArrayLike<number>, out: Vector, from = 0): void {
  const w = q[from];
  const x = q[from + 1];
  const y = q[from + 2];
  const z = q[from + 3];
  out[0] = 1 - 2 * (y * y + z * z);
  out[1] = 2 * (x * y - w * z);
  out[2] = 2 * (x * z + w * y);
  out[3] = 2 * (x * y + w * z);
  out[4] = 1 - 2 * (x * x + z * z);
  out[5] = 2 * (y * z - w * x);
  out[6] = 2 * (x * z - w * y);
  out[7] = 2 * (y * z + w * x);
  out[8] = 1 - 2 * (x * x + y * y);
}

/** out = the quaternion, with w ≥ 0, of a row-major rotation matrix. `out` must not be `m`. */
export function quaternionFromMatrix(m: ArrayLike<number>, out: Vector): void {
  // Each branch is q times four times one of its components; the largest component keeps all digits.
  const trace = m[0] + m[4] + m[8];
  const i = m[0] >= m[4] && m[0] >= m[8] ? 0 : m[4] >= m[8] ? 1 : 2;
  if (trace >= m[4 * i]) {
    out[0] = 1 + trace;
    out[1] = m[7] - m[5];
    out[2] = m[2] - m[6];
    out[3] = m[3] - m[1];
  } else {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    out[0] = m[3 * k + j] - m[3 * j + k];
    out[1 + i] = 1 + m[4 * i] - m[4 * j] - m[4 * k];
    out[1 + j] = m[3 * i + j] + m[3 * j + i];
    out[1 + k] = m[3 * i + k] + m[3 * k + i];
  }
  const scale = (out[0] < 0 ? -1 : 1) / Math.sqrt(out[0] ** 2 + out[1] ** 2 + out[2] ** 2 + out[3] ** 2);
  for (let n = 0; n < 4; n++) out[n] *= scale;
}

/** out = the quaternion of Rz(yaw)·Ry(pitch)·Rx(roll), in radians. */
export function quaternionFromEuler(roll: number, pitch: number, yaw: number, out: Vector): void {
  const cr = Math.cos(roll / 2);
  const sr = Math.sin(roll / 2);
  const cp = Math.cos(pitch / 2);
  const sp = Math.sin(pitch / 2);
  const cy = Math.cos(yaw / 2);
  const sy = Math.sin(yaw / 2);
  out[0] = cy * cp * cr + sy * sp * sr;
  out[1] = cy * cp * sr - sy * sp * cr;
  out[2] = cy * sp * cr + sy * cp * sr;
  out[3] = sy * cp * cr - cy * sp * sr;
}

/** Below this, a pair of components holds nothing but rounding: the pitch is ±90°. */
const GIMBAL_LOCK = 1e-15;

/** out = (roll, pitch, yaw) in radians, with R = Rz(yaw)·Ry(pitch)·Rx(roll). At ±90° of pitch the roll is 0. */
export function quaternionToEuler(q: ArrayLike<number>, out: Vector, from = 0): void {
  // (w + y) + i(z − x) has the phase (yaw − roll)/2, and (w − y) + i(z + x) the phase (yaw + roll)/2.
  // Their lengths give the pitch, so nothing here loses digits near the lock, as an arcsine would.
  const w = q[from];
  const x = q[from + 1];
  const y = q[from + 2];
  const z = q[from + 3];
  let differenceRe = w + y;
  let differenceIm = z - x;
  let sumRe = w - y;
  let sumIm = z + x;
  const differenceLength = Math.sqrt(differenceRe * differenceRe + differenceIm * differenceIm);
  const sumLength = Math.sqrt(sumRe * sumRe + sumIm * sumIm);
  if (sumLength < GIMBAL_LOCK) {
    sumRe = differenceRe;
    sumIm = differenceIm;
  } else if (differenceLength < GIMBAL_LOCK) {
    differenceRe = sumRe;
    differenceIm = sumIm;
  }
  out[0] = Math.atan2(sumIm * differenceRe - sumRe * differenceIm, sumRe * differenceRe + sumIm * differenceIm);
  out[1] = Math.atan2(2 * (w * y - x * z), differenceLength * sumLength);
  out[2] = Math.atan2(sumIm * differenceRe + sumRe * differenceIm, sumRe * differenceRe - sumIm * differenceIm);
}
