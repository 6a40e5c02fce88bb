import type { Belief } from "../../estimation/belief.js";
import { augmentationsOf } from "../../estimation/layout.js";
import type { MotionModel, SensorModel } from "../../models/model.js";
import type { CovarianceInflation } from "../detectors/pseudo-measurement.js";

/** Radians that a first reset may add to the attitude: a jump of the fixes must not cost the heading. */
const FIRST_TURN = 0.05;
const WIDEST_TURN = 1;
/** Each further attempt goes this many times as far. */
const ESCALATION = 3;
/** The most by which the sigmas of what the sensor does not see are multiplied at once. */
const UNSEEN_FACTOR = 100;

/**
 * The jumps that let a lost estimate take a measurement again. Every part of the motion is widened by the factor by
 * which the measurement missed, which needs no knowledge of units.
 *
 * @param attempt 0 at first, and one more each time that the last reset did not hold.
 */
export function recoveryInflation(
  belief: Belief,
  motion: MotionModel,
  sensor: SensorModel,
  factor: number,
  attempt: number,
): CovarianceInflation {
  const jumps = motion.parts.map((part): [string, number[]] => {
    const sigmas = belief.sigmas(part);
    if (belief.layout.block(part).kind === "vector") {
      return [part, sigmas.map((sigma) => sigma * (part in sensor.reads ? factor : Math.min(factor, UNSEEN_FACTOR)))];
    }
    const turn = Math.min(WIDEST_TURN, FIRST_TURN * ESCALATION ** attempt);
    return [part, sigmas.map((sigma) => Math.min(turn, sigma * factor * ESCALATION ** attempt))];
  });
  // If it goes on, a bias may have been learnt wrongly, or may have stepped.
  const drifting = attempt < 2 ? [] : augmentationsOf(motion, []).filter(({ walk }) => walk.every((each) => each > 0));
  // So may a delay, from fixes that wandered while the body stood.
  const delay = augmentationsOf(undefined, [sensor]).filter(({ name }) => name === `${sensor.name}.delay`);
  const parameters = [...drifting, ...delay].map(({ name, sigma }): [string, number[]] => [name, Array.from(sigma)]);
  return Object.fromEntries([...jumps, ...parameters]);
}
