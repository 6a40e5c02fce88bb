import { checkNonNegative, checkOptions, checkVector, type KeySet, keysOf, withDefaults } from "../../core/checks.js";
import { normalGravity } from "../../geodesy/gravity.js";
import { SE23 } from "../../lie/groups/pose.js";
import type { MotionModel } from "../model.js";
import { type Numbers, checkParameter } from "../parameter.js";
import { BIAS_SIGMAS, IMU_NOISE } from "./defaults.js";
import { EarthStep } from "./earth-step.js";
import { type ImuScales, withScales } from "./imu-scale.js";
import { type ImuParameter, type ImuPart, ImuStep } from "./imu-step.js";

/** The options of `imuMotion`. The defaults suit a consumer MEMS IMU on a vehicle that vibrates. */
export interface ImuOptions extends ImuScales {
  /** White noise density in rad/s/√Hz. Default: 1e-3. */
  gyroNoise?: number;
  /** White noise density in m/s²/√Hz. Default: 2e-2. */
  accelNoise?: number;
  /** The bias's random walk in rad/s²/√Hz. Default: 1e-5. */
  gyroBiasWalk?: Numbers;
  /** The bias's random walk in m/s³/√Hz. Default: 1e-3. */
  accelBiasWalk?: Numbers;
  /** The bias at the start in rad/s, in body axes: measured = true + bias. Default: 0. */
  gyroBias?: ArrayLike<number>;
  /** The bias at the start in m/s², in body axes. Default: 0. */
  accelBias?: ArrayLike<number>;
  /** The uncertainty of `gyroBias`. Default: 0.005. */
  gyroBiasSigma?: Numbers;
  /** The uncertainty of `accelBias`. Default: 0.2. */
  accelBiasSigma?: Numbers;
  /** In m/s², along the world's −z. Default: 9.80665, or normal gravity at `earthOrigin`. */
  gravity?: number;
  /**
   * The world's origin: latitude and longitude in degrees, and height in metres. With it the Earth turns, and gravity
   * follows the ellipsoid; the world's axes stay the east, north and up of this place. Default: a flat Earth at rest.
   */
  earthOrigin?: ArrayLike<number>;
}

const DEFAULTS = { ...IMU_NOISE, gyroBias: [0, 0, 0], accelBias: [0, 0, 0], ...BIAS_SIGMAS };
export const IMU_KEYS: KeySet<ImuOptions> = {
  ...keysOf(DEFAULTS),
  gyroScale: true,
  accelScale: true,
  gravity: true,
  earthOrigin: true,
};

/**
 * A body that carries an IMU. The input is the angular rate (rad/s), then the specific force (m/s²,
 * +g upward at rest), both in body axes. The biases are the state's parts `motion.gyroBias` and `motion.accelBias`.
 */
export function imuMotion(options: ImuOptions = {}): MotionModel<SE23, "attitude" | "velocity" | "position"> {
  checkOptions(options, IMU_KEYS, "imuMotion");
  const { gyroNoise, accelNoise, ...biases } = withDefaults(options, DEFAULTS);
  const { gyroBias, gyroBiasSigma, gyroBiasWalk, accelBias, accelBiasSigma, accelBiasWalk } = biases;
  const origin = options.earthOrigin;
  if (origin) checkVector(origin, 3, "earthOrigin");
  const { gravity = origin ? normalGravity(origin[0], origin[2]) : 9.80665 } = options;
  for (const [name, value] of Object.entries({ gyroNoise, accelNoise, gravity })) checkNonNegative(value, name);
  const flat = new ImuStep(gravity, gyroNoise, accelNoise);
  const round = origin && new EarthStep(flat, origin, gravity);
  const pose: ImuPart[] = round ? ["attitude", "velocity", "position"] : [];
  const model: MotionModel<SE23, ImuPart, ImuParameter> = {
    group: SE23,
    parts: ["attitude", "velocity", "position"],
    inputSize: 6,
    groupAffine: true,
    parameters: {
      gyroBias: checkParameter({ value: gyroBias, sigma: gyroBiasSigma, walk: gyroBiasWalk }, 3, "gyroBias"),
      accelBias: checkParameter({ value: accelBias, sigma: accelBiasSigma, walk: accelBiasWalk }, 3, "accelBias"),
    },
    dependencies: {
      attitude: round ? ["attitude", "gyroBias"] : ["gyroBias"],
      velocity: [...pose, "attitude", "gyroBias", "accelBias"],
      position: [...pose, "attitude", "velocity", "gyroBias", "accelBias"],
    },
    step: round
      ? (values, input, dt, linearization) => round.run(values, input, dt, linearization)
      : (values, input, dt, linearization) => flat.run(values, input, dt, linearization),
  };
  return withScales(model, options);
}
