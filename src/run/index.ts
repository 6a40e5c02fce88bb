export type { TruthErrors } from "../analysis/truth-score.js";
export type { RunConfig } from "./config/schema.js";
export { run, type RunOptions, type RunResult } from "./run.js";
export type { RunSummary, SensorSummary } from "./summary.js";
export type { Origin } from "./world.js";
