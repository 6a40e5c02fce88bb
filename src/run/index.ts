export type { TruthErrors } from "../analysis/truth-score.js";
export type { RunConfig } from "./config/schema.js";
export { optimizeBundleAdjustment } from "./optimize/bundle-adjustment.js";
export type { Optimized, OptimizeOptions } from "./optimize/options.js";
export { optimizePoseGraph, type PoseGraphOptions, type PoseGraphStart } from "./optimize/pose-graph.js";
export { run, type RunOptions, type RunResult } from "./run.js";
export type { RunSummary, SensorSummary } from "./summary.js";
export type { Origin } from "./world.js";
