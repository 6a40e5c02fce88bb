/**
 * What needs Node: files on disk for the readers, and the commands as functions.
 *
 * @packageDocumentation
 */
export { diskFile, diskSource } from "./files.js";
export { fuseFiles, type FuseFilesOptions } from "./commands/fuse-files.js";
export type { CommandOptions } from "./commands/options.js";
export { saveReport } from "./report-file.js";
export { runFile } from "./commands/run-file.js";
export { monteCarloFiles, simulateFiles, type MonteCarloFilesOptions } from "./commands/simulation-files.js";
export { tuneFile, type TuneFileOptions, type TuneFileResult, type TuneSummary } from "./commands/tune-file.js";
