import { checkOptions, type KeySet } from "../../core/checks.js";
import { quaternionToMatrix, rotateVector } from "../../lie/quaternion.js";
import type { SensorModel } from "../model.js";
import { type Parameter, checkParameter } from "../parameter.js";
import { geometryOf } from "../geometry.js";
import { type SensorOptions, leverArmOf } from "./options.js";

/** The options of `heightSensor`. */
export interface HeightOptions extends Omit<SensorOptions, "dimension" | "mounting"> {
  /** What it reads at z = 0, in metres. Give it a `walk` for the weather or the tide. Default: 0. */
  bias?: Parameter;
}

export const HEIGHT_KEYS: KeySet<HeightOptions> = { name: true, delay: true, leverArm: true, bias: true };

/** The z of a point on the body plus a bias, in metres: a barometric height, or minus a depth. */
export function heightSensor(options: HeightOptions = {}): SensorModel<"attitude" | "position", "leverArm" | "bias"> {
  checkOptions(options, HEIGHT_KEYS, "heightSensor");
  const { name = "height", bias = 0, delay } = options;
  const [arm, rotation] = [3, 9].map((length) => new Float64Array(length));
  return {
    name,
    delay,
    size: 1,
    blindToHeading: true,
    reads: { attitude: "rotation3", position: 3 },
    parameters: { leverArm: leverArmOf(options, geometryOf(3), name), bias: checkParameter(bias, 1, `${name}.bias`) },
    residual({ attitude, position, leverArm, bias }, measured, out) {
      rotateVector(attitude, leverArm, arm);
      out[0] = position[2] - measured[0] + arm[2] + bias[0];
    },
    jacobians({ attitude, leverArm }, _, out) {
      rotateVector(attitude, leverArm, arm);
      quaternionToMatrix(attitude, rotation);
      out.attitude[0] = arm[1];
      out.attitude[1] = -arm[0];
      out.position[2] = out.bias[0] = 1;
      for (let i = 0; i < 3; i++) out.leverArm[i] = rotation[6 + i];
    },
  };
}
