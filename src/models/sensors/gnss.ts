import { setDiagonal } from "../blocks.js";
import type { SensorModel } from "../model.js";
import { geometryOf } from "../geometry.js";
import { type DimensionOption, type LeverArmOption, type SensorOptions, leverArmOf } from "./options.js";

export interface GnssOptions extends SensorOptions, DimensionOption, LeverArmOption {}

/** The position of a point on the body, in world axes and metres: p + R·leverArm. */
export function gnssSensor(options: GnssOptions = {}): SensorModel<"attitude" | "position", "leverArm"> {
  const { name = "gnss", delay } = options;
  const geometry = geometryOf(options.dimension);
  const size = geometry.dimension;
  const arm = new Float64Array(size);
  return {
    name,
    delay,
    size,
    reads: { attitude: geometry.rotation, position: size },
    parameters: { leverArm: leverArmOf(options, geometry, name) },
    residual({ attitude, position, leverArm }, measured, out) {
      geometry.rotate(attitude, leverArm, arm);
      for (let i = 0; i < size; i++) out[i] = position[i] - measured[i] + arm[i];
    },
    jacobians({ attitude, leverArm }, _, out) {
      geometry.rotate(attitude, leverArm, arm);
      geometry.turning(arm, out.attitude);
      setDiagonal(1, out.position, size);
      geometry.matrix(attitude, out.leverArm);
    },
  };
}
