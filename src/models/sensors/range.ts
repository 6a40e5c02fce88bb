import { checkOptions, type KeySet } from "../../core/checks.js";
import { multiply } from "../../linalg/dense.js";
import type { SensorModel, Values } from "../model.js";
import { type Parameter, checkParameter } from "../parameter.js";
import { geometryOf } from "../geometry.js";
import { type SensorOptions, leverArmOf } from "./options.js";

/** The options of `rangeSensor`. */
export interface RangeOptions extends Omit<SensorOptions, "mounting"> {
  /** Measured = true + bias, in metres. Default: 0. */
  bias?: Parameter;
}

export const RANGE_KEYS: KeySet<RangeOptions> = {
  name: true,
  delay: true,
  dimension: true,
  leverArm: true,
  bias: true,
};

/** The distance in metres from a point on the body to a beacon, whose position each measurement gives as `landmark`. */
export function rangeSensor(
  options: RangeOptions = {},
): SensorModel<"attitude" | "position", "leverArm" | "bias", "landmark"> {
  checkOptions(options, RANGE_KEYS, "rangeSensor");
  const { name = "range", bias = 0, delay } = options;
  const geometry = geometryOf(options.dimension);
  const { dimension, angles } = geometry;
  const [arm, away, turning, rotation] = [dimension, dimension, 9, 9].map((length) => new Float64Array(length));
  const distance = ({
    attitude,
    position,
    leverArm,
    landmark,
  }: Values<"attitude" | "position" | "leverArm" | "landmark">): number => {
    geometry.rotate(attitude, leverArm, arm);
    let square = 0;
    for (let i = 0; i < dimension; i++) square += (away[i] = position[i] - landmark[i] + arm[i]) ** 2;
    return Math.sqrt(square);
  };
  return {
    name,
    delay,
    size: 1,
    reads: { attitude: geometry.rotation, position: dimension },
    landmark: { size: dimension },
    parameters: { leverArm: leverArmOf(options, geometry, name), bias: checkParameter(bias, 1, `${name}.bias`) },
    residual: (values, measured, out) => void (out[0] = distance(values) + values.bias[0] - measured[0]),
    jacobians(values, _, out) {
      // At the beacon itself no direction is better than another, and the measurement says nothing.
      const length = distance(values) || Infinity;
      for (let i = 0; i < dimension; i++) out.landmark[i] = -(out.position[i] = away[i] / length);
      geometry.turning(arm, turning);
      multiply(out.position, turning, out.attitude, 1, dimension, angles);
      geometry.matrix(values.attitude, rotation);
      multiply(out.position, rotation, out.leverArm, 1, dimension, dimension);
      out.bias[0] = 1;
    },
  };
}
