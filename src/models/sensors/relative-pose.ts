import { checkOptions } from "../../core/checks.js";
import { gamma1Inverse } from "../../lie/kernels/gamma.js";
import { quaternionConjugate, quaternionLog, quaternionProduct } from "../../lie/quaternion.js";
import { multiplyByTransposed } from "../../linalg/symmetric.js";
import type { SensorModel, Values } from "../model.js";
import { MeasuredPose } from "./measured-pose.js";
import { SENSOR_KEYS, type SensorOptions } from "./options.js";
import { SensorFrame, mountedSensor } from "./sensor-frame.js";

/**
 * The sensor's pose in the frame that it had at its previous measurement, as from visual or lidar odometry. A value is
 * (qw, qx, qy, qz, x, y, z), or (yaw, x, y) in 2-D. Its noise is on the rotation (rad, in the later frame's axes), then
 * on the translation (m, in the earlier frame's).
 */
export function relativePoseSensor(
  options: SensorOptions = {},
): SensorModel<"attitude" | "position", "leverArm" | "mounting", "previousAttitude" | "previousPosition"> {
  checkOptions(options, SENSOR_KEYS, "relativePoseSensor");
  const pose = new MeasuredPose(options.dimension);
  const { dimension, angles } = pose;
  const [earlier, later] = [0, 1].map(() => new SensorFrame(dimension));
  const [turn, moved] = [0, 1].map(() => new Float64Array(3));
  const [error, inverse] = [0, 1].map(() => new Float64Array(4));
  const [logJacobian, turnJacobian] = [0, 1].map(() => new Float64Array(9));
  const [byTurn, byShift] = [0, 1].map(() => new Float64Array(3 * pose.sizes.size));

  /** turn = Log(Z⁻¹·Rₐ⁻¹·R_b), moved = Rₐᵀ·(p_b − pₐ). */
  const compare = (values: Values, measured: Float64Array): void => {
    earlier.set(values.previousAttitude, values.previousPosition, values.leverArm, values.mounting);
    later.set(values.attitude, values.position, values.leverArm, values.mounting);
    earlier.see(later.position, moved);
    pose.readRotation(measured, error);
    quaternionProduct(earlier.quaternion, error, error);
    quaternionConjugate(error, inverse);
    quaternionProduct(inverse, later.quaternion, error);
    quaternionLog(error, turn);
  };

  return {
    ...mountedSensor("relative-pose", options),
    ...pose.sizes,
    previous: { previousAttitude: "attitude", previousPosition: "position" },
    residual(values, measured, out) {
      compare(values, measured);
      pose.writeResidual(turn, moved, measured, out);
    },
    jacobians(values, measured, out) {
      compare(values, measured);
      // The turn changes by Jᵣ⁻¹·R_bᵀ·(δθ_b − δθₐ).
      for (let i = 0; i < 3; i++) turn[i] = -turn[i];
      gamma1Inverse(turn, logJacobian);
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
