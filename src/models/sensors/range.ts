import { checkOptions, type KeySet } from "../../core/checks.js";
import { multiply } from "../../linalg/dense.js";
import { dot } from "../../linalg/vectors.js";
import type { SensorModel, Values } from "../model.js";
import { type Parameter, checkParameter } from "../parameter.js";
import { geometryOf } from "../geometry.js";
import { gnssSensor } from "./gnss.js";
import { type SensorOptions, sensorKeysWithout } from "./options.js";

/** The options of `rangeSensor`. */
export interface RangeOptions extends Omit<SensorOptions, "mounting"> {
  /** Measured = true + bias, in metres. Default: 0. */
  bias?: Parameter;
}

export const RANGE_KEYS: KeySet<RangeOptions> = { ...sensorKeysWithout("mounting"), bias: true };

/** The distance in metres from a point on the body to a beacon, whose position each measurement gives as `landmark`. */
export function rangeSensor(
  options: RangeOptions = {},
): SensorModel<"attitude" | "position", "leverArm" | "bias", "landmark"> {
  checkOptions(options, RANGE_KEYS, "rangeSensor");
  const { name = "range", bias = 0, delay } = options;
  const { dimension, angles } = geometryOf(options.dimension);
  // Its residual against the beacon's position is the vector from the beacon to the point.
  const point = gnssSensor({ name, delay, dimension, leverArm: options.leverArm });
  const [away, attitude, position, leverArm] = [dimension, 9, 9, 9].map((length) => new Float64Array(length));
  const byPoint = { attitude, position, leverArm };
  const distance = (values: Values): number => {
    point.residual(values, values.landmark, away);
    return Math.sqrt(dot(away, away));
  };
  return {
    ...point,
    size: 1,
    landmark: { size: dimension },
    parameters: { ...point.parameters!, bias: checkParameter(bias, 1, `${name}.bias`) },
    residual: (values, measured, out) => void (out[0] = distance(values) + values.bias[0] - measured[0]),
    jacobians(values, _, out) {
      // At the beacon itself no direction is better than another, and the measurement says nothing.
      const length = distance(values) || Infinity;
      for (let i = 0; i < dimension; i++) out.landmark[i] = -(out.position[i] = away[i] / length);
      point.jacobians?.(values, values.landmark, byPoint);
      multiply(out.position, attitude, out.attitude, 1, dimension, angles);
      multiply(out.position, leverArm, out.leverArm, 1, dimension, dimension);
      out.bias[0] = 1;
    },
  };
}
