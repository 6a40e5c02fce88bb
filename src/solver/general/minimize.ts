import { EstimationError } from "../../core/errors.js";
import type { SearchStopReason } from "../minimizer/summary.js";
import { Descent, DESCENT_KEYS, DESCENT_RULES, type DescentOptions, type DescentStopRules } from "./descent.js";
import { type Optimizer, optimizer } from "./optimizer.js";
import { type SearchBudget, checkSearchOptions, rulesOf, type SearchOptions } from "./options.js";
import type { Steps } from "./search.js";

/** Options of `minimize`. */
export interface MinimizeOptions extends DescentOptions, SearchOptions {
  /** When to end. */
  stop?: DescentStopRules & SearchBudget;
}

/**
 * Finds a local minimum by line searches, inside the bounds and on any manifold. Throws an `EstimationError` if the
 * cost or the gradient is not finite at the start.
 */
export const minimize: Optimizer<MinimizeOptions> = /* @__PURE__ */ optimizer<MinimizeOptions>(
  function* (search, options) {
    checkSearchOptions(options, DESCENT_KEYS, "minimize");
    const rules = rulesOf(options.stop, DESCENT_RULES);
    const descent = new Descent(search, options, rules);
    const start = yield* search.start();
    function* descend(): Steps<SearchStopReason> {
      const end = start.cost < Infinity ? yield* descent.from(start, () => search.endIteration()) : undefined;
      if (end) return end.reason;
      const what = start.cost < Infinity ? "gradient" : "cost";
      throw new EstimationError("evaluation-failed", `The ${what} is not finite at the start.`);
    }
    return yield* search.within(rules, 1, descend());
  },
);
