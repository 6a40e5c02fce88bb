// Runs the trials of `lienav tune`, all of one excerpt.
import { LienavError } from "../core/errors.js";
import type { Excerpt } from "../tune/excerpt.js";
import { type Terms, FilterEvaluator, type Trial } from "../tune/filter-evaluator.js";

export interface Task {
  trial: Trial;
  excerpt: Excerpt;
}

/** An error loses its class between threads, so a failure is only marked, to be repeated on the main one. */
export type Outcome = { terms: Terms } | "failed";

let evaluator: FilterEvaluator | undefined;

export default function runTask({ trial, excerpt }: Task): Outcome {
  try {
    return { terms: (evaluator ??= new FilterEvaluator(excerpt)).run(trial) };
  } catch (error) {
    if (error instanceof LienavError) return "failed";
    throw error;
  }
}
