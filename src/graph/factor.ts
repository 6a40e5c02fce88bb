import type { CostFunction, JacobianBuffers } from "../solver/model/cost.js";
import type { BufferPool } from "./buffer-pool.js";
import type { AnyVariable } from "./variable.js";

/** A whitened residual on some variables. `priorFactor`, `sensorFactor`, `motionFactor` and `customFactor` make them. */
export interface Factor {
  /** Names it in errors. */
  readonly name: string;
  /** What it depends on, in the order of its Jacobians. */
  readonly variables: readonly AnyVariable[];
  /** The length of the residual. */
  readonly size: number;
  /** @internal As a cost function's `evaluate`, with Jacobians in `world-axes`. Those that it fills, it fills whole. */
  evaluate(values: readonly Float64Array[], residual: Float64Array, jacobians?: JacobianBuffers): boolean;
  /** @internal Between solves: renews an approximation that the values have moved too far from. True if it did. */
  refresh?(values: readonly Float64Array[]): boolean;
  /** @internal Returns its arrays to the pool, once nothing will use it again. */
  release?(pool: BufferPool): void;
  /** @internal True if its Jacobians are those of its variables' first estimates already. */
  readonly isAnchored?: boolean;
  /** @internal Multiplies its residual as it is marginalized. Default: 1. */
  priorWeight?: number;
}

let scratch = new Float64Array(64);

/**
 * @internal A factor for the solver, with first-estimate Jacobians: the residual is taken at the current values, and its
 * derivatives where the marginalization prior took its own. Were they taken at two points, the two would disagree on
 * which directions are unobservable, and the estimate would gain information on those from nothing.
 */
export class FactorCost implements CostFunction {
  readonly residualSize: number;

  constructor(readonly factor: Factor) {
    this.residualSize = factor.size;
  }

  evaluate(values: readonly Float64Array[], residual: Float64Array, jacobians?: JacobianBuffers): boolean {
    const { factor } = this;
    const { variables, size } = factor;
    if (!jacobians || factor.isAnchored || !variables.some(isAnchored))
      return factor.evaluate(values, residual, jacobians);
    if (scratch.length < size) scratch = new Float64Array(size);
    const anchors = variables.map(({ firstEstimate }, i) => firstEstimate ?? values[i]);
    if (!factor.evaluate(anchors, scratch, jacobians)) return false;
    variables.forEach(({ space, firstEstimate }, i) => {
      const jacobian = jacobians[i];
      if (firstEstimate && jacobian) space.changeChart(jacobian, size, values[i], firstEstimate);
    });
    return factor.evaluate(values, residual);
  }
}

function isAnchored({ firstEstimate }: AnyVariable): boolean {
  return firstEstimate !== undefined;
}
