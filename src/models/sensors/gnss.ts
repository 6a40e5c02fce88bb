import { checkOptions, type KeySet } from "../../core/checks.js";
import { setIdentity } from "../../linalg/dense.js";
import type { SensorModel } from "../model.js";
import { geometryOf } from "../geometry.js";
import { type SensorOptions, leverArmOf } from "./options.js";

/** The options of `gnssSensor`. */
export type GnssOptions = Omit<SensorOptions, "mounting">;

export const GNSS_KEYS: KeySet<GnssOptions> = { name: true, delay: true, dimension: true, leverArm: true };

/** The position of a point on the body, in world axes and metres: p + R·leverArm. */
export function gnssSensor(options: GnssOptions = {}): SensorModel<"attitude" | "position", "leverArm"> {
  checkOptions(options, GNSS_KEYS, "gnssSensor");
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
      setIdentity(out.position, size);
      geometry.matrix(attitude, out.leverArm);
    },
  };
}
