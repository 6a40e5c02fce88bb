import { checkChoice } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { LINEAR_SOLVERS, type LinearSolverType, STRATEGIES, type Strategy } from "../choices.js";
import type { JacobianCheckOptions } from "../derivatives/check.js";
import type { ParameterBlock } from "../model/parameter-block.js";
import type { Iteration } from "./summary.js";

/** When a solve stops. No rule depends on the units of the parameters or of the residuals. */
export interface StopRules {
  /** Steps tried, rejected ones included. Default 100. */
  maxIterations?: number;
  /** Checked after each step. By default there is no limit. */
  maxSeconds?: number;
  /** Converged when a step changes the cost by at most this share, as predicted and in fact. Default 1e-6. */
  functionTolerance?: number;
  /** Converged when the cosine between the residuals and each column of the Jacobian is at most this. Default 1e-10. */
  gradientTolerance?: number;
  /** Converged when a step is at most this share of the values, both weighed by the Jacobian's columns. Default 1e-8. */
  parameterTolerance?: number;
}

/** Options of `solve`. */
export interface SolveOptions {
  /** Default `levenberg-marquardt`. */
  strategy?: Strategy;
  /** By default chosen from the structure of the problem. */
  linearSolver?: LinearSolverType;
  /**
   * For the Schur solvers, blocks in the order of elimination; unlisted ones come last. No two blocks of the first
   * group may share a residual. By default found from the structure.
   */
  eliminationGroups?: readonly (readonly ParameterBlock[])[];
  /** Whether steps are measured by the lengths of the Jacobian's columns, so that units do not matter. Default true. */
  jacobiScaling?: boolean;
  /**
   * For Levenberg-Marquardt, one over the first damping (default 1e4). For the doglegs, the longest first step
   * (by default the Gauss-Newton step).
   */
  initialRadius?: number;
  stop?: StopRules;
  /** Checks every Jacobian at every linearization, and throws at the first that is wrong. Slow. */
  checkJacobians?: boolean | JacobianCheckOptions;
  /** Called after each step, with the blocks at the best values so far. Return "stop" to end the solve. */
  onIteration?: (iteration: Iteration) => "stop" | void;
}

const OPTIONS: readonly (keyof SolveOptions)[] = [
  "strategy",
  "linearSolver",
  "eliminationGroups",
  "jacobiScaling",
  "initialRadius",
  "stop",
  "checkJacobians",
  "onIteration",
];

const DEFAULT_RULES: Required<StopRules> = {
  maxIterations: 100,
  maxSeconds: Infinity,
  functionTolerance: 1e-6,
  gradientTolerance: 1e-10,
  parameterTolerance: 1e-8,
};
const RULES = Object.keys(DEFAULT_RULES) as (keyof StopRules)[];

/** Refuses wrong options, and returns the stop rules with their defaults. */
export function checkOptions(options: SolveOptions): Required<StopRules> {
  const { strategy, linearSolver, initialRadius, stop = {} } = options;
  for (const key in options) checkChoice(key, OPTIONS, "An option of solve");
  for (const key in stop) checkChoice(key, RULES, "A stop rule");
  if (strategy !== undefined) checkChoice(strategy, STRATEGIES, "The strategy");
  if (linearSolver !== undefined) checkChoice(linearSolver, LINEAR_SOLVERS, "The linear solver");
  if (initialRadius !== undefined && !(initialRadius > 0)) {
    throw new InputError("out-of-range", `initialRadius is ${initialRadius}; it must be positive.`);
  }
  const rules = { ...DEFAULT_RULES };
  for (const key of RULES) {
    rules[key] = stop[key] ?? rules[key];
    if (!(rules[key] >= 0)) throw new InputError("out-of-range", `${key} is ${rules[key]}; it must be 0 or more.`);
  }
  return rules;
}
