import { checkKeys } from "../../core/checks.js";
import { stopRules } from "../minimizer/options.js";
import type { ActiveBound, SearchStopReason } from "../minimizer/summary.js";

/** Limits on the work of `minimize` or of a global search. */
export interface SearchBudget {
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
  /** Calls of the cost since the start. */
  evaluations: number;
  /** Since the start. */
  seconds: number;
}

/** Options of `minimize` and of every global search. */
export interface SearchOptions {
  /** When to end. */
  stop?: SearchBudget;
  /** Whether the summary lists every point that was evaluated. Default false. */
  history?: boolean;
  /** Return "stop" to end the search. */
  onIteration?: (iteration: SearchIteration) => "stop" | void;
}

/** What `minimize` or a global search did. */
export interface SearchSummary {
  /** Whether a tolerance was met or the search was complete. It never proves that a minimum is the global one. */
  converged: boolean;
  /** Why it ended. */
  reason: SearchStopReason;
  /** Infinity if a global search started where the cost is not defined. */
  initialCost: number;
  /** The lowest cost seen. */
  finalCost: number;
  /** In order. */
  iterations: SearchIteration[];
  /** The numbers of the best point that are on a bound. */
  activeBounds: ActiveBound[];
  /** Calls of the cost, those of them that gave no finite number, and gradients. */
  evaluations: { cost: number; failed: number; gradient: number };
  /** By the clock. */
  seconds: { total: number };
  /** On request, the stored numbers and the cost of each evaluation, in order. */
  history?: { x: readonly number[]; cost: number }[];
}

/** The summary for an objective, with the best point seen. */
export interface Minimum<Value = number[]> extends SearchSummary {
  /** The best point seen. */
  value: Value;
}

/** Refuses options that are neither common to all searches nor among `own`. */
export function checkSearchOptions(options: object, own: readonly string[], what: string): void {
  checkKeys(options, [...new Set([...own, "stop", "history", "onIteration"])], what);
}

/** A search's stop rules, with no limit on evaluations or time by default. */
export function rulesOf<Key extends string>(
  given: Partial<Record<NoInfer<Key> | keyof SearchBudget, number>> = {},
  defaults: Record<Key, number> & { maxIterations: number },
): Record<Key | keyof SearchBudget, number> {
  return stopRules<Key | keyof SearchBudget>(given, { maxEvaluations: Infinity, maxSeconds: Infinity, ...defaults });
}
