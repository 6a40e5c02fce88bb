export type { Finding, FindingCode } from "../core/findings.js";
export { memoryFile, type ByteSink, type InputFile } from "./file.js";
export { readGnss } from "./logs/gnss.js";
export { readImu } from "./logs/imu.js";
export { readPoses } from "./logs/poses.js";
export type { Log, Series } from "./series.js";
export type { TableOptions } from "./table/columns.js";
export { writeTable } from "./table/write.js";
