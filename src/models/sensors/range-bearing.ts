import { checkOptions } from "../../core/checks.js";
import { multiply } from "../../linalg/dense.js";
import { geometryOf, wrapAngle } from "../geometry.js";
import type { SensorModel } from "../model.js";
import { landmarkSensor } from "./landmark.js";
import { SENSOR_KEYS, type SensorOptions } from "./options.js";

/** In metres. Nearer to the sensor's z axis than this, a bearing has no meaningful derivative. */
const NEAREST = 1e-9;

/**
 * A landmark's range (m) and bearing (rad, counter-clockwise from the sensor's x axis); in 3-D also its elevation (rad,
 * towards the sensor's z axis).
 */
export function rangeBearingSensor(
  options: SensorOptions = {},
): SensorModel<"attitude" | "position", "leverArm" | "mounting", "landmark"> {
  checkOptions(options, SENSOR_KEYS, "rangeBearingSensor");
  const cartesian = landmarkSensor({ ...options, name: options.name ?? "range-bearing" });
  const { dimension: size } = geometryOf(options.dimension);
  const [point, zero, byPoint, block] = [3, 3, size * size, 9].map((length) => new Float64Array(length));
  return {
    ...cartesian,
    landmark: {
      size,
      locate(values, [range, bearing, elevation = 0]) {
        const level = range * Math.cos(elevation);
        const seen = Float64Array.of(level * Math.cos(bearing), level * Math.sin(bearing), range * Math.sin(elevation));
        cartesian.landmark?.locate?.(values, seen.subarray(0, size));
      },
    },
    residual(values, measured, out) {
      cartesian.residual(values, zero, point);
      const level = Math.hypot(point[0], point[1]);
      out[0] = Math.hypot(level, point[2]) - measured[0];
      out[1] = wrapAngle(Math.atan2(point[1], point[0]) - measured[1]);
      if (size === 3) out[2] = Math.atan2(point[2], level) - measured[2];
    },
    jacobians(values, _, out) {
      cartesian.residual(values, zero, point);
      const level = Math.max(Math.hypot(point[0], point[1]), NEAREST);
      const range = Math.hypot(level, point[2]);
      for (let j = 0; j < size; j++) {
        byPoint[j] = point[j] / range;
        if (size === 3) byPoint[6 + j] = (j < 2 ? (-point[j] * point[2]) / level : level) / range ** 2;
      }
      byPoint[size] = -point[1] / level ** 2;
      byPoint[size + 1] = point[0] / level ** 2;
      cartesian.jacobians?.(values, zero, out);
      for (const jacobian of Object.values(out)) {
        block.set(jacobian);
        multiply(byPoint, block, jacobian, size, size, jacobian.length / size);
      }
    },
  };
}
