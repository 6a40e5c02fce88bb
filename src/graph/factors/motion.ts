// An interval of motion between two states, integrated once from a nearby state x̄ with parameters b̄. For a
// group-affine model the error moves linearly in the exponent, so with ξ = Log(x̄⁻¹·x)
//
//   end(x, b) = end(x̄, b̄)·Exp(F·ξ)·Exp(B·(b − b̄))
//
// is exact in the pose and right to first order in the parameters. For an IMU with x̄ the identity, that is
// preintegration on SE_2(3). F, B, the residual Log(end⁻¹·next) and its noise are all in left-invariant coordinates.
import { EstimationError } from "../../core/errors.js";
import { cholesky, multiplyVector } from "../../linalg/dense.js";
import { transformLeading } from "../../linalg/symmetric.js";
import type { Steps } from "../../estimation/steps.js";
import { Whitener } from "../../models/noise.js";
import type { JacobianBuffers } from "../../solver/model/cost.js";
import type { Factor } from "../factor.js";
import type { BufferPool } from "../buffer-pool.js";
import type { AnyVariable } from "../variable.js";
import type { Integrator } from "./integrator.js";
import type { MotionWorkspace } from "./motion-workspace.js";
import { StateView, checkSameSpace } from "./state-view.js";

/** The interval is integrated again when the parameters' correction turns its end by this many radians, */
const FAR_CORRECTION = 2e-3;
/** or moves it by this share of how far it goes, or when its start has turned by this many radians. */
const FAR_SHARE = 0.01;
const FAR_TURN = 0.3;

export interface MotionSource {
  steps: Steps;
  /** Holds `steps`, integrated. */
  integrated: Integrator;
  /** Variances that are added to the noise, which may be singular without them. It keeps a copy. */
  floor?: Float64Array;
  pool?: BufferPool;
}

export class MotionFactor implements Factor {
  readonly variables: readonly AnyVariable[];
  readonly size: number;
  readonly steps: Steps;
  readonly floor: Float64Array;
  /** x̄ with b̄, and where they lead. */
  readonly start: Float64Array;
  readonly end: Float64Array;
  /** size × n: minus the rows [F B], then minus those of the state's own parts. */
  readonly slope: Float64Array;
  /** size × size: L⁻¹, for the noise L·Lᵀ. */
  readonly weights: Float64Array;
  /** The two states of the last evaluation, or NaN. */
  private readonly lastValues: Float64Array;
  /** There: B·(b − b̄), followed by how far the state's own parts move the end's; and the residual before whitening. */
  private readonly correction: Float64Array;
  private readonly error: Float64Array;
  /** All of those arrays. */
  private readonly numbers: Float64Array;
  private readonly view: StateView;
  /** Whether any values since the last `refresh` were far. */
  private hasStrayed = false;

  constructor(
    private readonly workspace: MotionWorkspace,
    [from, to, parameters]: [AnyVariable, AnyVariable, AnyVariable | undefined],
    { steps, integrated, floor, pool }: MotionSource,
  ) {
    checkSameSpace(from, to);
    this.view = StateView.of(from, parameters, integrated.motion);
    this.variables = parameters ? [from, to, parameters] : [from, to];
    this.steps = steps;
    const size = (this.size = from.tangentSize);
    const { n, x } = workspace;
    const length = 4 * x.length + size * (3 + n + size);
    const numbers = (this.numbers = pool?.take(length) ?? new Float64Array(length));
    let at = 0;
    this.floor = numbers.subarray(at, (at += size));
    this.start = numbers.subarray(at, (at += x.length));
    this.end = numbers.subarray(at, (at += x.length));
    this.slope = numbers.subarray(at, (at += size * n));
    this.weights = numbers.subarray(at, (at += size * size));
    this.correction = numbers.subarray(at, (at += size));
    this.error = numbers.subarray(at, (at += size));
    this.lastValues = numbers.subarray(at);
    if (floor) this.floor.set(floor);
    this.takeMotion(integrated);
    this.takeNoise(integrated);
  }

  get name(): string {
    return `motion from ${this.variables[0].name} to ${this.variables[1].name}`;
  }

  evaluate(values: readonly Float64Array[], residual: Float64Array, jacobians?: JacobianBuffers): boolean {
    const { size, weights, error } = this;
    const x = this.view.join(values[0], values.at(2), this.workspace.x);
    // A solve starts where the last one ended.
    if (!this.isAtLastValues(x, values[1])) this.findError(x, values[1]);
    for (let top = 0; top < size; top += 3) {
      const bottom = Math.min(top + 3, size);
      multiplyVector(weights, size, top, bottom, 0, bottom, error, residual);
    }
    if (jacobians) this.fillJacobians(values, jacobians);
    return true;
  }

  refresh(values: readonly Float64Array[]): boolean {
    if (!this.hasStrayed) return false;
    this.hasStrayed = false;
    const { integrator, x } = this.workspace;
    this.findOffsets(this.view.join(values[0], values.at(2), x));
    if (!this.isFar()) return false;
    integrator.run(x, this.steps);
    this.takeMotion(integrator);
    this.takeNoise(integrator);
    return true;
  }

  release(pool: BufferPool): void {
    pool.give(this.numbers);
  }

  private isAtLastValues(x: Float64Array, next: Float64Array): boolean {
    const { lastValues } = this;
    for (let i = 0; i < x.length; i++) if (x[i] !== lastValues[i]) return false;
    for (let i = 0; i < next.length; i++) if (next[i] !== lastValues[x.length + i]) return false;
    return true;
  }

  private findError(x: Float64Array, next: Float64Array): void {
    const { size, start, end, correction, error, lastValues } = this;
    const { integrator, kernel, g, skip, predicted, step, moved } = this.workspace;
    if (!integrator.motion.groupAffine && x.some((value, i) => value !== start[i])) {
      integrator.run(x, this.steps);
      this.takeMotion(integrator);
    }
    this.findOffsets(x);
    this.hasStrayed ||= this.isFar();
    kernel.exp(moved, step);
    kernel.compose(end, step, predicted);
    kernel.exp(correction, step);
    kernel.compose(predicted, step, predicted);
    kernel.inverse(predicted, predicted);
    kernel.compose(predicted, next, predicted);
    kernel.log(predicted, error);
    for (let i = g; i < size; i++) error[i] = next[skip + i] - end[skip + i] - correction[i];
    lastValues.set(x);
    lastValues.set(next, x.length);
  }

  /** Sets `correction` and the workspace's `moved`. */
  private findOffsets(x: Float64Array): void {
    const { kernel, g, n, skip, step, moved, offset } = this.workspace;
    const { start, slope, size, correction } = this;
    this.lastValues[0] = NaN;
    kernel.inverse(x, step);
    kernel.compose(step, start, step);
    kernel.log(step, offset);
    for (let j = g; j < n; j++) offset[j] = start[skip + j] - x[skip + j];
    multiplyVector(slope, n, 0, g, 0, g, offset, moved);
    multiplyVector(slope, n, 0, size, g, n, offset, correction);
  }

  /** Whether the offsets are too large for the last integration to hold. */
  private isFar(): boolean {
    const { start, end, weights, size, correction } = this;
    const { kernel, moved } = this.workspace;
    for (const { kind, offset, tangentOffset, tangentSize } of kernel.blocks) {
      let turned = 0;
      let corrected = 0;
      let covered = 0;
      for (let i = 0; i < tangentSize; i++) {
        turned += moved[tangentOffset + i] ** 2;
        corrected += correction[tangentOffset + i] ** 2;
        covered += (end[offset + i] - start[offset + i]) ** 2;
      }
      const isFar =
        kind === "vector"
          ? corrected > FAR_SHARE ** 2 * covered &&
            corrected * (FAR_SHARE * weights[tangentOffset * (size + 1)]) ** 2 > 1
          : corrected > FAR_CORRECTION ** 2 || turned > FAR_TURN ** 2;
      if (isFar) return true;
    }
    return false;
  }

  /**
   * With β = B·(b − b̄): dr = Jᵣ⁻¹(r)·dξ_next − Jₗ⁻¹(r)·Ad(Exp(−β))·(F·dξ + Jₗ(β)·B·db). Every left factor has zero
   * blocks, which the products skip.
   */
  private fillJacobians(values: readonly Float64Array[], jacobians: JacobianBuffers): void {
    const { correction, error } = this;
    const { kernel, g, step, offset: opposite, products, blocks } = this.workspace;
    const { first, second, third, inner, whole, weights, byState, byParameters } = products.matrices;
    whole.values.set(this.slope);
    weights.values.set(this.weights);

    kernel.leftInvariantFromWorldAxes(values[0], first.values);
    products.multiply(blocks.wholePose, first, blocks.innerPose);
    kernel.leftJacobian(correction, second.values);
    products.multiply(second, blocks.wholeParts, blocks.innerParts);
    kernel.leftJacobianInverse(error, first.values);
    for (let i = 0; i < g; i++) opposite[i] = -correction[i];
    kernel.exp(opposite, step);
    kernel.adjoint(step, second.values);
    products.multiply(first, second, third);
    products.multiply(third, inner, blocks.wholeTop);
    products.multiply(weights, blocks.wholeState, byState);
    jacobians[0]?.set(byState.values);
    const forParameters = jacobians.at(2);
    if (forParameters) products.multiply(weights, blocks.wholeParameters, byParameters);
    forParameters?.set(byParameters.values);

    if (!jacobians[1]) return;
    for (let i = 0; i < g; i++) opposite[i] = -error[i];
    kernel.leftJacobianInverse(opposite, first.values);
    kernel.leftInvariantFromWorldAxes(values[1], second.values);
    products.multiply(first, second, third);
    byState.values.set(this.weights);
    products.multiply(blocks.weightsPose, third, blocks.byPose);
    jacobians[1].set(byState.values);
  }

  private takeMotion({ start, end, transition }: Integrator): void {
    const { kernel, g, n, products, blocks } = this.workspace;
    const { first: axes, inner, whole } = products.matrices;
    const { slope } = this;
    this.lastValues[0] = NaN;
    this.start.set(start);
    this.end.set(end.mean);
    for (let at = 0; at < slope.length; at++) whole.values[at] = -transition[at];
    kernel.worldAxesFromLeftInvariant(start, axes.values);
    for (let at = 0; at < g * n; at++) inner.values[at] = whole.values[at];
    products.multiply(blocks.wholePose, axes, blocks.innerPose);
    kernel.leftInvariantFromWorldAxes(end.mean, axes.values);
    products.multiply(axes, inner, blocks.wholeTop);
    slope.set(whole.values);
  }

  private takeNoise({ end: { mean, covariance } }: Integrator): void {
    const { size, floor, weights } = this;
    const { kernel, g, n, products } = this.workspace;
    const [root, axes] = [products.matrices.weights.values, products.matrices.first.values];
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) root[i * size + j] = covariance[i * n + j];
      root[i * size + i] += floor[i];
    }
    kernel.leftInvariantFromWorldAxes(mean, axes);
    transformLeading(root, size, axes, g);
    if (cholesky(root, size)) return new Whitener(size, root).writeWeights(weights);
    const advice =
      "Each part of a state needs process noise; one that never changes belongs in a variable of parameters";
    throw new EstimationError(
      "evaluation-failed",
      `The noise of the ${this.name} is singular or not finite. ${advice}.`,
    );
  }
}
