import type { Strategy } from "../choices.js";
import { iterativeSolverFor, linearSolverFor } from "../linear/choose.js";
import { checkOwner, type Problem } from "../model/problem.js";
import { programOf } from "../model/block-program.js";
import type { Program } from "../model/program.js";
import { alongDogleg, bestInDisc, Dogleg } from "../steps/dogleg.js";
import { GaussNewton } from "../steps/gauss-newton.js";
import { LevenbergMarquardt } from "../steps/levenberg-marquardt.js";
import type { StepContext, StepStrategy } from "../steps/strategy.js";
import { Box } from "./box.js";
import { now } from "./minimizer.js";
import { checkedRules, type SolveOptions } from "./options.js";
import type { SolveSummary } from "./summary.js";
import { TrustRegion } from "./trust-region.js";

const MAKE_STRATEGY: Record<Strategy, (context: StepContext) => StepStrategy> = {
  "levenberg-marquardt": (context) => new LevenbergMarquardt(context),
  "gauss-newton": (context) => new GaussNewton(context),
  dogleg: (context) => new Dogleg(context, alongDogleg),
  "subspace-dogleg": (context) => new Dogleg(context, bestInDisc),
};

/**
 * Moves a problem's blocks to a local minimum of its cost. The analysis of the problem's structure is kept, and used
 * again for as long as the blocks, taken in the order of adding, have the same sizes and links.
 * Throws an `EstimationError` that names the block if the starting values cannot be evaluated.
 */
export function solve(problem: Problem, options: SolveOptions = {}): SolveSummary {
  const began = now();
  options.eliminationGroups?.forEach((group) => group.forEach((block) => checkOwner(problem, block)));
  return solveProgram(programOf(problem), options, began);
}

/** `solve`, for a program that may have no problem behind it. Its time counts from `began`. */
export function solveProgram(program: Program, options: SolveOptions, began = now()): SolveSummary {
  const rules = checkedRules(options);
  const { strategy = "levenberg-marquardt", linearSolver, eliminationGroups, initialRadius } = options;
  const chosen =
    typeof linearSolver === "object"
      ? { ...linearSolver, solver: iterativeSolverFor(program, linearSolver, eliminationGroups) }
      : linearSolverFor(program, linearSolver, eliminationGroups);
  const { type, solver } = chosen;
  const summary: SolveSummary = {
    converged: false,
    reason: "stalled",
    initialCost: NaN,
    finalCost: NaN,
    iterations: [],
    activeBounds: [],
    strategy,
    linearSolver: type,
    size: {
      parameterBlocks: program.jacobian.pattern.columnSizes.length,
      unknowns: program.jacobian.columns,
      residualBlocks: program.jacobian.pattern.rowSizes.length,
      residuals: program.jacobian.rows,
    },
    seconds: { analysis: now() - began, residuals: 0, jacobians: 0, linearSolver: 0, total: 0 },
  };
  const box = Box.around(program);
  const scale = program.vector("scale");
  const steps = MAKE_STRATEGY[strategy]({ program, solver, scale, initialRadius });
  summary.reason = new TrustRegion({ program, solver, box, options, rules, summary, began }, steps, scale).minimize();
  summary.converged = summary.reason.endsWith("tolerance");
  if ("preconditioner" in chosen) {
    summary.conjugateGradients = { preconditioner: chosen.preconditioner, iterations: chosen.solver.iterations() };
  }
  if (box) summary.activeBounds = box.active();
  summary.seconds.total = now() - began;
  return summary;
}
