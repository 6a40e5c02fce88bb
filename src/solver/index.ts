export { EstimationError, InputError, LienavError } from "../core/errors.js";
export type { Manifold } from "../lie/manifold.js";
export { automaticCost, type AutomaticCost, type AutomaticCostOptions } from "./automatic/automatic-cost.js";
export { TracedSE2, TracedSE3, TracedSO2, TracedSO3 } from "./automatic/geometry.js";
export { Traced, type Scalar } from "./automatic/traced.js";
export type { IterativeSolverType, LinearSolverType, PreconditionerType, Strategy } from "./choices.js";
export { covariance, RankDeficiencyError } from "./covariance/covariance.js";
export type { Covariance, CovarianceOptions } from "./covariance/covariance.js";
export { checkJacobians } from "./derivatives/check.js";
export type { JacobianCheck, JacobianCheckOptions, JacobianMismatch } from "./derivatives/check.js";
export type { DifferenceMethod } from "./derivatives/differences.js";
export { numericCost, type NumericCostOptions } from "./derivatives/numeric.js";
export { fitCurve, type CurveFit, type CurveFitOptions } from "./fit/fit-curve.js";
export { automaticObjective } from "./general/automatic-objective.js";
export type { DescentOptions, DescentStopRules } from "./general/descent.js";
export { minimize, type MinimizeOptions } from "./general/minimize.js";
export type { AsyncObjective, Objective, ObjectiveDomain } from "./general/objective.js";
export type { Optimizer } from "./general/optimizer.js";
export type { SearchBudget, Minimum, SearchIteration, SearchSummary } from "./general/options.js";
export { basinHopping, type BasinHoppingOptions } from "./global/basin-hopping.js";
export { differentialEvolution, type DifferentialEvolutionOptions } from "./global/differential-evolution.js";
export type { GlobalStopRules } from "./global/global-search.js";
export { gridSearch, type GridSearchOptions } from "./global/grid-search.js";
export { type SimulatedAnnealingOptions, simulatedAnnealing } from "./global/simulated-annealing.js";
export { cgnr, type CgnrOptions } from "./iterative/cgnr.js";
export { iterativeSchur, type IterativeSchurOptions } from "./iterative/iterative-schur.js";
export type { IterativeSolver } from "./linear/linear-solver.js";
export { type InnerIterationsOptions, innerIterations, type Refinement } from "./minimizer/inner-iterations.js";
export { type Acceptance, nonMonotonicSteps, type NonMonotonicStepsOptions } from "./minimizer/non-monotonic.js";
export type { SolveOptions, SolveStopRules } from "./minimizer/options.js";
export { solve } from "./minimizer/solve.js";
export type {
  ActiveBound,
  SolveIteration,
  SearchStopReason,
  SolveSummary,
  SolveStopReason,
} from "./minimizer/summary.js";
export type { CostFunction, JacobianBuffers, ManifoldLike } from "./model/cost.js";
export type { Evaluation } from "./model/evaluation.js";
export {
  arctanLoss,
  cauchyLoss,
  composedLoss,
  huberLoss,
  scaledLoss,
  softL1Loss,
  swappableLoss,
  tolerantLoss,
  tukeyLoss,
} from "./model/loss.js";
export type { Loss, SwappableLoss } from "./model/loss.js";
export type { ParameterBlock } from "./model/parameter-block.js";
export { Problem } from "./model/problem.js";
export type { ResidualBlock } from "./model/residual-block.js";
export { briefReport, fullReport } from "./reports.js";
