import { checkNonNegative, checkOptions, type KeySet, keysOf, withDefaults } from "../../core/checks.js";
import { SO3 } from "../../lie/groups/so3.js";
import type { MotionModel } from "../model.js";
import { checkParameter, checkPositiveParameter } from "../parameter.js";
import { BIAS_SIGMAS, GYRO_NOISE } from "./defaults.js";
import { drivenMotion } from "./driven.js";
import type { ImuOptions } from "./imu.js";

/** The options of `gyroMotion`. */
export type GyroOptions = Pick<ImuOptions, "gyroNoise" | "gyroBiasWalk" | "gyroBias" | "gyroBiasSigma" | "gyroScale">;

const DEFAULTS = { ...GYRO_NOISE, gyroBias: [0, 0, 0], gyroBiasSigma: BIAS_SIGMAS.gyroBiasSigma, gyroScale: [1, 1, 1] };
export const GYRO_KEYS: KeySet<GyroOptions> = keysOf(DEFAULTS);

/** An attitude alone. The input is the angular rate in rad/s, in body axes; the bias is the part `motion.gyroBias`. */
export function gyroMotion(options: GyroOptions = {}): MotionModel<SO3> {
  checkOptions(options, GYRO_KEYS, "gyroMotion");
  const { gyroNoise, gyroBiasWalk, gyroBias, gyroBiasSigma, gyroScale } = withDefaults(options, DEFAULTS);
  checkNonNegative(gyroNoise, "gyroNoise");
  return drivenMotion(SO3, {
    parameters: {
      gyroBias: checkParameter({ value: gyroBias, sigma: gyroBiasSigma, walk: gyroBiasWalk }, 3, "motion.gyroBias"),
      gyroScale: checkPositiveParameter(gyroScale, 3, "motion.gyroScale"),
    },
    positive: ["gyroScale"],
    inputSize: 3,
    increment({ gyroBias, gyroScale }, rate, dt, out) {
      for (let i = 0; i < 3; i++) out[i] = ((rate[i] - gyroBias[i]) * dt) / gyroScale[i];
    },
    linearize({ gyroBias, gyroScale }, rate, dt, by, covariance) {
      for (let i = 0; i < 3; i++) {
        by.gyroBias[4 * i] = -dt / gyroScale[i];
        by.gyroScale[4 * i] = ((gyroBias[i] - rate[i]) * dt) / gyroScale[i] ** 2;
        covariance[4 * i] = gyroNoise ** 2 * Math.abs(dt);
      }
    },
  });
}
