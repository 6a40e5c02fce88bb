import { quaternionToMatrix, rotateVector } from "../../lie/quaternion.js";
import type { SensorModel } from "../model.js";
import { type Parameter, checkParameter } from "../parameter.js";
import { setDiagonal3, setNegativeSkew } from "../blocks.js";

export interface GnssOptions {
  /** Default: "gnss". */
  name?: string;
  /** The antenna's position in the body frame, in metres. Default: the body's origin. */
  leverArm?: Parameter;
  /** Seconds by which the fixes' stamps are later than the motion's clock. Default: 0. */
  delay?: Parameter;
}

/** The position of a point on the body, in world axes and metres: p + R·leverArm. */
export function gnssSensor(options: GnssOptions = {}): SensorModel<"attitude" | "position", "leverArm"> {
  const { name = "gnss", leverArm = [0, 0, 0], delay } = options;
  const arm = new Float64Array(3);
  return {
    name,
    delay,
    size: 3,
    reads: { attitude: "rotation3", position: 3 },
    parameters: { leverArm: checkParameter(leverArm, 3, `${name}.leverArm`) },
    residual({ attitude, position, leverArm }, measured, out) {
      rotateVector(attitude, leverArm, arm);
      for (let i = 0; i < 3; i++) out[i] = position[i] - measured[i] + arm[i];
    },
    jacobians({ attitude, leverArm }, _, out) {
      rotateVector(attitude, leverArm, arm);
      setNegativeSkew(arm, out.attitude);
      setDiagonal3(1, out.position);
      quaternionToMatrix(attitude, out.leverArm);
    },
  };
}
