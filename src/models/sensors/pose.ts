import { checkOptions } from "../../core/checks.js";
import { gamma1Inverse } from "../../lie/kernels/gamma.js";
import { quaternionConjugate, quaternionLog, quaternionProduct } from "../../lie/quaternion.js";
import type { SensorModel, Values } from "../model.js";
import { MeasuredPose } from "./measured-pose.js";
import { SENSOR_KEYS, type SensorOptions } from "./options.js";
import { SensorFrame, mountedSensor } from "./sensor-frame.js";

/**
 * The sensor's pose in the world, as from motion capture or a map. A value is (qw, qx, qy, qz, x, y, z), or (yaw, x, y)
 * in 2-D. Its noise is on the rotation (rad), then on the position (m), both in world axes.
 */
export function poseSensor(options: SensorOptions = {}): SensorModel<"attitude" | "position", "leverArm" | "mounting"> {
  checkOptions(options, SENSOR_KEYS, "poseSensor");
  const pose = new MeasuredPose(options.dimension);
  const { dimension, angles } = pose;
  const { size } = pose.sizes;
  const frame = new SensorFrame(dimension);
  const [turn, error, logJacobian, byTurn, byShift] = [3, 4, 9, 3 * size, 3 * size].map((n) => new Float64Array(n));
  for (let i = 0; i < dimension; i++) byShift[3 * (angles + i) + i] = 1;

  /** turn = Log(R·Z⁻¹). */
  const compare = ({ attitude, position, leverArm, mounting }: Values, measured: Float64Array): void => {
    frame.set(attitude, position, leverArm, mounting);
    pose.readRotation(measured, error);
    quaternionConjugate(error, error);
    quaternionProduct(frame.quaternion, error, error);
    quaternionLog(error, turn);
  };
  return {
    ...mountedSensor("pose", options),
    ...pose.sizes,
    residual(values, measured, out) {
      compare(values, measured);
      pose.writeResidual(turn, frame.position, measured, out);
    },
    jacobians(values, measured, out) {
      compare(values, measured);
      gamma1Inverse(turn, logJacobian);
      for (let i = 0; i < 3 * angles; i++) byTurn[i] = logJacobian[9 - 3 * angles + i];
      frame.chain(byTurn, byShift, out.attitude, out.position, out.leverArm.fill(0), out.mounting.fill(0));
    },
  };
}
