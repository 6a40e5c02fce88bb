import { gamma1Inverse } from "../../lie/kernels/gamma.js";
import { quaternionConjugate, quaternionLog, quaternionProduct } from "../../lie/quaternion.js";
import type { SensorModel, Values } from "../model.js";
import { geometryOf } from "../geometry.js";
import { type MountedSensorOptions, SensorFrame, mountParameters, poseShapes } from "./sensor-frame.js";

type Part = "attitude" | "position";
type Name = "leverArm" | "mounting";

/**
 * The sensor's pose in the world, as from motion capture or a map. A value is (qw, qx, qy, qz, x, y, z), or (yaw, x, y)
 * in 2-D. Its noise is on the rotation (rad), then on the position (m), both in world axes.
 */
export function poseSensor(options: MountedSensorOptions = {}): SensorModel<Part, Name> {
  const { name = "pose", delay } = options;
  const { dimension, angles } = geometryOf(options.dimension);
  const [size, rotationSize] = [angles + dimension, dimension === 2 ? 1 : 4];
  const frame = new SensorFrame(dimension);
  const [turn, error, logJacobian, byTurn, byShift] = [3, 4, 9, 3 * size, 3 * size].map((n) => new Float64Array(n));
  for (let i = 0; i < dimension; i++) byShift[3 * (angles + i) + i] = 1;

  /** turn = Log(R·Z⁻¹). */
  const compare = ({ attitude, position, leverArm, mounting }: Values<Part | Name>, measured: Float64Array): void => {
    frame.set(attitude, position, leverArm, mounting);
    frame.readRotation(measured, error);
    quaternionConjugate(error, error);
    quaternionProduct(frame.quaternion, error, error);
    quaternionLog(error, turn);
  };
  return {
    name,
    delay,
    size,
    valueSize: rotationSize + dimension,
    reads: poseShapes(dimension),
    parameters: mountParameters(name, options),
    residual(values, measured, out) {
      compare(values, measured);
      for (let i = 0; i < angles; i++) out[i] = turn[3 - angles + i];
      for (let i = 0; i < dimension; i++) out[angles + i] = frame.position[i] - measured[rotationSize + i];
    },
    jacobians(values, measured, out) {
      compare(values, measured);
      gamma1Inverse(turn, logJacobian);
      for (let i = 0; i < 3 * angles; i++) byTurn[i] = logJacobian[9 - 3 * angles + i];
      frame.chain(byTurn, byShift, out.attitude, out.position, out.leverArm.fill(0), out.mounting.fill(0));
    },
  };
}
