import { checkKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { Descent, DESCENT_KEYS, DESCENT_RULES, type DescentOptions } from "../general/descent.js";
import { type SearchBudget, rulesOf, type SearchOptions } from "../general/options.js";
import type { Sample, Search, Steps } from "../general/search.js";
import type { SearchSpace } from "../general/search-space.js";
import type { SearchStopReason } from "../minimizer/summary.js";

/** When a global search stops. */
export interface GlobalStopRules extends SearchBudget {
  /** Stops after this many iterations in a row without a lower cost. By default there is no limit. */
  patience?: number;
}

/** Options of every global search. */
export interface GlobalOptions extends SearchOptions {
  /** When to end. */
  stop?: GlobalStopRules;
  /**
   * Whether, or how, to descend from the best point at the end, inside the bounds. The last fifth of a budget of
   * evaluations or time is kept for it. Default false.
   */
  polish?: boolean | DescentOptions;
}

/** A share of the budget. */
const BEFORE_POLISH = 0.8;

/** One iteration of a method, counted from 0. It may give a reason to stop. */
type Iterate = (index: number, start: Sample) => Steps<SearchStopReason | undefined>;

/** Evaluates the start, iterates within the rules, and polishes. */
export function* explore(
  search: Search,
  { polish }: GlobalOptions,
  rules: Required<GlobalStopRules>,
  iteration: Iterate,
): Steps<SearchStopReason> {
  const descent = polish ? descentFor(search, polish === true ? {} : polish, "polish") : undefined;
  const start = yield* search.start();
  function* iterate(): Steps<SearchStopReason> {
    for (let index = 0, idle = 0; index + 1 <= rules.maxIterations; index++) {
      const before = search.best.cost;
      const reason = yield* iteration(index, start);
      search.endIteration();
      idle = search.best.cost < before ? 0 : idle + 1;
      if (reason) return reason;
      if (idle >= Math.max(rules.patience, 1)) return "no-improvement";
    }
    return "max-iterations";
  }
  const reason = yield* search.within(rules, descent ? BEFORE_POLISH : 1, iterate());
  if (!descent || reason === "callback" || search.best.cost === Infinity) return reason;
  function* descend(local: Descent): Steps<SearchStopReason> {
    yield* local.from(search.best);
    return reason;
  }
  return yield* search.within(rules, 1, descend(descent));
}

export function descentFor(
  search: Search,
  options: DescentOptions,
  what: string,
  rules = DESCENT_RULES,
  firstMove?: number,
): Descent {
  checkKeys(options, DESCENT_KEYS, `\`${what}\``);
  // The budget belongs to the whole search.
  checkKeys(options.stop ?? {}, Object.keys(rules), `\`${what}.stop\``);
  return new Descent(search, options, rulesOf(options.stop, rules), firstMove);
}

/** Refuses a space in which some direction lacks a bound. */
export function checkBounded({ bounds, tangentSize }: SearchSpace, what: string): void {
  const count = bounds.filter(({ lower, upper }) => upper - lower < Infinity).length;
  if (count === tangentSize) return;
  const cause = `needs a lower and an upper bound on each unknown, but ${count} of ${tangentSize} have both`;
  throw new InputError("invalid-argument", `${what} ${cause}.`);
}

/** One number for each tangent direction, from one for all or a list. */
export function perDirection(given: number | readonly number[], { tangentSize }: SearchSpace, what: string): number[] {
  if (typeof given === "number") return Array.from({ length: tangentSize }, () => given);
  if (given.length === tangentSize) return Array.from(given);
  throw new InputError("wrong-size", `${what} needs one number or ${tangentSize}, but has ${given.length}.`);
}
