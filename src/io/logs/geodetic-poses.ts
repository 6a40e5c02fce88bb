import type { Log } from "../../core/series.js";
import { enuAxes, geodeticToEcef } from "../../geodesy/ecef.js";
import { quaternionFromMatrix, quaternionToMatrix } from "../../lie/quaternion.js";

const dot = (a: number[], b: number[]): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/**
 * From `lat, lon, height` and a quaternion to the local east-north-up axes, to poses in the east-north-up frame at the
 * first row. The geodetic columns are kept, so that the poses can be compared with those of another origin.
 */
export function posesAtFirstRow(log: Log): Log {
  const { lat, lon, height, qw, qx, qy, qz } = log.columns;
  const place = (row: number): number[] => [lat[row], lon[row], height[row]];
  const [origin, originAxes] = [geodeticToEcef(place(0)), enuAxes(place(0))];
  const keys = ["x", "y", "z", "qw", "qx", "qy", "qz"];
  const columns = keys.map(() => new Float64Array(lat.length));
  const [localFromBody, attitude] = [Array<number>(9).fill(0), [1, 0, 0, 0]];
  for (let row = 0; row < lat.length; row++) {
    const offset = geodeticToEcef(place(row)).map((value, axis) => value - origin[axis]);
    const quaternion = [qw[row], qx[row], qy[row], qz[row]];
    const norm = Math.hypot(...quaternion);
    quaternionToMatrix(
      quaternion.map((value) => value / norm),
      localFromBody,
    );
    const axes = enuAxes(place(row));
    const worldFromLocal = originAxes.map((world) => axes.map((local) => dot(world, local)));
    const bodyAxes = [0, 1, 2].map((axis) => [0, 3, 6].map((start) => localFromBody[start + axis]));
    quaternionFromMatrix(
      worldFromLocal.flatMap((world) => bodyAxes.map((body) => dot(world, body))),
      attitude,
    );
    [...originAxes.map((world) => dot(world, offset)), ...attitude].forEach((value, i) => (columns[i][row] = value));
  }
  return { ...log, columns: { ...Object.fromEntries(keys.map((key, i) => [key, columns[i]])), lat, lon, height } };
}

/** Whether a row's latitude and longitude are in range, and not the 0, 0 of a position that is not set. */
export const isPlace = (lat: number, lon: number): boolean =>
  Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && (lat !== 0 || lon !== 0);
