export type { Alignment, AlignmentType } from "../analysis/alignment.js";
export type { DeltaUnit, ErrorStatistics, PoseErrors } from "../analysis/trajectory-error.js";
export type { TruthErrors } from "../analysis/truth-score.js";
export type {
  EstimatedConfig,
  EstimatorConfig,
  MotionConfig,
  Quantity,
  RunConfig,
  Scenario,
  SensorConfig,
} from "../config/types.js";
export { allanDeviation, type AllanAxis, type AllanOptions, type AllanSummary } from "../analysis/allan-summary.js";
export {
  compareTrajectories,
  type CompareOptions,
  type CompareSummary,
  type Comparison,
  type ErrorSummary,
} from "../analysis/compare.js";
export type { RunHistory } from "./history.js";
export { readTrajectory } from "../analysis/read-trajectory.js";
export type { Decision } from "../fuse/draft.js";
export { fuse, type FuseOptions, type FuseResult, type FuseSummary } from "../fuse/fuse.js";
export type { NavigatorConfig } from "./live/config.js";
export {
  Navigator,
  type MotionPoses,
  type NavigatorEstimate,
  type NavigatorOptions,
  type NavigatorSummary,
} from "./live/navigator.js";
export type { SavedNavigator } from "./live/saved.js";
export type { Sample } from "./live/samples.js";
export { optimizeBundleAdjustment } from "../problems/bundle-adjustment.js";
export type { Optimized, OptimizeOptions } from "../problems/options.js";
export {
  optimizePoseGraph,
  type OptimizedPoseGraph,
  type PoseGraphOptions,
  type PoseGraphStart,
} from "../problems/pose-graph.js";
export { run, type RunOptions, type RunResult } from "./run.js";
export { monteCarlo, type MonteCarloEstimator, type MonteCarloSummary } from "../simulate/monte-carlo.js";
export { builtInScenario } from "../simulate/scenario.js";
export { simulate, type Simulation } from "../simulate/simulate.js";
export type { ErrorsByTime } from "../simulate/trial.js";
export type { RunSummary, Verdict } from "./summary.js";
export type { SensorSummary } from "../navigation/tally.js";
export type { HealthCause, HealthPeriod, HealthState } from "../navigation/health/health-log.js";
export type { SensorStatus } from "../navigation/health/sensor-health.js";
export type { OwnModels } from "../catalog/descriptor.js";
export type { NoiseEstimate } from "../tune/noise.js";
export { tune, type TuneOptions, type TuneResult, type Tuning } from "../tune/tune.js";
export type { Origin } from "../navigation/world.js";
