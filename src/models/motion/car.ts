import { checkNonNegative, checkOptions, type KeySet, keysOf, withDefaults } from "../../core/checks.js";
import { SE2 } from "../../lie/groups/pose.js";
import type { MotionModel } from "../model.js";
import { type Parameter, checkParameter, checkPositiveParameter } from "../parameter.js";
import { CAR_NOISE } from "./defaults.js";
import { drivenMotion } from "./driven.js";

/** The options of `carMotion`. */
export interface CarOptions {
  /** From the rear axle to the front axle, in metres. */
  wheelbase: Parameter;
  /** Measured speed = speedScale × true. Default: 1. */
  speedScale?: Parameter;
  /** Measured steering angle = true + steeringBias, in radians. Default: 0. */
  steeringBias?: Parameter;
  /** The error of the travel, in m/√m. Default: 0.05. */
  wheelNoise?: number;
  /** Sideways slip, in m/√m. Default: 0.02. */
  slipNoise?: number;
  /** The error of the turn, in rad/√m. Default: 0.005. */
  turnNoise?: number;
}

const DEFAULTS = { speedScale: 1, steeringBias: 0, ...CAR_NOISE };
export const CAR_KEYS: KeySet<CarOptions> = { wheelbase: true, ...keysOf(DEFAULTS) };

/**
 * A car, as a bicycle that does not skid: it turns by travel·tan(steering)/wheelbase. The input is the speed in m/s and
 * the front wheels' angle in radians, positive to the left. The body frame is at the middle of the rear axle, x forward.
 */
export function carMotion(options: CarOptions): MotionModel<SE2> {
  checkOptions(options, CAR_KEYS, "carMotion");
  const { speedScale, steeringBias, wheelNoise, slipNoise, turnNoise } = withDefaults(options, DEFAULTS);
  for (const [name, value] of Object.entries({ wheelNoise, slipNoise, turnNoise })) checkNonNegative(value, name);
  return drivenMotion(SE2, {
    parameters: {
      wheelbase: checkPositiveParameter(options.wheelbase, 1, "motion.wheelbase"),
      speedScale: checkPositiveParameter(speedScale, 1, "motion.speedScale"),
      steeringBias: checkParameter(steeringBias, 1, "motion.steeringBias"),
    },
    positive: ["wheelbase", "speedScale"],
    inputSize: 2,
    increment({ wheelbase, speedScale, steeringBias }, input, dt, out) {
      out[1] = (input[0] * dt) / speedScale[0];
      out[0] = (out[1] * Math.tan(input[1] - steeringBias[0])) / wheelbase[0];
      out[2] = 0;
    },
    linearize({ wheelbase, speedScale, steeringBias }, input, dt, by, covariance) {
      const travel = (input[0] * dt) / speedScale[0];
      const tangent = Math.tan(input[1] - steeringBias[0]);
      const curvature = tangent / wheelbase[0];
      by.wheelbase[0] = (-travel * curvature) / wheelbase[0];
      by.speedScale[0] = curvature * (by.speedScale[1] = -travel / speedScale[0]);
      by.steeringBias[0] = (-travel * (1 + tangent ** 2)) / wheelbase[0];
      const distance = Math.abs(travel);
      covariance[4] = wheelNoise ** 2 * distance;
      covariance[1] = covariance[3] = curvature * covariance[4];
      covariance[0] = curvature * covariance[1] + turnNoise ** 2 * distance;
      covariance[8] = slipNoise ** 2 * distance;
    },
  });
}
