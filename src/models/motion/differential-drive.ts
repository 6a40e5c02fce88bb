import { checkNonNegative, checkOptions, type KeySet, withDefaults } from "../../core/checks.js";
import { SE2 } from "../../lie/groups/pose.js";
import type { MotionModel } from "../model.js";
import { type Parameter, checkPositiveParameter } from "../parameter.js";
import { DIFFERENTIAL_DRIVE_NOISE } from "./defaults.js";
import { drivenMotion } from "./driven.js";

/** The options of `differentialDriveMotion`. */
export interface DifferentialDriveOptions {
  /** In metres. */
  leftRadius: Parameter;
  /** In metres. */
  rightRadius: Parameter;
  /** The distance between the wheels, in metres. */
  track: Parameter;
  /** The error of each wheel's travel, in m/√m. Default: 0.01. */
  wheelNoise?: number;
  /** Sideways slip, in m/√m of the wheels' travel. Default: 0.01. */
  slipNoise?: number;
}

export const DIFFERENTIAL_DRIVE_KEYS: KeySet<DifferentialDriveOptions> = {
  leftRadius: true,
  rightRadius: true,
  track: true,
  wheelNoise: true,
  slipNoise: true,
};

/**
 * A robot on two driven wheels. The input is the left and the right wheel's rate in rad/s, positive forward. The body
 * frame lies midway between the wheels, with x forward and y to the left.
 */
export function differentialDriveMotion(options: DifferentialDriveOptions): MotionModel<SE2> {
  checkOptions(options, DIFFERENTIAL_DRIVE_KEYS, "differentialDriveMotion");
  const { leftRadius, rightRadius, track } = options;
  const { wheelNoise, slipNoise } = withDefaults(options, DIFFERENTIAL_DRIVE_NOISE);
  const parameters = { leftRadius, rightRadius, track };
  for (const [name, value] of Object.entries(parameters)) checkPositiveParameter(value, 1, `motion.${name}`);
  for (const [name, value] of Object.entries({ wheelNoise, slipNoise })) checkNonNegative(value, name);
  return drivenMotion(SE2, {
    parameters,
    positive: ["leftRadius", "rightRadius", "track"],
    inputSize: 2,
    increment({ leftRadius, rightRadius, track }, rates, dt, out) {
      const left = leftRadius[0] * rates[0] * dt;
      const right = rightRadius[0] * rates[1] * dt;
      out[0] = (right - left) / track[0];
      out[1] = 0.5 * (left + right);
      out[2] = 0;
    },
    linearize({ leftRadius, rightRadius, track }, rates, dt, by, covariance) {
      const left = leftRadius[0] * rates[0] * dt;
      const right = rightRadius[0] * rates[1] * dt;
      const curvature = 1 / track[0];
      by.leftRadius[0] = -rates[0] * dt * curvature;
      by.leftRadius[1] = 0.5 * rates[0] * dt;
      by.rightRadius[0] = rates[1] * dt * curvature;
      by.rightRadius[1] = 0.5 * rates[1] * dt;
      by.track[0] = (left - right) * curvature ** 2;
      const travel = Math.abs(left) + Math.abs(right);
      covariance[0] = (wheelNoise * curvature) ** 2 * travel;
      covariance[1] = covariance[3] = 0.5 * curvature * wheelNoise ** 2 * (Math.abs(right) - Math.abs(left));
      covariance[4] = 0.25 * wheelNoise ** 2 * travel;
      covariance[8] = 0.5 * slipNoise ** 2 * travel;
    },
  });
}
