// The camera model of BAL files, as `BundleAdjustment` states it, with its derivatives written out.
import type { Doubles, int, Ints } from "../../linalg/kernels/memory.js";
import { columnTimes, rowTimes, writeExponential, writeMatrix } from "./rotation.js";

/** What is the same for all observations of a camera: its quaternion, left Jacobian and rotation matrix. */
export const VIEW_SIZE: int = 22;

export function prepareCameras(data: Doubles, count: int, cameras: int, views: int): void {
  for (let c = 0; c < count; c++, cameras += 9, views += VIEW_SIZE) {
    writeExponential(data, views, cameras);
    writeMatrix(data, views + 13, views);
  }
}

/**
 * Writes all residuals, and the Jacobian's cells unless `cells` is negative. Returns the cost. Observation k is of
 * camera `ends[2k]` and point `ends[2k + 1]`.
 */
// prettier-ignore
export function evaluateObservations(
  data: Doubles, count: int, ends: Ints, cameras: int, views: int, points: int, pixels: int, residuals: int, cells: int,
): number {
  let squares: number = 0;
  for (let k = 0; k < count; k++, pixels += 2, residuals += 2) {
    const c = ends[2 * k], point = points + 3 * ends[2 * k + 1];
    observe(data, cameras + 9 * c, views + VIEW_SIZE * c, point, pixels, residuals, cells < 0 ? -1 : cells + 24 * k);
    squares += data[residuals] * data[residuals] + data[residuals + 1] * data[residuals + 1];
  }
  return squares / 2;
}

/** One observation. The cell of its point follows that of its camera. */
// prettier-ignore
export function observe(
  data: Doubles, camera: int, view: int, point: int, pixel: int, residuals: int, cells: int,
): void {
  const jacobian = view + 4, matrix = view + 13;
  const x = rowTimes(data, matrix, 0, data[point], data[point + 1], data[point + 2]);
  const y = rowTimes(data, matrix, 1, data[point], data[point + 1], data[point + 2]);
  const z = rowTimes(data, matrix, 2, data[point], data[point + 1], data[point + 2]);
  const scale = -1 / (z + data[camera + 5]), u = scale * (x + data[camera + 3]), v = scale * (y + data[camera + 4]);
  const focal = data[camera + 6], k1 = data[camera + 7], k2 = data[camera + 8];
  const r2 = u * u + v * v, stretch = 1 + r2 * (k1 + r2 * k2), gain = focal * stretch;
  data[residuals] = gain * u - data[pixel];
  data[residuals + 1] = gain * v - data[pixel + 1];
  if (cells < 0) return;
  const growth = 2 * focal * (k1 + 2 * r2 * k2);
  for (let i = 0, at = cells; i < 2; i++, at++) {
    const own = i === 0 ? u : v;
    // This residual's gradient g by the point in the camera's frame. Turning moves that point by (J·δω) × (x, y, z).
    const gx = scale * (growth * own * u + (i === 0 ? gain : 0)), gy = scale * (growth * own * v + (i === 1 ? gain : 0));
    const gz = gx * u + gy * v;
    const tx = y * gz - z * gy, ty = z * gx - x * gz, tz = x * gy - y * gx;
    for (let j = 0; j < 3; j++) {
      data[at + 2 * j] = columnTimes(data, jacobian, j, tx, ty, tz);
      data[at + 18 + 2 * j] = columnTimes(data, matrix, j, gx, gy, gz);
    }
    data[at + 6] = gx; data[at + 8] = gy; data[at + 10] = gz;
    data[at + 12] = stretch * own; data[at + 14] = focal * r2 * own; data[at + 16] = focal * r2 * r2 * own;
  }
}
