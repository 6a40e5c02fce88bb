export { diskFile, diskSource } from "./files.js";
export { runFile, type RunFileOptions } from "./run-file.js";
