import type { Manifold } from "../../lie/manifold.js";

/** Where an objective lives, and where a search of it starts. */
export interface ObjectiveDomain<Value = number[]> {
  /** The first point. It is moved inside the bounds. */
  start: Value;
  /** By default plain vectors. */
  manifold?: Manifold<Value>;
  /** As for a parameter block. The cost is never asked for outside them. */
  bounds?: { lower?: number | ArrayLike<number>; upper?: number | ArrayLike<number> };
  /**
   * For an objective without `gradient`. The method is `central` by default. `step` is in tangent units, and by
   * default suits a cost that is exact to rounding; give a longer one for a noisy cost.
   */
  differences?: { method?: "forward" | "central"; step?: number };
}

/** Any cost to minimise. Its functions get the stored numbers of a point, which they must not change. */
export interface Objective<Value = number[]> extends ObjectiveDomain<Value> {
  /** NaN or an infinity marks a point where the cost is not defined, and a search goes elsewhere. */
  cost(x: readonly number[]): number;
  /** ∂cost(x ⊞ δ)/∂δ, in tangent space. By default it comes from finite differences. */
  gradient?(x: readonly number[]): ArrayLike<number>;
}

/** A cost that is computed elsewhere, as on a pool of threads. Independent points are asked for at the same time. */
export interface AsyncObjective<Value = number[]> extends ObjectiveDomain<Value> {
  /** As the `cost` of an `Objective`. */
  asyncCost(x: readonly number[]): Promise<number>;
}
