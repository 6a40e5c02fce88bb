import type { IterativeSolverType, LinearSolverType, PreconditionerType, Strategy } from "../choices.js";

/** Why a solve ended. The first three mean that it converged. */
export type StopReason =
  | "function-tolerance"
  | "gradient-tolerance"
  | "parameter-tolerance"
  | "max-iterations"
  | "max-seconds"
  | "callback"
  | "stalled";

/** Why `minimize` or a global search ended. The tolerances and the last two count as converged. */
export type SearchStopReason = StopReason | "max-evaluations" | "no-improvement" | "grid-complete";

/** One step that was tried. */
export interface Iteration {
  /** Counted from 1. */
  number: number;
  accepted: boolean;
  /** The lowest cost so far. */
  cost: number;
  /** The fall in cost over the predicted fall; NaN if the step could not be evaluated. */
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
  index: number;
  side: "lower" | "upper";
}

/** What `solve` did. However it ended, the blocks hold the best values seen, and `finalCost` is their cost. */
export interface SolveSummary {
  converged: boolean;
  reason: StopReason;
  initialCost: number;
  finalCost: number;
  iterations: Iteration[];
  activeBounds: ActiveBound[];
  strategy: Strategy;
  linearSolver: LinearSolverType | IterativeSolverType;
  /** For an iterative solver, with its iterations over all steps. */
  conjugateGradients?: { preconditioner: PreconditionerType; iterations: number };
  /** Constant blocks are not counted. */
  size: { parameterBlocks: number; unknowns: number; residualBlocks: number; residuals: number };
  /** `residuals` is the time for trial costs and inner iterations, and `jacobians` for linearizing. */
  seconds: { analysis: number; residuals: number; jacobians: number; linearSolver: number; total: number };
}

const REASONS: Record<SearchStopReason, string> = {
  "function-tolerance": "converged: the cost no longer changes",
  "gradient-tolerance": "converged: the gradient is zero",
  "parameter-tolerance": "converged: the values no longer change",
  "max-iterations": "stopped at the limit on iterations",
  "max-seconds": "stopped at the limit on time",
  "max-evaluations": "stopped at the limit on evaluations",
  "no-improvement": "converged: no lower cost is being found",
  "grid-complete": "the whole grid was searched",
  callback: "stopped by the callback",
  stalled: "stalled: no step lowers the cost, though the gradient is not zero; check the Jacobians",
};

/** One line: iterations, costs and why a solve or a search ended. */
export function briefReport(summary: {
  iterations: readonly unknown[];
  initialCost: number;
  finalCost: number;
  reason: SearchStopReason;
}): string {
  const { iterations, initialCost, finalCost, reason } = summary;
  const count = `${iterations.length} ${iterations.length === 1 ? "iteration" : "iterations"}`;
  return `Cost ${initialCost.toPrecision(7)} to ${finalCost.toPrecision(7)} in ${count}; ${REASONS[reason]}.`;
}

/** The brief report, then sizes, methods, active bounds, times by phase and a line for each iteration. */
export function fullReport(summary: SolveSummary): string {
  const { size, seconds, conjugateGradients: inner } = summary;
  const line = (label: string, text: string): string => `${label.padEnd(16)}${text}`;
  const time = (value: number): string => `${(1000 * value).toFixed(2).padStart(10)} ms`;
  const row = (cells: string[]): string => cells.map((cell, i) => cell.padStart(i === 0 ? 4 : 14)).join("");
  const other = seconds.total - seconds.analysis - seconds.residuals - seconds.jacobians - seconds.linearSolver;
  return [
    briefReport(summary),
    "",
    line("Unknowns", `${size.unknowns} in ${size.parameterBlocks} blocks`),
    line("Residuals", `${size.residuals} in ${size.residualBlocks} blocks`),
    line("Method", `${summary.strategy}, ${summary.linearSolver}`),
    ...(inner
      ? [line("Preconditioner", `${inner.preconditioner}, ${inner.iterations} conjugate gradient iterations`)]
      : []),
    ...summary.activeBounds.map(({ parameter, index, side }) =>
      line("Active bound", `${parameter}[${index}], ${side}`),
    ),
    "",
    line("Analysis", time(seconds.analysis)),
    line("Residuals only", time(seconds.residuals)),
    line("Jacobians", time(seconds.jacobians)),
    line("Linear solver", time(seconds.linearSolver)),
    line("Other", time(other)),
    line("Total", time(seconds.total)),
    "",
    row(["#", "cost", "gradient", "step", "quality", "radius"]),
    ...summary.iterations.map(({ number, cost, gradient, stepNorm, quality, radius, accepted }) => {
      const figures = [gradient, stepNorm, quality, radius].map((value) => value.toExponential(2));
      return row([`${number}`, cost.toExponential(6), ...figures]) + (accepted ? "" : "  rejected");
    }),
  ].join("\n");
}
