import { EstimationError } from "../core/errors.js";
import { cholesky, multiply, solveFactored, symmetrize, transpose } from "../linalg/dense.js";
import { transformLeading } from "../linalg/symmetric.js";
import type { Belief } from "../estimation/belief.js";
import type { StateLayout } from "../estimation/layout.js";
import { type ResetRule, Retraction } from "../estimation/retraction.js";

/**
 * The smoothed estimate, as the mean and covariance of the filter's error, carried backward by the Rauch-Tung-Striebel
 * recursion. The adjoint forms of it need no factorization, but lose every digit at the end of a long outage.
 */
export class RtsRecursion {
  /** `correction`, then `covariance`. */
  readonly data: Float64Array;
  readonly correction: Float64Array;
  readonly covariance: Float64Array;
  private readonly retraction: Retraction;
  private readonly root: Float64Array;
  private readonly gain: Float64Array;
  private readonly product: Float64Array;
  private readonly moved: Float64Array;

  constructor(private readonly layout: StateLayout) {
    this.retraction = new Retraction(layout);
    const n = layout.tangentSize;
    this.data = new Float64Array(n + n * n);
    this.correction = this.data.subarray(0, n);
    this.covariance = this.data.subarray(n);
    [this.root, this.gain, this.product] = [0, 1, 2].map(() => new Float64Array(n * n));
    this.moved = new Float64Array(n);
  }

  /** With G = P·Fᵀ·P⁻⁻¹: δ ← G·δ, Σ ← P + G·(Σ − P⁻)·Gᵀ. It destroys `cross`, which is F·P. */
  backThroughSteps(filtered: Float64Array, cross: Float64Array, predicted: Float64Array): void {
    const { correction, covariance, root, gain, product, moved } = this;
    const n = this.layout.tangentSize;
    this.factor(predicted);
    solveFactored(root, cross, n, n);
    multiply(correction, cross, moved, 1, n, n);
    correction.set(moved);
    transpose(cross, gain, n, n);
    for (let i = 0; i < n * n; i++) covariance[i] -= predicted[i];
    multiply(covariance, cross, product, n, n, n);
    multiply(gain, product, covariance, n, n, n);
    for (let i = 0; i < n * n; i++) covariance[i] += filtered[i];
    symmetrize(covariance, n);
  }

  /**
   * Expresses the same smoothed estimate around the filter's mean before an update. It goes along the group and not by
   * a linear map, so that the track has no step where a large correction was made. `rule` is the one that the update
   * took. It destroys `after`.
   */
  backThroughUpdate(before: Float64Array, after: Float64Array, rule: ResetRule): void {
    const { correction, covariance, retraction } = this;
    const { tangentSize: n, groupSize } = this.layout;
    retraction.move(after, correction);
    transformLeading(covariance, n, retraction.findResetJacobian(after, rule), groupSize);
    retraction.between(before, after, correction);
    transformLeading(covariance, n, retraction.findInverseResetJacobian(before, after, rule), groupSize);
  }

  /** Expresses the smoothed estimate in other coordinates, whose Jacobian by the present ones this is. */
  transform(jacobian: Float64Array): void {
    const { correction, covariance, moved } = this;
    const n = this.layout.tangentSize;
    multiply(jacobian, correction, moved, n, n, 1);
    correction.set(moved);
    transformLeading(covariance, n, jacobian, n);
  }

  /** Turns the filter's estimate into the smoothed one. */
  applyTo(belief: Belief, rule: ResetRule): void {
    belief.covariance.set(this.covariance);
    this.retraction.apply(belief, this.correction, rule);
  }

  /** An exactly known state makes the covariance singular. It takes no correction, so regularizing it is harmless. */
  private factor(predicted: Float64Array): void {
    const { root } = this;
    const n = this.layout.tangentSize;
    for (let nudge = 0; nudge < 1e-6; nudge = 100 * nudge || 1e-14) {
      root.set(predicted);
      for (let i = 0; i < n * n; i += n + 1) root[i] = root[i] * (1 + nudge) || 1;
      if (cholesky(root, n)) return;
    }
    throw new EstimationError(
      "diverged",
      "The filter's covariance is not positive semidefinite, so it cannot be smoothed.",
    );
  }
}
