import { checkOptions, type KeySet, keysOf, withDefaults } from "../../core/checks.js";
import { SE2, SE3 } from "../../lie/groups/pose.js";
import type { MotionModel } from "../model.js";
import { type Numbers, type Parameter, checkPositiveParameter, perComponent } from "../parameter.js";
import { type Geometry, geometryOf } from "../geometry.js";
import { ODOMETRY_NOISE } from "./defaults.js";
import { type Drive, drivenMotion } from "./driven.js";

/** The options of `odometryMotion` and `planarOdometryMotion`. */
export interface OdometryOptions {
  /** White noise density of the velocity in m/s/√Hz: one number, or one for each body axis. Default: 0.02. */
  velocityNoise?: Numbers;
  /** White noise density of the angular rate in rad/s/√Hz. Default: 0.01. */
  rateNoise?: Numbers;
  /** Measured velocity = velocityScale × true. Default: 1. */
  velocityScale?: Parameter;
  /** Measured angular rate = rateScale × true. Default: 1. */
  rateScale?: Parameter;
}

const DEFAULTS = { ...ODOMETRY_NOISE, velocityScale: 1, rateScale: 1 };
export const ODOMETRY_KEYS: KeySet<OdometryOptions> = keysOf(DEFAULTS);

function odometryDrive(
  { dimension, angles }: Geometry,
  options: OdometryOptions,
): Drive<"velocityScale" | "rateScale"> {
  const { velocityNoise, rateNoise, velocityScale, rateScale } = withDefaults(options, DEFAULTS);
  const n = angles + dimension;
  const densities = [
    ...perComponent(rateNoise, angles, "motion.rateNoise"),
    ...perComponent(velocityNoise, dimension, "motion.velocityNoise"),
  ];
  return {
    parameters: {
      velocityScale: checkPositiveParameter(velocityScale, 1, "motion.velocityScale"),
      rateScale: checkPositiveParameter(rateScale, 1, "motion.rateScale"),
    },
    positive: ["velocityScale", "rateScale"],
    inputSize: n,
    increment({ velocityScale, rateScale }, input, dt, out) {
      for (let i = 0; i < angles; i++) out[i] = (input[dimension + i] * dt) / rateScale[0];
      for (let i = 0; i < dimension; i++) out[angles + i] = (input[i] * dt) / velocityScale[0];
    },
    linearize({ velocityScale, rateScale }, input, dt, by, covariance) {
      for (let i = 0; i < angles; i++) by.rateScale[i] = (-input[dimension + i] * dt) / rateScale[0] ** 2;
      for (let i = 0; i < dimension; i++) by.velocityScale[angles + i] = (-input[i] * dt) / velocityScale[0] ** 2;
      for (let i = 0; i < n; i++) covariance[i * (n + 1)] = densities[i] ** 2 * Math.abs(dt);
    },
  };
}

/**
 * A body in space that knows its own velocity. The input is vx, vy, vz (m/s) and wx, wy, wz (rad/s), in body axes. For
 * a step that is given as a relative pose, pass its `log()`, with the translation first, divided by `dt`.
 */
export function odometryMotion(options: OdometryOptions = {}): MotionModel<SE3> {
  checkOptions(options, ODOMETRY_KEYS, "odometryMotion");
  return drivenMotion(SE3, odometryDrive(geometryOf(3), options));
}

/** As `odometryMotion`, in the plane. The input is vx, vy (m/s) and wz (rad/s). */
export function planarOdometryMotion(options: OdometryOptions = {}): MotionModel<SE2> {
  checkOptions(options, ODOMETRY_KEYS, "planarOdometryMotion");
  return drivenMotion(SE2, odometryDrive(geometryOf(2), options));
}
