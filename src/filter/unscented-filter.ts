import type { GroupElement } from "../lie/group.js";
import type { Belief } from "../models/binding/belief.js";
import type { FilterCore, FilterSettings } from "./core.js";
import { type FilterOptions, InvariantEkf } from "./invariant-ekf.js";
import { UnscentedCore } from "./unscented-core.js";

export type UnscentedOptions<Element extends GroupElement> = Omit<FilterOptions<Element>, "maxIterations">;

/**
 * The unscented Kalman filter on manifolds. It takes the same models and calls as `InvariantEkf`, but sends sigma points
 * along the group through each model in place of its Jacobians, and so also sees how a model bends.
 */
export class UnscentedFilter<Element extends GroupElement> extends InvariantEkf<Element> {
  // Narrows the options.
  constructor(options: UnscentedOptions<Element>) {
    super(options);
  }

  /** @internal */
  override coreFor(settings: FilterSettings, belief: Belief): FilterCore {
    return new UnscentedCore(settings, belief);
  }
}
