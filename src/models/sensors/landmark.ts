import { checkOptions } from "../../core/checks.js";
import { geometryOf } from "../geometry.js";
import type { SensorModel } from "../model.js";
import { SENSOR_KEYS, type SensorOptions } from "./options.js";
import { SensorFrame, mountedSensor } from "./sensor-frame.js";

/** A landmark's position in the sensor's frame, in metres. */
export function landmarkSensor(
  options: SensorOptions = {},
): SensorModel<"attitude" | "position", "leverArm" | "mounting", "landmark"> {
  checkOptions(options, SENSOR_KEYS, "landmarkSensor");
  const { dimension } = geometryOf(options.dimension);
  const frame = new SensorFrame(dimension);
  const seen = new Float64Array(3);
  const [byTurn, byShift] = [0, 1].map(() => new Float64Array(3 * dimension));
  return {
    ...mountedSensor("landmark", options),
    size: dimension,
    landmark: {
      size: dimension,
      locate({ attitude, position, leverArm, mounting, landmark }, measured) {
        frame.set(attitude, position, leverArm, mounting);
        for (let i = 0; i < dimension; i++) {
          landmark[i] = measured.reduce((sum, value, j) => sum + frame.rotation[3 * i + j] * value, frame.position[i]);
        }
      },
    },
    residual({ attitude, position, leverArm, mounting, landmark }, measured, out) {
      frame.set(attitude, position, leverArm, mounting);
      frame.see(landmark, seen);
      for (let i = 0; i < dimension; i++) out[i] = seen[i] - measured[i];
    },
    jacobians({ attitude, position, leverArm, mounting, landmark }, _, out) {
      frame.set(attitude, position, leverArm, mounting);
      frame.see(landmark, seen);
      frame.seeJacobians(seen, byTurn, byShift, 0);
      frame.chain(byTurn, byShift, out.attitude, out.position, out.leverArm.fill(0), out.mounting.fill(0));
      for (let i = 0; i < out.landmark.length; i++) out.landmark[i] = -out.position[i];
    },
  };
}
