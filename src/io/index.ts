export type { Finding, FindingCode } from "../core/findings.js";
export { memoryFile, type ByteSink, type InputFile, type InputFolder, type InputSource } from "./file.js";
export { readImuNoise, readLog, readLogs } from "./logs/read.js";
export type { ImuNoise, LogContents, LogFormat, LogKind, LogOptions, LogStream } from "./logs/stream.js";
export { readBal, writeBal, type BundleAdjustment } from "./problems/bal.js";
export { readG2o, writeG2o, type PoseGraph, type PoseGraphEdge } from "./problems/g2o.js";
export type { HeightReference, Log, Series } from "./series.js";
export type { TableOptions } from "./table/columns.js";
export { writeTable } from "./table/write.js";
