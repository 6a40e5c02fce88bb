import type { IterativeSolverType, LinearSolverType, PreconditionerType, Strategy } from "../choices.js";

/** Why a solve ended. The first three mean that it converged. */
export type SolveStopReason =
  | "function-tolerance"
  | "gradient-tolerance"
  | "parameter-tolerance"
  | "max-iterations"
  | "max-seconds"
  | "callback"
  | "stalled";

/** Why `minimize` or a global search ended. The tolerances and the last two count as converged. */
export type SearchStopReason = SolveStopReason | "max-evaluations" | "no-improvement" | "grid-complete";

/** One step that was tried. */
export interface SolveIteration {
  /** Counted from 1. */
  number: number;
  /** Whether the step was kept. */
  accepted: boolean;
  /** The lowest cost so far. */
  cost: number;
  /** The fall in cost over the predicted fall; NaN if the step could not be evaluated, or stands for several undamped ones. */
  quality: number;
  /** Before the step: the largest cosine between the residuals and a column of the Jacobian. */
  gradient: number;
  /** The Euclidean length of the step in tangent space. */
  stepNorm: number;
  /** The strategy's trust radius for this step. */
  radius: number;
  /** Since the start of the solve. */
  seconds: number;
}

/** A stored number that ended on one of its bounds. */
export interface ActiveBound {
  /** The name of its block. */
  parameter: string;
  /** Among the block's stored numbers. */
  index: number;
  /** Which of its bounds. */
  side: "lower" | "upper";
}

/** What `solve` did. However it ended, the blocks hold the best values seen. */
export interface SolveSummary {
  /** Whether one of the tolerances was met. */
  converged: boolean;
  /** Why it ended. */
  reason: SolveStopReason;
  /** Σ ρ(‖r‖²)/2 at the start, once that was moved inside the bounds. */
  initialCost: number;
  /** The same at the values that the blocks now hold. */
  finalCost: number;
  /** Every step that was tried, in order. */
  iterations: SolveIteration[];
  /** The numbers that ended on a bound. */
  activeBounds: ActiveBound[];
  /** The one that was given, or the default. */
  strategy: Strategy;
  /** The one that was given or chosen. */
  linearSolver: LinearSolverType | IterativeSolverType;
  /** For an iterative solver, with its iterations over all steps. */
  conjugateGradients?: { preconditioner: PreconditionerType; iterations: number };
  /** Constant blocks are not counted. */
  size: { parameterBlocks: number; unknowns: number; residualBlocks: number; residuals: number };
  /** `residuals` is the time for trial costs and inner iterations, and `jacobians` for linearizing. */
  seconds: { analysis: number; residuals: number; jacobians: number; linearSolver: number; total: number };
}
