// A cost function of `lienav/solver` as the residual of a custom factor.
import { InputError } from "../../core/errors.js";
import type { Manifold } from "../../lie/manifold.js";
import { isEuclidean } from "../../lie/manifolds/euclidean.js";
import { multiply } from "../../linalg/plain.js";
import { type CostFunction, checkCost } from "../../solver/model/cost.js";
import type { AnyVariable } from "../variable.js";
import { type ReadBlock, describeBlock } from "./custom-blocks.js";

/** Directions that agree to this share are the same, up to the rounding of coordinates as large as the Earth. */
const SAME_DIRECTION = 1e-6;

/** Takes Jacobians by the tangent of a cost function's own manifold to `world-axes`, by way of the stored numbers. */
class TangentChange {
  private readonly plus: Float64Array;
  private readonly minus: Float64Array;
  private readonly change: Float64Array;

  constructor(
    readonly own: Manifold<unknown>,
    private readonly worldAxes: Manifold<unknown>,
  ) {
    this.plus = new Float64Array(own.ambientSize * worldAxes.tangentSize);
    this.minus = new Float64Array(own.tangentSize * own.ambientSize);
    this.change = new Float64Array(own.tangentSize * worldAxes.tangentSize);
  }

  /** out = jacobian·∂(own tangent)/∂(`world-axes` tangent) at x. */
  apply(x: Float64Array, jacobian: Float64Array, rows: number, out: Float64Array): void {
    const { own, worldAxes, plus, minus, change } = this;
    worldAxes.plusJacobian(x, plus);
    own.minusJacobian(x, minus);
    multiply(minus, plus, change, own.tangentSize, own.ambientSize, worldAxes.tangentSize);
    multiply(jacobian, change, out, rows, own.tangentSize, worldAxes.tangentSize);
  }

  /** Whether the cost function's manifold has every direction in which the stored numbers move at x. */
  coversAll(x: Float64Array): boolean {
    const { own, plus } = this;
    const [directions, reached] = [new Float64Array(own.ambientSize * own.tangentSize), new Float64Array(plus.length)];
    own.plusJacobian(x, directions);
    this.apply(x, directions, own.ambientSize, reached);
    return reached.every((value, i) => Math.abs(value - plus[i]) < SAME_DIRECTION);
  }
}

/** @internal The cost function with Jacobians in `world-axes`. One that names no manifolds has them so already. */
export function inWorldAxes(
  cost: CostFunction,
  variables: readonly AnyVariable[],
  blocks: readonly ReadBlock[],
  name: string,
): CostFunction {
  checkCost(cost);
  const { manifolds, residualSize: rows } = cost;
  if (!manifolds) return cost;
  const [taken, read] = [manifolds, blocks.map(({ manifold }) => manifold)].map((list) =>
    list.map(({ ambientSize }) => ambientSize).join(", "),
  );
  if (taken !== read) {
    throw new InputError(
      "wrong-size",
      `The cost of "${name}" takes blocks of [${taken}] numbers, but reads [${read}].`,
    );
  }
  const changes = blocks.map((block, b) => {
    const { owner, offset, manifold } = block;
    if (manifolds[b] === manifold || (isEuclidean(manifolds[b]) && isEuclidean(manifold))) return undefined;
    const change = new TangentChange(manifolds[b], manifold);
    if (change.coversAll(variables[owner].block.ambient.subarray(offset, offset + manifold.ambientSize))) return change;
    const cause = `Manifold ${b} of the cost of "${name}" is not that of ${describeBlock(block, variables)}.`;
    throw new InputError("group-mismatch", cause);
  });
  if (changes.every((change) => !change)) return cost;
  const buffers = changes.map((change) => change && new Float64Array(rows * change.own.tangentSize));
  const own: (Float64Array | undefined)[] = buffers.slice();
  return {
    residualSize: rows,
    evaluate(values, residual, jacobians) {
      if (!jacobians) return cost.evaluate(values, residual);
      for (let b = 0; b < own.length; b++) own[b] = jacobians[b] && (buffers[b]?.fill(0) ?? jacobians[b]);
      if (cost.evaluate(values, residual, own) === false) return false;
      for (let b = 0; b < own.length; b++) if (own[b]) changes[b]?.apply(values[b], own[b]!, rows, jacobians[b]!);
      return true;
    },
  };
}
