import { checkChoice, checkOptions, type KeySet } from "../../core/checks.js";
import { quaternionToMatrix, rotateVector } from "../../lie/quaternion.js";
import { multiply } from "../../linalg/dense.js";
import type { SensorModel, Values } from "../model.js";
import { geometryOf, setNegativeSkew } from "../geometry.js";
import { type SensorOptions, isZero, leverArmOf } from "./options.js";

/** The options of `gnssVelocitySensor`. */
export interface GnssVelocityOptions extends Omit<SensorOptions, "dimension" | "mounting"> {
  /** "xy" for a receiver that gives no climb rate. Default: "xyz". */
  axes?: "xy" | "xyz";
}

export const GNSS_VELOCITY_KEYS: KeySet<GnssVelocityOptions> = { name: true, delay: true, leverArm: true, axes: true };

/** The velocity of a point on the body, in world axes and m/s: v + R·(ω × leverArm). */
export function gnssVelocitySensor(options: GnssVelocityOptions = {}): SensorModel {
  checkOptions(options, GNSS_VELOCITY_KEYS, "gnssVelocitySensor");
  const { name = "gnss-velocity", axes = "xyz", delay } = options;
  checkChoice(axes, ["xy", "xyz"], `${name}.axes`);
  const size = axes.length;
  const leverArm = leverArmOf(options, geometryOf(3), name);
  const turns = !isZero(leverArm);
  const [swing, rotation, skew] = [3, 9, 9].map((length) => new Float64Array(length));
  const findSwing = ({ attitude, angularRate, leverArm }: Values): void => {
    setNegativeSkew(leverArm, skew);
    multiply(skew, angularRate, swing, 3, 3, 1);
    rotateVector(attitude, swing, swing);
  };
  return {
    name,
    delay,
    size,
    reads: { attitude: "rotation3", velocity: 3, ...(turns && { angularRate: 3 }) },
    parameters: { leverArm },
    residual(values, measured, out) {
      if (turns) findSwing(values);
      for (let i = 0; i < size; i++) out[i] = values.velocity[i] + swing[i] - measured[i];
    },
    jacobians(values, _, out) {
      for (let i = 0; i < size; i++) out.velocity[4 * i] = 1;
      if (!turns) return;
      findSwing(values);
      quaternionToMatrix(values.attitude, rotation);
      multiply(rotation, skew, out.angularRate, size, 3, 3);
      setNegativeSkew(values.angularRate, skew);
      multiply(rotation, skew, out.leverArm, size, 3, 3);
      setNegativeSkew(swing, skew);
      for (let i = 0; i < 3 * size; i++) {
        out.leverArm[i] *= -1;
        out.attitude[i] = skew[i];
      }
    },
  };
}
