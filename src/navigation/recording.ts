// A log together with the model that makes sense of it. From here on, nothing knows a model's type.
import { type Log, usualInterval } from "../core/series.js";
import type { MotionModel, SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import type { Sampling } from "../catalog/fields.js";
import type { Guess, Motion, Row, Sensor } from "../catalog/descriptor.js";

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
  leastRange?: Motion["leastRange"];
  densities?: Motion["densities"];
}

export interface SensorFeed {
  model: SensorModel;
  /** With the motion log's epoch. It has no rows if the sensor has no file. */
  log: Log;
  measurement(row: number): Measurement;
  /** For a sensor of position, which a run can start from: the place in the world and its sigmas. */
  fix?: (row: number) => Guess;
  anchors?: Sensor["anchors"];
  watch?: Sensor["watch"];
  gate?: Sensor["gate"];
}

export function motionFeed({ keys, convert, ...motion }: Motion, log: Log): MotionFeed {
  const inputs = keys.map((key) => (convert ? log.columns[key].slice() : log.columns[key]));
  const values = new Float64Array(keys.length);
  for (let row = 0; convert && row < log.time.length; row++) {
    for (let i = 0; i < values.length; i++) values[i] = inputs[i][row];
    convert(values);
    for (let i = 0; i < values.length; i++) inputs[i][row] = values[i];
  }
  return { ...motion, log, inputs, interval: usualInterval(log.time) };
}

/** The rows of a log by name. Each is reused by the next. */
export function rowReader({ columns }: Log): (row: number) => Row {
  const entries = Object.entries(columns);
  const values: Record<string, number> = {};
  return (row) => {
    for (const [key, column] of entries) values[key] = column[row];
    return values;
  };
}

export function sensorFeed({ model, measurement, fix, anchors, watch, gate }: Sensor, log: Log): SensorFeed {
  const rowAt = rowReader(log);
  return {
    model,
    log,
    anchors,
    watch,
    gate,
    measurement: (row) => ({ ...measurement(rowAt(row)), time: log.time[row] }),
    fix: fix && ((row) => fix(rowAt(row))),
  };
}
