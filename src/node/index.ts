export { diskFile, diskSource } from "./files.js";
export { saveReport } from "./report-file.js";
export { runFile, type RunFileOptions } from "./run-file.js";
export { monteCarloFiles, simulateFiles, type MonteCarloOptions, type ScenarioOptions } from "./simulation-files.js";
export { fuseFiles, type FuseOptions } from "./fuse-files.js";
export { tuneFile, type TuneFileOptions, type TuneFileResult, type TuneSummary } from "./tune-file.js";
