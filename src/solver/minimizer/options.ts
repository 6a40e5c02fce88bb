import { checkChoice, checkKeys, checkOptions, type KeySet } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { LINEAR_SOLVERS, type LinearSolverType, STRATEGIES, type Strategy } from "../choices.js";
import type { JacobianCheckOptions } from "../derivatives/check.js";
import type { IterativeSolver } from "../linear/linear-solver.js";
import type { ParameterBlock } from "../model/parameter-block.js";
import type { Refinement } from "./inner-iterations.js";
import type { Acceptance } from "./non-monotonic.js";
import type { SolveIteration } from "./summary.js";

/** When a solve stops. No rule depends on the units of the parameters or of the residuals. */
export interface SolveStopRules {
  /** Steps tried, rejected ones included. Default 100. */
  maxIterations?: number;
  /** Checked after each step. By default there is no limit. */
  maxSeconds?: number;
  /** Converged when a step changes the cost by at most this share, as predicted and in fact. Default 1e-6. */
  functionTolerance?: number;
  /** Converged when the cosine between the residuals and each column of the Jacobian is at most this. Default 1e-10. */
  gradientTolerance?: number;
  /**
   * Converged when a step is at most this share of the values, both weighed by the Jacobian's columns, and
   * would gain at most this share of the initial cost. Default 1e-8.
   */
  parameterTolerance?: number;
}

/** Options of `solve`. */
export interface SolveOptions {
  /** Default `levenberg-marquardt`. */
  strategy?: Strategy;
  /** A direct solver by name, `iterativeSchur()` or `cgnr()`. By default a direct one that suits the structure. */
  linearSolver?: LinearSolverType | IterativeSolver;
  /**
   * For the Schur solvers, blocks in the order of elimination; unlisted ones come last. No two blocks of the first
   * group may share a residual. By default found from the structure.
   */
  eliminationGroups?: readonly (readonly ParameterBlock[])[];
  /** Whether steps are measured by the lengths of the Jacobian's columns, so that units do not matter. Default true. */
  jacobiScaling?: boolean;
  /**
   * For Levenberg-Marquardt, one over the first damping (default 1e4). For the doglegs, the longest first step
   * (by default the Gauss-Newton step). Gauss-Newton has none.
   */
  initialRadius?: number;
  /** `nonMonotonicSteps()` lets the cost rise for a while. By default only steps that lower it are kept. */
  acceptance?: Acceptance;
  /** `innerIterations()` improves each step, one block at a time. */
  refinement?: Refinement;
  /** When to end. */
  stop?: SolveStopRules;
  /** Checks every Jacobian at every linearization, and throws at the first that is wrong. Slow. */
  checkJacobians?: boolean | JacobianCheckOptions;
  /** Called after each step, with the blocks at the last values kept. Return "stop" to end the solve. */
  onIteration?: (iteration: SolveIteration) => "stop" | void;
}

const OPTIONS: KeySet<SolveOptions> = {
  strategy: true,
  linearSolver: true,
  eliminationGroups: true,
  jacobiScaling: true,
  initialRadius: true,
  acceptance: true,
  refinement: true,
  stop: true,
  checkJacobians: true,
  onIteration: true,
};

const DEFAULT_RULES: Required<SolveStopRules> = {
  maxIterations: 100,
  maxSeconds: Infinity,
  functionTolerance: 1e-6,
  gradientTolerance: 1e-10,
  parameterTolerance: 1e-8,
};

/** Refuses wrong options, and returns the stop rules with their defaults. */
export function checkedRules(options: SolveOptions): Required<SolveStopRules> {
  checkOptions(options, OPTIONS, "solve");
  const { strategy, linearSolver, initialRadius, stop = {} } = options;
  if (strategy !== undefined) checkChoice(strategy, STRATEGIES, "The strategy");
  if (linearSolver !== undefined) checkLinearSolver(linearSolver, strategy);
  if (options.acceptance) checkMade(options.acceptance, "acceptance", "nonMonotonicSteps()");
  if (options.refinement) checkMade(options.refinement, "refinement", "innerIterations()");
  if (initialRadius !== undefined && !(initialRadius > 0)) {
    throw new InputError("out-of-range", `initialRadius is ${initialRadius}; it must be positive.`);
  }
  return stopRules(stop, DEFAULT_RULES);
}

/** The stop rules with their defaults. Refuses any that has no default. */
export function stopRules<Key extends string>(
  given: Partial<Record<Key, number>>,
  defaults: Record<Key, number>,
): Record<Key, number> {
  const keys = Object.keys(defaults) as Key[];
  checkKeys(given, keys, "`stop`");
  const rules = { ...defaults };
  for (const key of keys) {
    const [value, least] = [given[key] ?? defaults[key], key === "maxEvaluations" ? 1 : 0];
    if (!(value >= least)) throw new InputError("out-of-range", `${key} is ${value}; it must be ${least} or more.`);
    rules[key] = value;
  }
  return rules;
}

function checkLinearSolver(solver: LinearSolverType | IterativeSolver, strategy = "levenberg-marquardt"): void {
  if (typeof solver !== "object" || typeof solver?.solverFor !== "function") {
    checkChoice(solver as string, LINEAR_SOLVERS, "The linear solver, unless made by iterativeSchur() or cgnr(),");
  } else if (strategy !== "levenberg-marquardt") {
    const cause = `${solver.type} gives inexact steps, which need levenberg-marquardt, not ${strategy}.`;
    throw new InputError("invalid-argument", cause);
  }
}

function checkMade(aid: Acceptance | Refinement, key: string, maker: string): void {
  if (typeof aid.begin !== "function") throw new InputError("invalid-argument", `${key} must be made by ${maker}.`);
}
