// Far from the origin, the east, north and up of a place are no longer the world's axes: 0.9° apart after 100 km.
import { enuAxes } from "../geodesy/ecef.js";
import type { LocalFrame } from "../geodesy/local-frame.js";
import { SO3 } from "../lie/groups/so3.js";

const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** The rotation from the east, north and up of a geodetic point to the world's axes, as rows. */
function worldFromHorizon(frame: LocalFrame, geodetic: ArrayLike<number>): number[][] {
  const horizon = enuAxes(geodetic);
  return frame.localFromEcef.map((axis) => horizon.map((other) => dot(axis, other)));
}

/** East, north and perhaps up of a place, as the same number of the world's axes. A missing up is 0. */
export function vectorInWorld(
  frame: LocalFrame,
  geodetic: ArrayLike<number>,
  [east, north, ...up]: number[],
): number[] {
  const rows = worldFromHorizon(frame, geodetic).slice(0, 2 + up.length);
  return rows.map((row) => dot(row, [east, north, up[0] ?? 0]));
}

/** The covariance in world axes of errors that are independent along a place's east, north and up. */
export function covarianceInWorld(frame: LocalFrame, geodetic: ArrayLike<number>, sigma: number[]): number[][] {
  const root = worldFromHorizon(frame, geodetic).map((row) => row.map((each, j) => each * sigma[j]));
  return root.map((a) => root.map((b) => dot(a, b)));
}

/** The quaternion (w, x, y, z) from the body to the east, north and up of the place where it is. */
export function horizonFromBody(
  frame: LocalFrame,
  geodetic: ArrayLike<number>,
  worldFromBody: ArrayLike<number>,
): number[] {
  const horizon = SO3.fromMatrix(worldFromHorizon(frame, geodetic));
  return horizon.between(SO3.fromQuaternionWxyz(worldFromBody)).toQuaternionWxyz();
}
