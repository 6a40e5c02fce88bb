import { checkOptions, type KeySet } from "../../core/checks.js";
import type { SensorModel } from "../model.js";
import { type Parameter, checkParameter } from "../parameter.js";
import { geometryOf, wrapAngle } from "../geometry.js";
import { type SensorOptions, mountingOf, sensorKeysWithout } from "./options.js";
import { SensorFrame } from "./sensor-frame.js";

/** The options of `headingSensor`. */
export interface HeadingOptions extends Omit<SensorOptions, "leverArm"> {
  /** Measured yaw = true + bias, in radians, as from a compass's declination. Default: 0. */
  bias?: Parameter;
}

export const HEADING_KEYS: KeySet<HeadingOptions> = { ...sensorKeysWithout("leverArm"), bias: true };

/** Below this squared horizontal length, the sensor's x axis is vertical and has no heading. */
const VERTICAL = 1e-12;

/** The yaw of a sensor's x axis, in radians counter-clockwise from the world's x (east). */
export function headingSensor(options: HeadingOptions = {}): SensorModel<"attitude", "mounting" | "bias"> {
  checkOptions(options, HEADING_KEYS, "headingSensor");
  const { name = "heading", bias = 0, delay } = options;
  const geometry = geometryOf(options.dimension);
  const frame = new SensorFrame(geometry.dimension);
  const [byTurn, zero, unused] = [0, 1, 2].map(() => new Float64Array(3));
  const { rotation: r } = frame;
  return {
    name,
    delay,
    size: 1,
    reads: { attitude: geometry.rotation },
    parameters: { mounting: mountingOf(options, geometry, name), bias: checkParameter(bias, 1, `${name}.bias`) },
    residual({ attitude, mounting, bias }, measured, out) {
      frame.set(attitude, zero, zero, mounting);
      out[0] = wrapAngle(Math.atan2(r[3], r[0]) + bias[0] - measured[0]);
    },
    jacobians({ attitude, mounting }, _, out) {
      frame.set(attitude, zero, zero, mounting);
      const slope = -r[6] / Math.max(r[0] ** 2 + r[3] ** 2, VERTICAL);
      byTurn[0] = slope * r[0];
      byTurn[1] = slope * r[3];
      byTurn[2] = out.bias[0] = 1;
      frame.chain(byTurn, zero, out.attitude, unused, unused, out.mounting.fill(0));
    },
  };
}
