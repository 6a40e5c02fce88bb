import type { GroupKernel, Invariance } from "../../lie/kernel.js";
import { multiply } from "../../linalg/dense.js";
import { transformLeading } from "../../linalg/symmetric.js";
import type { Belief } from "./belief.js";
import type { StateLayout } from "./layout.js";

/** The coordinates in which a covariance is left as it is while its mean moves, or "reset" to carry it along. */
export type CarryRule = Invariance | "reset";

/**
 * Applies a correction along the group: all that the choice of error decides.
 *
 * The errors are linear images of each other at the estimate, so they give the same prediction, gain and new mean.
 * They differ in which coordinates of the covariance stay fixed while the mean moves by Exp(ξ). In left-invariant
 * coordinates the covariance is then multiplied by I (left-invariant), Ad(Exp(−ξ)) (right-invariant) or the right
 * Jacobian of ξ (either, with the reset). So one covariance in `world-axes` serves all, and none of it depends on
 * where the origin is.
 */
export class Retraction {
  /** What the last move multiplies the group's errors by, in `world-axes`. For "reset" it is the move's Jacobian. */
  readonly carry: Float64Array;
  private readonly kernel: GroupKernel;
  private readonly tangent: Float64Array;
  private readonly step: Float64Array;
  private readonly axes: Float64Array;
  private readonly factor: Float64Array;
  private readonly product: Float64Array;

  constructor(private readonly layout: StateLayout) {
    const size = layout.groupSize;
    this.kernel = layout.group.kernel;
    this.tangent = new Float64Array(size);
    this.step = new Float64Array(this.kernel.ambientSize);
    [this.carry, this.axes, this.factor, this.product] = Array.from({ length: 4 }, () => new Float64Array(size * size));
  }

  /** Moves `mean` by `delta`, which is in `world-axes`. */
  move(mean: Float64Array, delta: Float64Array): void {
    const { kernel, tangent, step, axes, layout } = this;
    const size = layout.groupSize;
    kernel.leftInvariantFromWorldAxes(mean, axes);
    multiply(axes, delta, tangent, size, size, 1);
    kernel.exp(tangent, step);
    kernel.compose(mean, step, mean);
    layout.addAugmented(mean, delta, mean);
  }

  /** out = the delta with which `move` takes `from` to `to`. */
  between(from: Float64Array, to: Float64Array, out: Float64Array): void {
    const { kernel, tangent, step, axes, layout } = this;
    const size = layout.groupSize;
    kernel.inverse(from, step);
    kernel.compose(step, to, step);
    kernel.log(step, tangent);
    kernel.worldAxesFromLeftInvariant(from, axes);
    multiply(axes, tangent, out, size, size, 1);
    for (let i = step.length, j = size; j < layout.tangentSize; i++, j++) out[j] = to[i] - from[i];
  }

  /** Sets `carry` for the move that has just led to `mean`. Once for each move. */
  findCarry(mean: Float64Array, rule: CarryRule): Float64Array {
    const { kernel, tangent, step, axes, factor, product } = this;
    const size = this.layout.groupSize;
    if (rule === "reset") {
      for (let i = 0; i < size; i++) tangent[i] = -tangent[i];
      kernel.leftJacobian(tangent, factor);
    } else if (rule === "right-invariant") {
      kernel.inverse(step, step);
      kernel.adjoint(step, factor);
    }
    if (rule === "left-invariant") product.set(axes);
    else multiply(factor, axes, product, size, size, size);
    kernel.worldAxesFromLeftInvariant(mean, axes);
    multiply(axes, product, this.carry, size, size, size);
    return this.carry;
  }

  apply({ mean, covariance, layout }: Belief, delta: Float64Array, rule: CarryRule): void {
    this.move(mean, delta);
    transformLeading(covariance, layout.tangentSize, this.findCarry(mean, rule), layout.groupSize);
  }
}
