// Summaries in words.
import type { SearchSummary } from "./general/options.js";
import type { SearchStopReason, SolveSummary } from "./minimizer/summary.js";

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
export function briefReport(summary: SolveSummary | SearchSummary): string {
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
