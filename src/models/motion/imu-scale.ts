import type { SE23 } from "../../lie/groups/pose.js";
import type { JacobianBlocks, MotionModel, Values } from "../model.js";
import { type Parameter, checkPositiveParameter } from "../parameter.js";
import type { ImuPart } from "./imu-step.js";

/** Each triad: its scale, its bias, and where it is in the input. */
const TRIADS = [
  ["gyroScale", "gyroBias", 0],
  ["accelScale", "accelBias", 3],
] as const;

export interface ImuScales {
  /** For each axis, measured = gyroScale × true + bias. Default: [1, 1, 1]. */
  gyroScale?: Parameter;
  /** For each axis, measured = accelScale × true + bias. Default: [1, 1, 1]. */
  accelScale?: Parameter;
}

/** The IMU's model behind scale factors. It is a wrapper so that an IMU without them pays nothing. */
export function withScales(imu: MotionModel<SE23, ImuPart>, scales: ImuScales): MotionModel<SE23, ImuPart> {
  const triads = TRIADS.filter(([scale]) => scales[scale] !== undefined);
  if (!triads.length) return imu;
  const withScalesOf = (part: ImuPart): string[] => {
    const names = imu.dependencies?.[part] ?? [];
    return [...names, ...triads.filter(([, bias]) => names.includes(bias)).map(([scale]) => scale)];
  };
  const added = triads.map(([name]) => [name, checkPositiveParameter(scales[name] ?? 0, 3, `motion.${name}`)] as const);
  const unscaled = new Float64Array(imu.inputSize);

  // With true = (measured − bias)/scale, the unscaled model's derivative by the bias is minus that by the true value.
  const rescale = (blocks: JacobianBlocks, values: Values, input: Float64Array): void => {
    for (const [scale, bias, at] of triads) {
      for (let i = 0; blocks[bias] && i < 9; i++) {
        const factor = values[scale][i % 3];
        blocks[bias][i] /= factor;
        blocks[scale][i] = (blocks[bias][i] * (input[at + (i % 3)] - values[bias][i % 3])) / factor;
      }
    }
  };
  return {
    ...imu,
    parameters: { ...imu.parameters, ...Object.fromEntries(added) },
    positive: triads.map(([scale]) => scale),
    dependencies: {
      attitude: withScalesOf("attitude"),
      velocity: withScalesOf("velocity"),
      position: withScalesOf("position"),
    },
    step(values, input, dt, linearization) {
      unscaled.set(input);
      for (const [scale, bias, at] of triads) {
        const [factors, biases] = [values[scale], values[bias]];
        for (let i = 0; i < 3; i++) unscaled[at + i] = (input[at + i] - biases[i]) / factors[i] + biases[i];
      }
      imu.step(values, unscaled, dt, linearization);
      if (linearization) for (const part of imu.parts) rescale(linearization.jacobians[part], values, input);
    },
  };
}
