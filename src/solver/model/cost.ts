import { InputError } from "../../core/errors.js";
import type { Manifold } from "../../lie/manifold.js";
import { euclideanManifold } from "../../lie/manifolds/euclidean.js";

/** A buffer for each parameter block whose Jacobian is wanted, and undefined for the others. */
export type JacobianBuffers = readonly (Float64Array | undefined)[];

/** A vector of residuals as a function of some parameter blocks. */
export interface CostFunction {
  /** How many residuals it fills. */
  readonly residualSize: number;
  /** The manifolds that the Jacobians are for. If given, blocks on other manifolds are refused. */
  readonly manifolds?: readonly Manifold<unknown>[];
  /**
   * Fills `residuals` from each block's stored numbers, which it must not change. Where `jacobians[i]` is given, it
   * arrives zeroed and takes ∂r/∂δ for block i moved to x ⊞ δ: row-major, residualSize × tangentSize.
   * Returns false where the function is not defined; the solver then takes a shorter step.
   */
  evaluate(values: readonly Float64Array[], residuals: Float64Array, jacobians?: JacobianBuffers): boolean;
}

/** A manifold, or a number n for plain vectors of that length. */
export type ManifoldLike = Manifold<unknown> | number;

export function toManifold(manifold: ManifoldLike): Manifold<unknown> {
  return typeof manifold === "number" ? euclideanManifold(manifold) : manifold;
}

export function checkCost(cost: CostFunction): void {
  if (typeof cost?.evaluate === "function" && Number.isInteger(cost.residualSize) && cost.residualSize > 0) return;
  throw new InputError("invalid-argument", "A cost function needs `evaluate` and a positive integer `residualSize`.");
}

/** A small step whose entries all differ, to tell how a manifold moves. */
export function probeStep(manifold: Manifold<unknown>): number[] {
  return Array.from({ length: manifold.tangentSize }, (_, k) => 0.1 / Math.sqrt(k + 2));
}

/** Whether two manifolds have the same tangent directions around x. */
export function movesAlike(a: Manifold<unknown>, b: Manifold<unknown>, x: ArrayLike<number>): boolean {
  if (a === b) return true;
  if (a.ambientSize !== b.ambientSize || a.tangentSize !== b.tangentSize) return false;
  // Two steps, because at a group's identity its two sides agree on any single one.
  const [first, second] = [a, b].map((manifold) => {
    const moved = Array.from(x);
    manifold.plus(moved, probeStep(manifold), moved);
    manifold.plus(moved, probeStep(manifold).reverse(), moved);
    return moved;
  });
  return first.every((value, i) => Math.abs(value - second[i]) <= 1e-9 * (1 + Math.abs(value)));
}
