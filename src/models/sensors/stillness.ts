import { checkOptions, checkVector, type KeySet } from "../../core/checks.js";
import type { SensorModel } from "../model.js";
import { TurnedView, geometryOf } from "../geometry.js";

/** The options of `stillnessSensor`. */
export interface StillnessOptions {
  /** Default: "stillness". */
  name?: string;
  /** The Earth's rotation in world axes, in rad/s, if the motion model has it. Default: none. */
  earthRate?: ArrayLike<number>;
}

const STILLNESS_KEYS: KeySet<StillnessOptions> = { name: true, earthRate: true };

/**
 * An IMU at rest. The measured value is the gyro's mean reading, in rad/s. The residual, and so the noise, has six
 * components in body axes: the velocity Rᵀ·v in m/s, then gyroBias + Rᵀ·earthRate − reading.
 */
export function stillnessSensor(options: StillnessOptions = {}): SensorModel {
  checkOptions(options, STILLNESS_KEYS, "stillnessSensor");
  const { name = "stillness", earthRate = [0, 0, 0] } = options;
  checkVector(earthRate, 3, `${name}.earthRate`);
  const spin = Float64Array.from(earthRate);
  const [moving, turning] = [new TurnedView(geometryOf(3)), new TurnedView(geometryOf(3))];
  return {
    name,
    size: 6,
    valueSize: 3,
    blindToHeading: true,
    reads: { attitude: "rotation3", velocity: 3, "motion.gyroBias": 3 },
    residual({ attitude, velocity, "motion.gyroBias": bias }, measured, out) {
      out.set(moving.look(attitude, velocity));
      const rate = turning.look(attitude, spin);
      for (let i = 0; i < 3; i++) out[3 + i] = bias[i] + rate[i] - measured[i];
    },
    jacobians({ attitude, velocity }, _, out) {
      moving.look(attitude, velocity);
      turning.look(attitude, spin);
      moving.byTurn(out.attitude);
      turning.byTurn(out.attitude.subarray(9));
      out.velocity.set(moving.byVector);
      for (let i = 0; i < 3; i++) out["motion.gyroBias"][9 + 4 * i] = 1;
    },
  };
}
