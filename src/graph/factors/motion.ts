// An interval of motion between two states, integrated once from a nearby state x̄ with parameters b̄. For a
// group-affine model the error moves linearly in the exponent, so with ξ = Log(x̄⁻¹·x)
//
//   end(x, b) = end(x̄, b̄)·Exp(F·ξ)·Exp(B·(b − b̄))
//
// is exact in the pose and right to first order in the parameters. For an IMU with x̄ the identity, that is
// preintegration on SE_2(3). F, B, the residual Log(end⁻¹·next) and its noise are all in left-invariant coordinates.
import { EstimationError } from "../../core/errors.js";
import type { GroupKernel } from "../../lie/kernel.js";
import { cholesky, multiply } from "../../linalg/dense.js";
import { transformLeading } from "../../linalg/symmetric.js";
import type { Steps } from "../../models/binding/steps.js";
import { Whitener } from "../../models/noise.js";
import type { JacobianBuffers } from "../../solver/model/cost.js";
import type { Factor } from "../factor.js";
import type { AnyVariable } from "../variable.js";
import type { Integrator } from "./integrator.js";
import { StateView, checkSameSpace } from "./state-view.js";

/** The interval is integrated again when the parameters' correction turns its end by this many radians, */
const FAR_CORRECTION = 2e-3;
/** or moves it by this share of how far it goes, or when its start has turned by this many radians. */
const FAR_SHARE = 0.01;
const FAR_TURN = 0.3;

/** What the factors of one model and layout share. */
export class MotionWorkspace {
  readonly kernel: GroupKernel;
  /** The tangent sizes of the group and of the whole state, and how far the parts' storage is behind their tangent. */
  readonly g: number;
  readonly n: number;
  readonly skip: number;
  readonly x: Float64Array;
  // Group elements:
  readonly predicted: Float64Array;
  readonly step: Float64Array;
  // Tangents: F·ξ, B·(b − b̄), and the residual.
  readonly moved: Float64Array;
  readonly correction: Float64Array;
  readonly error: Float64Array;
  // g × g:
  readonly first: Float64Array;
  readonly second: Float64Array;
  readonly third: Float64Array;
  /** g × n, and a factor's size × n. */
  readonly inner: Float64Array;
  readonly whole: Float64Array;

  /** @param integrator For integrating again; no one else may be in the middle of using it. */
  constructor(
    readonly integrator: Integrator,
    size: number,
  ) {
    const kernel = (this.kernel = integrator.motion.group.kernel);
    const g = (this.g = kernel.tangentSize);
    const n = (this.n = integrator.layout.tangentSize);
    const arrays = (...lengths: number[]): Float64Array[] => lengths.map((length) => new Float64Array(length));
    this.skip = kernel.ambientSize - g;
    [this.x, this.predicted, this.step] = arrays(n + this.skip, kernel.ambientSize, kernel.ambientSize);
    [this.moved, this.correction, this.error] = arrays(g, g, g);
    [this.first, this.second, this.third] = arrays(g * g, g * g, g * g);
    [this.inner, this.whole] = arrays(g * n, size * n);
  }
}

export class MotionFactor implements Factor {
  readonly variables: readonly AnyVariable[];
  readonly size: number;
  /** x̄ with b̄, and where they lead. */
  readonly start: Float64Array;
  readonly end: Float64Array;
  /** size × n: the rows [F B], then those of the state's own parts. */
  readonly transition: Float64Array;
  readonly noise: Whitener;
  private readonly view: StateView;

  /**
   * @param integrated Holds `steps`, integrated.
   * @param floor Variances that are added to the noise, which may be singular without them.
   */
  constructor(
    private readonly workspace: MotionWorkspace,
    readonly steps: Steps,
    [from, to, parameters]: [AnyVariable, AnyVariable, AnyVariable | undefined],
    integrated: Integrator,
    readonly floor?: Float64Array,
  ) {
    checkSameSpace(from, to);
    this.view = StateView.of(from, parameters, integrated.motion);
    this.variables = parameters ? [from, to, parameters] : [from, to];
    this.size = from.tangentSize;
    this.start = integrated.start.slice();
    this.end = integrated.start.slice();
    this.transition = new Float64Array(this.size * integrated.layout.tangentSize);
    this.noise = new Whitener(this.size, new Float64Array(this.size ** 2));
    this.takeMotion(integrated);
    this.takeNoise(integrated);
  }

  get name(): string {
    return `motion from ${this.variables[0].name} to ${this.variables[1].name}`;
  }

  evaluate(values: readonly Float64Array[], residual: Float64Array, jacobians?: JacobianBuffers): boolean {
    const { workspace, size, transition, start, end } = this;
    const { integrator, kernel, g, n, skip, predicted, step, moved, correction, error } = workspace;
    const x = this.view.join(values[0], values.at(2), workspace.x);
    if (!integrator.motion.groupAffine && x.some((value, i) => value !== start[i])) {
      integrator.run(x, this.steps);
      this.takeMotion(integrator);
    }
    this.findOffsets(x);
    kernel.exp(moved, step);
    kernel.compose(end, step, predicted);
    kernel.exp(correction, step);
    kernel.compose(predicted, step, predicted);
    kernel.inverse(predicted, predicted);
    kernel.compose(predicted, values[1], predicted);
    kernel.log(predicted, error);
    residual.set(error);
    for (let i = g; i < size; i++) {
      let sum = values[1][skip + i] - end[skip + i];
      for (let j = g; j < n; j++) sum -= transition[i * n + j] * (x[skip + j] - start[skip + j]);
      residual[i] = sum;
    }
    this.noise.whiten(residual, 1);
    if (jacobians) this.fillJacobians(values, jacobians);
    return true;
  }

  refresh(values: readonly Float64Array[]): boolean {
    const { workspace, start, end } = this;
    const { integrator, kernel, moved, correction } = workspace;
    const x = this.view.join(values[0], values.at(2), workspace.x);
    this.findOffsets(x);
    const isFar = kernel.blocks.some(({ kind, offset, tangentOffset, tangentSize }) => {
      let turned = 0;
      let corrected = 0;
      let covered = 0;
      for (let i = 0; i < tangentSize; i++) {
        turned += moved[tangentOffset + i] ** 2;
        corrected += correction[tangentOffset + i] ** 2;
        covered += (end[offset + i] - start[offset + i]) ** 2;
      }
      if (kind !== "vector") return corrected > FAR_CORRECTION ** 2 || turned > FAR_TURN ** 2;
      const variance = this.noise.root[tangentOffset * (this.size + 1)] ** 2;
      return corrected > FAR_SHARE ** 2 * covered && corrected * FAR_SHARE ** 2 > variance;
    });
    if (!isFar) return false;
    integrator.run(x, this.steps);
    this.takeMotion(integrator);
    this.takeNoise(integrator);
    return true;
  }

  /** Sets the workspace's `moved` and `correction`. */
  private findOffsets(x: Float64Array): void {
    const { kernel, g, n, skip, step, moved, correction, error: offset } = this.workspace;
    const { start, transition } = this;
    kernel.inverse(start, step);
    kernel.compose(step, x, step);
    kernel.log(step, offset);
    for (let i = 0; i < g; i++) {
      let byPose = 0;
      let byParameters = 0;
      for (let j = 0; j < g; j++) byPose += transition[i * n + j] * offset[j];
      for (let j = g; j < n; j++) byParameters += transition[i * n + j] * (x[skip + j] - start[skip + j]);
      moved[i] = byPose;
      correction[i] = byParameters;
    }
  }

  /** With β = B·(b − b̄): dr = Jᵣ⁻¹(r)·dξ_next − Jₗ⁻¹(r)·Ad(Exp(−β))·(F·dξ + Jₗ(β)·B·db). */
  private fillJacobians(values: readonly Float64Array[], jacobians: JacobianBuffers): void {
    const { size, transition, noise } = this;
    const { kernel, g, n, step, correction, error, first, second, third, inner, whole } = this.workspace;

    kernel.leftInvariantFromWorldAxes(values[0], first);
    kernel.leftJacobian(correction, second);
    inner.fill(0);
    for (let i = 0; i < g; i++) {
      for (let k = 0; k < g; k++) {
        const byPose = transition[i * n + k];
        if (byPose !== 0) for (let j = 0; j < g; j++) inner[i * n + j] -= byPose * first[k * g + j];
        const byParameters = second[i * g + k];
        if (byParameters !== 0) for (let j = g; j < n; j++) inner[i * n + j] -= byParameters * transition[k * n + j];
      }
    }
    kernel.inverse(step, step);
    kernel.adjoint(step, second);
    kernel.leftJacobianInverse(error, first);
    multiply(first, second, third, g, g, g);
    multiply(third, inner, whole, g, g, n);
    for (let at = g * n; at < size * n; at++) whole[at] = -transition[at];
    noise.whiten(whole, n);
    this.view.scatter(whole, size, jacobians[0], jacobians.at(2)?.fill(0));

    const byNext = jacobians[1];
    if (!byNext) return;
    for (let i = 0; i < g; i++) error[i] = -error[i];
    kernel.leftJacobianInverse(error, first);
    kernel.leftInvariantFromWorldAxes(values[1], second);
    multiply(first, second, third, g, g, g);
    byNext.fill(0);
    for (let i = 0; i < g; i++) for (let j = 0; j < g; j++) byNext[i * size + j] = third[i * g + j];
    for (let i = g; i < size; i++) byNext[i * size + i] = 1;
    noise.whiten(byNext, size);
  }

  private takeMotion({ start, end, transition }: Integrator): void {
    const { kernel, g, n, first: axes, inner: turned } = this.workspace;
    this.start.set(start);
    this.end.set(end.mean);
    this.transition.set(transition.subarray(0, this.size * n));
    kernel.leftInvariantFromWorldAxes(end.mean, axes);
    multiply(axes, transition, turned, g, g, n);
    kernel.worldAxesFromLeftInvariant(start, axes);
    for (let i = 0; i < g; i++) {
      for (let j = 0; j < g; j++) {
        let sum = 0;
        for (let k = 0; k < g; k++) sum += turned[i * n + k] * axes[k * g + j];
        this.transition[i * n + j] = sum;
      }
      for (let j = g; j < n; j++) this.transition[i * n + j] = turned[i * n + j];
    }
  }

  private takeNoise({ end, layout }: Integrator): void {
    const { size, floor } = this;
    const { root } = this.noise;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) root[i * size + j] = end.covariance[i * layout.tangentSize + j];
      if (floor) root[i * size + i] += floor[i];
    }
    const { kernel, first: axes } = this.workspace;
    kernel.leftInvariantFromWorldAxes(end.mean, axes);
    transformLeading(root, size, axes, kernel.tangentSize);
    if (cholesky(root, size)) return;
    const advice =
      "Each part of a state needs process noise; one that never changes belongs in a variable of parameters";
    throw new EstimationError(
      "evaluation-failed",
      `The noise of the ${this.name} is singular or not finite. ${advice}.`,
    );
  }
}
