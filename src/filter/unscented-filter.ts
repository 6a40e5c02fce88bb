import { checkOptions, type KeySet } from "../core/checks.js";
import type { GroupElement } from "../lie/group.js";
import type { Belief } from "../estimation/belief.js";
import { ESTIMATOR_KEYS } from "../estimation/estimator.js";
import type { FilterCore, FilterSettings } from "./core.js";
import { type FilterOptions, InvariantEkf } from "./invariant-ekf.js";
import { UnscentedCore } from "./unscented-core.js";

/** The options of `UnscentedFilter`. */
export type UnscentedOptions<Element extends GroupElement> = Omit<FilterOptions<Element>, "maxIterations">;

export const UNSCENTED_KEYS: KeySet<UnscentedOptions<GroupElement>> = { ...ESTIMATOR_KEYS, reset: true };

/**
 * The unscented Kalman filter on manifolds. It takes the same models and calls as `InvariantEkf`, but sends sigma points
 * along the group through each model in place of its Jacobians, and so also sees how a model bends. While the attitude's
 * sigmas are too wide for the points to span, its update is that of `InvariantEkf`: over 33° in all, or over 9° for
 * a sensor that misses a turn of the world.
 */
export class UnscentedFilter<Element extends GroupElement> extends InvariantEkf<Element> {
  /** Starts at `initial`. */
  constructor(options: UnscentedOptions<Element>) {
    checkOptions(options, UNSCENTED_KEYS, "UnscentedFilter");
    super(options);
  }

  /** @internal */
  override coreFor(settings: FilterSettings, belief: Belief): FilterCore {
    return new UnscentedCore(settings, belief);
  }
}
