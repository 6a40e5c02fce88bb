import { transformLeading } from "../linalg/symmetric.js";
import type { Belief } from "./belief.js";
import { type ResetRule as ChartRule, GroupChart } from "./group-chart.js";
import type { StateLayout } from "./layout.js";

/** "rotation-reset" is the reset for an error of the rotations, and leaves an error of a vector as it is. */
export type ResetRule = ChartRule | "rotation-reset";

/**
 * Applies a correction along the group. This is the only place where the choice of error matters.
 *
 * The errors are linear images of each other at the estimate, so they give the same prediction, gain and new mean.
 * They differ in which coordinates of the covariance stay fixed while the mean moves by Exp(ξ). In left-invariant
 * coordinates the covariance is then multiplied by I (left-invariant), Ad(Exp(−ξ)) (right-invariant) or the right
 * Jacobian of ξ (either, with the reset). So one covariance in `world-axes` serves all, and none of it depends on
 * where the origin is.
 */
export class Retraction {
  /** Maps the group's errors from before the last move to after it, in `world-axes`. */
  readonly resetJacobian: Float64Array;
  private readonly chart: GroupChart;
  private back: { step: Float64Array; end: Float64Array } | undefined;

  constructor(private readonly layout: StateLayout) {
    this.chart = new GroupChart(layout.group.kernel);
    this.resetJacobian = new Float64Array(layout.groupSize ** 2);
  }

  /** Moves `mean` by `delta`, which is in `world-axes`. */
  move(mean: Float64Array, delta: Float64Array): void {
    this.chart.plus(mean, delta, mean);
    this.layout.addAugmented(mean, delta, mean);
  }

  /** out = the delta with which `move` takes `from` to `to`. */
  between(from: Float64Array, to: Float64Array, out: Float64Array): void {
    this.chart.minus(to, from, out);
    this.layout.subtractAugmented(to, from, out);
  }

  /** Sets `resetJacobian` for the move that has just led to `mean`. Once for each move. */
  findResetJacobian(mean: Float64Array, rule: ResetRule): Float64Array {
    this.chart.findResetJacobian(mean, rule === "rotation-reset" ? "reset" : rule, this.resetJacobian);
    if (rule === "rotation-reset") this.keepVectors();
    return this.resetJacobian;
  }

  /** Sets `resetJacobian` to the inverse of that of the move from `from` to `to`. */
  findInverseResetJacobian(from: Float64Array, to: Float64Array, rule: ResetRule): Float64Array {
    const { chart, resetJacobian } = this;
    if (rule === "reset" || rule === "rotation-reset") chart.findMinusJacobian(to, from, false, resetJacobian);
    else {
      const { step, end } = (this.back ??= { step: new Float64Array(this.layout.groupSize), end: to.slice() });
      chart.minus(from, to, step);
      chart.plus(to, step, end);
      chart.findResetJacobian(from, rule, resetJacobian);
    }
    if (rule === "rotation-reset") this.keepVectors();
    return resetJacobian;
  }

  apply({ mean, covariance, layout }: Belief, delta: Float64Array, rule: ResetRule): void {
    this.move(mean, delta);
    transformLeading(covariance, layout.tangentSize, this.findResetJacobian(mean, rule), layout.groupSize);
  }

  /** Makes the columns of the group's vectors those of the identity. */
  private keepVectors(): void {
    const { group, groupSize: size } = this.layout;
    for (const { kind, tangentOffset, tangentSize } of group.kernel.blocks) {
      for (let j = tangentOffset; kind === "vector" && j < tangentOffset + tangentSize; j++)
        for (let i = 0; i < size; i++) this.resetJacobian[i * size + j] = i === j ? 1 : 0;
    }
  }
}
