import type { LinearSolver } from "../linear/linear-solver.js";
import type { Program } from "../model/program.js";
import type { Box } from "./box.js";
import type { SolveOptions, SolveStopRules } from "./options.js";
import type { SolveSummary } from "./summary.js";

/** One solve in progress. */
export interface Task {
  readonly program: Program;
  readonly solver: LinearSolver;
  readonly box: Box | undefined;
  readonly options: SolveOptions;
  readonly rules: Required<SolveStopRules>;
  /** The minimizer fills in costs, iterations and times. */
  readonly summary: SolveSummary;
  /** In seconds, on the clock of `now`. */
  readonly began: number;
}

export function now(): number {
  return performance.now() / 1000;
}
