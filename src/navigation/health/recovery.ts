// A reset moves nothing. It widens the covariance of some states, so that the next measurement is taken again.
import type { Belief } from "../../estimation/belief.js";
import { augmentationsOf } from "../../estimation/layout.js";
import type { MotionModel, SensorModel } from "../../models/model.js";
import type { CovarianceInflation } from "../detectors/pseudo-measurement.js";
import type { Observable } from "../sources.js";

/** Radians that a first reset may add to the attitude, and the most that any may: a linearisation holds to about 1. */
const [FIRST_TURN, WIDEST_TURN] = [0.05, 1];
/** Each further attempt goes this many times as far. */
const ESCALATION = 3;
/** The most by which the sigmas of what a sensor does not read are multiplied at once. */
const UNREAD_FACTOR = 100;

/** What measurements of a quantity also determine, in time and through the motion. */
const IMPLIED: Partial<Record<Observable, Observable[]>> = {
  position: ["velocity", "body-velocity", "tilt", "heading"],
  velocity: ["body-velocity", "tilt", "heading"],
  "body-velocity": ["tilt"],
};

export const withImplied = (observed: readonly Observable[]): Observable[] =>
  observed.flatMap((each) => [each, ...(IMPLIED[each] ?? [])]);

/** For each part, what reaches its horizontal axes and its vertical one. */
const AXES: Record<string, [horizontal: Observable[], vertical: Observable[]]> = {
  attitude: [["tilt"], ["heading"]],
  velocity: [
    ["velocity", "body-velocity"],
    ["velocity", "body-velocity", "height"],
  ],
  position: [["position"], ["height"]],
};

const priorsOf = (parts: ReturnType<typeof augmentationsOf>): CovarianceInflation =>
  Object.fromEntries(parts.map(({ name, sigma }) => [name, Array.from(sigma)]));

/** The prior sigmas of the sensor's own estimated offsets, if a change of three of those could explain the miss. */
export function biasInflation(sensor: SensorModel, innovation: readonly number[]): CovarianceInflation | undefined {
  const biases = augmentationsOf(undefined, [sensor]).filter(({ name }) => /\.(bias|slowError)$/.test(name));
  const reach = 3 * Math.hypot(...biases.flatMap(({ sigma }) => [...sigma]));
  return Math.hypot(...innovation) < reach ? priorsOf(biases) : undefined;
}

/**
 * Widens the axes of `states` by the factor by which the measurement missed, which needs no knowledge of units.
 *
 * @param attempt 0 at first, and one more each time that the last reset did not hold.
 */
export function resetInflation(
  belief: Belief,
  { motion, sensor }: { motion: MotionModel; sensor: SensorModel },
  states: readonly Observable[],
  factor: number,
  attempt: number,
): CovarianceInflation {
  const turn = Math.min(WIDEST_TURN, FIRST_TURN * ESCALATION ** attempt);
  const widened = (part: string, sigma: number): number => {
    if (part === "attitude") return Math.min(turn, sigma * factor * ESCALATION ** attempt);
    return sigma * (part in sensor.reads ? factor : Math.min(factor, UNREAD_FACTOR));
  };
  const navigation = motion.parts.map((part): [string, number[]] => [
    part,
    belief.sigmas(part).map((sigma, axis, { length }) => {
      const reaching = AXES[part][axis === 2 || length === 1 ? 1 : 0];
      return reaching.some((each) => states.includes(each)) ? widened(part, sigma) : 0;
    }),
  ]);
  // If it goes on, a bias of the motion may have been learnt wrongly, or may have stepped.
  const drifting = attempt < 2 ? [] : augmentationsOf(motion, []).filter(({ walk }) => walk.every((each) => each > 0));
  // So may a delay, from fixes that wandered while the body stood.
  const delay = augmentationsOf(undefined, [sensor]).filter(({ name }) => name === `${sensor.name}.delay`);
  return { ...Object.fromEntries(navigation), ...priorsOf([...drifting, ...delay]) };
}
