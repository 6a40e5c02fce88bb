import { checkKeys } from "../../core/checks.js";
import type { Problem } from "../model/problem.js";
import { type Covariance, covarianceBy, type CovarianceOptions, factoredCovariance } from "./factored.js";
import { pseudoInverse } from "./pseudo-inverse.js";

export { type Covariance, type CovarianceOptions, RankDeficiencyError } from "./factored.js";

/**
 * The covariance of a problem's blocks at their current values, from one sparse factorization. Reading it for every
 * block, or every group of neighbouring blocks, costs a few factorizations in all.
 * Throws a `RankDeficiencyError` if some direction is not determined.
 */
export function covariance(problem: Problem, options: CovarianceOptions = {}): Covariance {
  checkKeys(options, ["pseudoInverse", "scaleByResidualVariance", "reuseFactorization"], "covariance");
  if (!options.pseudoInverse) return factoredCovariance(problem, options);
  return covarianceBy((program) => pseudoInverse(program.jacobian), problem, options);
}
