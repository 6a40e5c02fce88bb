// A log together with the model that makes sense of it. From here on, nothing knows a sensor's type.
import type { Finding } from "../core/findings.js";
import type { Log } from "../io/series.js";
import type { MotionModel, SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import type { Sampling } from "./config/fields.js";
import type { World } from "./world.js";

export interface MotionFeed {
  model: MotionModel;
  log: Log;
  /** The log's columns, in the order of the model's input. */
  inputs: Float64Array[];
  sampling: Sampling;
  /** The usual seconds from row to row. */
  interval: number;
  /** For each input, how far it may stray within a second in which it is not measured. */
  typicalChange: number[];
}

export interface SensorFeed {
  model: SensorModel;
  /** With the motion log's epoch. */
  log: Log;
  measurement(row: number): Measurement;
  /** For a sensor of position, which a run can start from: the place in the world and its sigmas. */
  fix?(row: number): { value: number[]; sigma: number[] };
  /** The largest NIS that is used. */
  gate?: number;
}

export interface FeedContext {
  world: World;
  findings: Finding[];
}
