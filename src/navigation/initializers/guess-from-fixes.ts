// What the first fixes say without a filter: where the body is, how it moves and accelerates, and which way is up.
import { isGap, rowsBefore } from "../../core/series.js";
import { SE23 } from "../../lie/groups/pose.js";
import { SO3 } from "../../lie/groups/so3.js";
import { cholesky, solveLower, solveLowerTransposed } from "../../linalg/dense.js";
import { SAME_TIME } from "../../estimation/moment.js";
import { isEstimated, nominalValue, perComponent } from "../../models/parameter.js";
import type { MotionFeed, Recording, SensorFeed } from "../recording.js";
import { type Fix, SCREENED, withoutOutliers } from "../detectors/stray-fixes.js";
import { levelled, tiltedTo } from "./levelling.js";
import type { FirstGuess } from "./start.js";

/** The first guess uses the fixes of this many seconds, and at least three. */
const SPAN = 2;
export const LONGEST_SPAN = 10;
/** Prior sigmas of a vehicle's speed (m/s) and acceleration (m/s²). */
const SPEED = 300;
const ACCELERATION = 2;

interface FirstFixes extends Pick<FirstGuess, "row" | "until"> {
  fixes: Fix[];
}

/** Position, velocity and acceleration along one axis at time 0, and their sigmas. */
function fitParabola(fixes: Fix[], axis: number): { value: Float64Array; sigma: number[] } {
  const normal = Float64Array.of(0, 0, 0, 0, SPEED ** -2, 0, 0, 0, ACCELERATION ** -2);
  const value = new Float64Array(3);
  const origin = fixes[0].value[axis];
  for (const fix of fixes) {
    const row = [1, fix.time, 0.5 * fix.time ** 2].map((term) => term / fix.sigma[axis]);
    for (let i = 0; i < 9; i++) normal[i] += row[Math.floor(i / 3)] * row[i % 3];
    for (let i = 0; i < 3; i++) value[i] += (row[i] * (fix.value[axis] - origin)) / fix.sigma[axis];
  }
  cholesky(normal, 3);
  solveLower(normal, value, 3, 1);
  solveLowerTransposed(normal, value, 3, 1);
  value[0] += origin;
  const inverse = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  solveLower(normal, inverse, 3, 3);
  return { value, sigma: [0, 1, 2].map((j) => Math.hypot(inverse[j], inverse[3 + j], inverse[6 + j])) };
}

/** The motion row at or just before the first fix that no gap follows, and the fixes from there on. */
function firstFixes({ log: { time }, interval }: MotionFeed, sensor: SensorFeed): FirstFixes | undefined {
  const stamps = sensor.log.time;
  const delay = nominalValue(sensor.model.delay ?? 0)[0];
  for (let first = rowsBefore(stamps, time[0] + delay - SAME_TIME); first < stamps.length; first++) {
    const row = rowsBefore(time, stamps[first] - delay + SAME_TIME) - 1;
    if (row < 0 || row >= time.length - 1 || isGap(time[row + 1] - time[row], interval)) continue;
    const fixes: Fix[] = [];
    let at = first;
    for (; sensor.fix && at < stamps.length; at++) {
      const since = stamps[at] - delay - time[row];
      if (since > (fixes.length < SCREENED ? LONGEST_SPAN : SPAN)) break;
      fixes.push({ ...sensor.fix(at), time: since });
    }
    if (fixes.length < 2) continue;
    // Until a fix beyond the span has come, another may still fall within it.
    const until = at < stamps.length ? stamps[at] - delay : time[row] + LONGEST_SPAN;
    return { row, until, fixes: withoutOutliers(fixes).filter(({ time }, i) => i < 3 || time <= SPAN) };
  }
  return undefined;
}

export function guessFromFixes({ motion, sensors, world }: Recording): FirstGuess | undefined {
  const candidates = sensors.flatMap((sensor) => (sensor.fix && firstFixes(motion, sensor)) || []);
  if (!candidates.length) return undefined;
  const { fixes, ...first } = candidates.sort((a, b) => a.row - b.row)[0];
  const { row } = first;
  const fits = [0, 1, 2].map((axis) => fitParabola(fixes, axis));
  const [position, velocity, acceleration] = [0, 1, 2].map((order) => fits.map(({ value }) => value[order]));
  const worldFromUp = tiltedTo(acceleration.with(2, acceleration[2] + world.gravity));
  const upFromBody = levelled(motion, row, fixes[fixes.length - 1].time);
  const arm = Math.max(...sensors.map(({ model }) => Math.hypot(...nominalValue(model.parameters?.leverArm ?? 0))));
  const tilt = Math.hypot(0.05, Math.max(fits[0].sigma[2], fits[1].sigma[2]) / Math.max(1, world.gravity));
  const slowErrors = sensors.map(({ model }) => model.parameters?.slowError).filter(isEstimated);
  const slow = Math.max(0, ...slowErrors.flatMap(({ sigma }) => [...perComponent(sigma, 3, "slowError.sigma")]));
  return {
    ...first,
    pose: (yaw) =>
      SE23.from({ rotation: worldFromUp.compose(SO3.fromEuler({ yaw })).compose(upFromBody), velocity, position }),
    // Three times the fit's sigmas, because the estimator is about to see the same fixes again.
    sigmas: {
      attitude: tilt,
      velocity: fits.map(({ sigma }) => Math.hypot(3 * sigma[1], 1)),
      position: fits.map(({ sigma }) => Math.hypot(3 * sigma[0], 1, arm, 3 * slow)),
    },
  };
}
