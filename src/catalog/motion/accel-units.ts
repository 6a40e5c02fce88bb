// What an accelerometer's numbers may mean, from how large they usually are.
import type { Series } from "../../core/series.js";
import { median } from "../../core/statistics.js";
import { STANDARD_GRAVITY } from "../../geodesy/wgs84.js";

/** The usual specific force of a body on the Earth lies between these, in g. The upper is that of a 54° bank. */
const [LEAST_FORCE, MOST_FORCE] = [0.7, 1.7];

export interface Unit {
  name: string;
  /** To SI. */
  factor: number;
}

export const SI_FORCE: Unit = { name: "m/s^2", factor: 1 };
const UNITS: Unit[] = [
  SI_FORCE,
  { name: "g", factor: STANDARD_GRAVITY },
  { name: "mg", factor: 1e-3 * STANDARD_GRAVITY },
  { name: "ft/s^2", factor: 0.3048 },
];

/** The median length of (ax, ay, az), over at most 1000 rows. */
export function usualForce({ time, columns: { ax, ay, az } }: Series): number {
  const stride = Math.ceil(time.length / 1000);
  const length = Math.floor(time.length / stride);
  return median(Array.from({ length }, (_, i) => Math.hypot(ax[i * stride], ay[i * stride], az[i * stride])));
}

/** The ways to read rows of this usual size that make it about gravity, the plainest first. */
export function accelReadings(usual: number, interval: number): { accel: Unit; isIncrements: boolean }[] {
  const readings = [...UNITS.map((accel) => ({ accel, isIncrements: false })), { accel: SI_FORCE, isIncrements: true }];
  return readings.filter(({ accel, isIncrements }) => {
    const force = (usual * accel.factor) / (isIncrements ? interval : 1) / STANDARD_GRAVITY;
    return force > LEAST_FORCE && force < MOST_FORCE;
  });
}
