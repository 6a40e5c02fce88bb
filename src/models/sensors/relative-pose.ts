import { SO3 } from "../../lie/groups/so3.js";
import { quaternionConjugate, quaternionLog, quaternionProduct } from "../../lie/quaternion.js";
import { multiplyByTransposed } from "../../linalg/symmetric.js";
import type { SensorModel, Values } from "../model.js";
import { type MountedSensorOptions, SensorFrame, mountParameters, poseShapes } from "./sensor-frame.js";

type Part = "attitude" | "position";
type Name = "leverArm" | "mounting";
type Link = "previousAttitude" | "previousPosition";

/**
 * The sensor's pose in the frame that it had at its previous measurement, as from visual or lidar odometry. A value is
 * (qw, qx, qy, qz, x, y, z), or (yaw, x, y) in 2-D. Its noise is on the rotation (rad, in the later frame's axes), then
 * on the translation (m, in the earlier frame's). Its default name is "relative-pose".
 */
export function relativePoseSensor(options: MountedSensorOptions = {}): SensorModel<Part, Name, Link> {
  const { name = "relative-pose", dimension = 3, delay } = options;
  const [angles, rotationSize] = dimension === 2 ? [1, 1] : [3, 4];
  const size = angles + dimension;
  const [earlier, later] = [0, 1].map(() => new SensorFrame(dimension));
  const [turn, moved] = [0, 1].map(() => new Float64Array(3));
  const [error, inverse] = [0, 1].map(() => new Float64Array(4));
  const [logJacobian, turnJacobian] = [0, 1].map(() => new Float64Array(9));
  const [byTurn, byShift] = [0, 1].map(() => new Float64Array(3 * size));

  /** turn = Log(Z⁻¹·Rₐ⁻¹·R_b), moved = Rₐᵀ·(p_b − pₐ). */
  const compare = (values: Values<Part | Name | Link>, measured: Float64Array): void => {
    earlier.set(values.previousAttitude, values.previousPosition, values.leverArm, values.mounting);
    later.set(values.attitude, values.position, values.leverArm, values.mounting);
    earlier.see(later.position, moved);
    later.readRotation(measured, error);
    quaternionProduct(earlier.quaternion, error, error);
    quaternionConjugate(error, inverse);
    quaternionProduct(inverse, later.quaternion, error);
    quaternionLog(error, turn);
  };

  return {
    name,
    delay,
    size,
    valueSize: rotationSize + dimension,
    reads: poseShapes(dimension),
    previous: { previousAttitude: "attitude", previousPosition: "position" },
    parameters: mountParameters(name, options),
    residual(values, measured, out) {
      compare(values, measured);
      for (let i = 0; i < angles; i++) out[i] = turn[3 - angles + i];
      for (let i = 0; i < dimension; i++) out[angles + i] = moved[i] - measured[rotationSize + i];
    },
    jacobians(values, measured, out) {
      compare(values, measured);
      // The turn changes by Jᵣ⁻¹·R_bᵀ·(δθ_b − δθₐ).
      for (let i = 0; i < 3; i++) turn[i] = -turn[i];
      SO3.kernel.leftJacobianInverse(turn, logJacobian);
      multiplyByTransposed(logJacobian, later.rotation, turnJacobian, 3, 3, 3);
      for (let i = 0; i < 3 * angles; i++) byTurn[i] = -turnJacobian[9 - 3 * angles + i];
      earlier.seeJacobians(moved, byTurn, byShift, angles);
      earlier.chain(
        byTurn,
        byShift,
        out.previousAttitude,
        out.previousPosition,
        out.leverArm.fill(0),
        out.mounting.fill(0),
      );
      for (let i = 0; i < byTurn.length; i++) [byTurn[i], byShift[i]] = [i < 3 * angles ? -byTurn[i] : 0, -byShift[i]];
      later.chain(byTurn, byShift, out.attitude, out.position, out.leverArm, out.mounting);
    },
  };
}
