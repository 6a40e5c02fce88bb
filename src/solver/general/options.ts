import { checkChoice } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { ActiveBound, SearchStopReason } from "../minimizer/summary.js";

/** Limits on the work of `minimize` or of a global search. */
export interface Budget {
  /** The default depends on the method. */
  maxIterations?: number;
  /** Calls of the cost, those for finite differences included. It is never exceeded. By default there is no limit. */
  maxEvaluations?: number;
  /** Checked before each evaluation, or each batch of an `asyncCost`. By default there is no limit. */
  maxSeconds?: number;
}

/** The state of a search after one of its iterations. */
export interface SearchIteration {
  /** Counted from 1. */
  number: number;
  /** The lowest cost so far. */
  cost: number;
  /** Since the start, as are the seconds. */
  evaluations: number;
  seconds: number;
}

/** Options of `minimize` and of every global search. */
export interface SearchOptions {
  stop?: Budget;
  /** Whether the summary lists every point that was evaluated. Default false. */
  history?: boolean;
  /** Return "stop" to end the search. */
  onIteration?: (iteration: SearchIteration) => "stop" | void;
}

/** What `minimize` or a global search did. However it ended, `finalCost` is the lowest cost seen. */
export interface SearchSummary {
  converged: boolean;
  reason: SearchStopReason;
  /** Infinity if a global search started where the cost is not defined. */
  initialCost: number;
  finalCost: number;
  iterations: SearchIteration[];
  activeBounds: ActiveBound[];
  /** Calls of the cost, those of them that gave no finite number, and gradients. */
  evaluations: { cost: number; failed: number; gradient: number };
  seconds: { total: number };
  /** On request, the stored numbers and the cost of each evaluation, in order. */
  history?: { x: readonly number[]; cost: number }[];
}

/** The summary for an objective, with the best point seen. */
export interface Minimum<Value = number[]> extends SearchSummary {
  value: Value;
}

/** Refuses options that are neither common to all searches nor among `own`. */
export function checkKeys(options: object, own: readonly string[], what: string): void {
  for (const key in options) checkChoice(key, [...own, "stop", "history", "onIteration"], `An option of ${what}`);
}

/** The stop rules with their defaults. Refuses any that has no default. */
export function rulesOf<Key extends string>(
  given: Partial<Record<NoInfer<Key> | keyof Budget, number>> = {},
  defaults: Record<Key, number> & { maxIterations: number },
): Record<Key | keyof Budget, number> {
  const rules: Record<string, number> = { maxEvaluations: Infinity, maxSeconds: Infinity, ...defaults };
  for (const [key, value] of Object.entries<number | undefined>(given)) {
    checkChoice(key, Object.keys(rules), "A stop rule");
    rules[key] = value ?? rules[key];
    const least = key === "maxEvaluations" ? 1 : 0;
    if (!(rules[key] >= least))
      throw new InputError("out-of-range", `${key} is ${value}; it must be ${least} or more.`);
  }
  return rules;
}
