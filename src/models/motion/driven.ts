// What wheels, odometry and a lone gyro share: the body moves by X' = X·Exp(increment), and the increment follows from
// the input and the parameters alone.
import type { GroupElement, LieGroup } from "../../lie/group.js";
import { multiply } from "../../linalg/dense.js";
import { multiplyByTransposed } from "../../linalg/symmetric.js";
import type { JacobianBlocks, MotionModel, StepLinearization, Values } from "../model.js";
import { type Parameter, nominalValue } from "../parameter.js";
import { type Geometry, geometryOf } from "../geometry.js";

export interface Drive<Name extends string> {
  parameters: Record<Name, Parameter>;
  positive: NoInfer<Name>[];
  inputSize: number;
  /** The turn and then the travel of a step, in body axes. */
  increment(parameters: Values<Name>, input: Float64Array, dt: number, out: Float64Array): void;
  /** The increment's derivatives by the parameters, and its whole covariance. Both keep what was last written. */
  linearize(
    parameters: Values<Name>,
    input: Float64Array,
    dt: number,
    jacobians: JacobianBlocks<Name>,
    covariance: Float64Array,
  ): void;
}

class DrivenStep {
  private readonly geometry: Geometry;
  private readonly names: string[];
  private readonly byParameter: Record<string, Float64Array> = {};
  private readonly pose: Float64Array;
  private readonly move: Float64Array;
  private readonly increment: Float64Array;
  private readonly travel: Float64Array;
  private readonly covariance: Float64Array;
  /** From an error of the increment to one of the new pose in `world-axes`. */
  private readonly gain: Float64Array;
  private readonly left: Float64Array;
  private readonly right: Float64Array;

  constructor(
    private readonly group: LieGroup<GroupElement>,
    private readonly drive: Drive<string>,
  ) {
    const { ambientSize, tangentSize: n, blocks } = group.kernel;
    this.geometry = geometryOf(blocks[0].kind === "rotation2" ? 2 : 3);
    this.names = Object.keys(drive.parameters);
    for (const name of this.names)
      this.byParameter[name] = new Float64Array(n * nominalValue(drive.parameters[name]).length);
    [this.pose, this.move, this.increment, this.travel] = [ambientSize, ambientSize, n, 3].map(
      (length) => new Float64Array(length),
    );
    [this.covariance, this.gain, this.left, this.right] = [0, 1, 2, 3].map(() => new Float64Array(n * n));
  }

  run(values: Values, input: Float64Array, dt: number, linearization: StepLinearization | undefined): void {
    const { pose, move, increment, travel } = this;
    const { kernel } = this.group;
    const { attitude, position } = values;
    this.drive.increment(values, input, dt, increment);
    kernel.exp(increment, move);
    // Composed at the origin, which leaves the travel in world axes.
    for (let i = 0; i < pose.length; i++) pose[i] = i < attitude.length ? attitude[i] : 0;
    kernel.compose(pose, move, pose);
    for (let i = 0; i < attitude.length; i++) attitude[i] = pose[i];
    for (let i = 0; position && i < position.length; i++) position[i] += travel[i] = pose[attitude.length + i];
    if (linearization) this.linearize(values, input, dt, linearization);
  }

  private linearize(values: Values, input: Float64Array, dt: number, { jacobians, noise }: StepLinearization): void {
    const { increment, gain, left, right, covariance, byParameter, geometry } = this;
    const { kernel, tangentSize: n } = this.group;
    const { attitude, position } = jacobians;
    this.drive.linearize(values, input, dt, byParameter, covariance);
    for (let i = 0; i < n; i++) increment[i] = -increment[i];
    kernel.leftJacobian(increment, right);
    kernel.worldAxesFromLeftInvariant(this.pose, left);
    multiply(left, right, gain, n, n, n);
    multiply(gain, covariance, left, n, n, n);
    multiplyByTransposed(left, gain, noise, n, n, n);
    if (position) geometry.turning(this.travel, position.attitude);
    for (const name of this.names) {
      const [turn, size] = [attitude[name], values[name].length];
      multiply(gain, byParameter[name], left, n, n, size);
      for (let i = 0; i < turn.length; i++) turn[i] = left[i];
      for (let i = turn.length; i < n * size; i++) position[name][i - turn.length] = left[i];
    }
  }
}

/** A motion on SE(2), SE(3) or SO(3). Its parts are `attitude` and, but for SO(3), `position`. */
export function drivenMotion<Element extends GroupElement, Name extends string>(
  group: LieGroup<Element>,
  drive: Drive<Name>,
): MotionModel<Element> {
  const { parameters, positive, inputSize } = drive;
  const names = Object.keys(parameters);
  const moves = group.kernel.blocks.length > 1;
  const kernel = new DrivenStep(group, drive);
  return {
    group,
    parts: moves ? ["attitude", "position"] : ["attitude"],
    parameters,
    positive,
    inputSize,
    groupAffine: true,
    dependencies: { attitude: names, ...(moves && { position: ["attitude", ...names] }) },
    step: (values, input, dt, linearization) => kernel.run(values, input, dt, linearization),
  };
}
