/**
 * What needs Node: files on disk for the readers, and the commands as functions.
 *
 * @packageDocumentation
 */
export { diskFile, diskSource } from "./files.js";
export { fuseFiles, type FuseFilesOptions } from "./fuse-files.js";
export type { CommandOptions } from "./options.js";
export { saveReport } from "./report-file.js";
export { runFile } from "./run-file.js";
export { monteCarloFiles, simulateFiles, type MonteCarloFilesOptions } from "./simulation-files.js";
export { tuneFile, type TuneFileOptions, type TuneFileResult, type TuneSummary } from "./tune-file.js";
