export { diskFile, diskSource } from "./files.js";
export { runFile, type RunFileOptions } from "./run-file.js";
export { monteCarloFiles, simulateFiles, type MonteCarloOptions, type ScenarioOptions } from "./simulation-files.js";
