// Logs together with the models that make sense of them. From here on, nothing knows a model's type.
import type { Log } from "../core/series.js";
import type { EstimatorOptions } from "../estimation/estimator.js";
import type { GroupElement } from "../lie/group.js";
import type { State } from "../lie/state.js";
import type { Measurement } from "../models/noise.js";
import type { Backend } from "./backend.js";
import type { Guess, Models, Motion, Row, Sensor } from "./sources.js";
import type { Initial } from "./initializers/start.js";
import { type Earth, type Origin, type World, chooseWorld } from "./world.js";

/** What a pipeline is to do, whatever its samples come from. */
export interface Setup {
  earth: Earth;
  initial?: Initial;
  models(world: World): Models;
  backend(options: EstimatorOptions<GroupElement>): Backend;
}

/** A motion's rows, converted to its model's input. */
export interface MotionRows {
  log: Log;
  /** In the order of the model's input. They may be longer than `log.time`. */
  inputs: Float64Array[];
  /** The usual seconds from row to row. */
  interval: number;
}

export type MotionFeed = Omit<Motion, "convert"> & MotionRows;

export interface SensorFeed extends Omit<Sensor, "measurement" | "fix"> {
  /** With the motion log's epoch. It has no rows if the sensor has no stream. */
  log: Log;
  measurement(row: number): Measurement;
  fix?: (row: number) => Guess;
}

export interface Recording {
  motion: MotionFeed;
  sensors: SensorFeed[];
  world: World;
}

/** The rows of a log by name, with NaN as undefined. Each is reused by the next. */
export function rowReader(log: Pick<Log, "columns">): (row: number) => Row {
  const values: Record<string, number | undefined> = {};
  return (row) => {
    const { columns } = log;
    for (const key in columns) values[key] = Number.isNaN(columns[key][row]) ? undefined : columns[key][row];
    return values as Row;
  };
}

function sensorFeed({ measurement, fix, ...sensor }: Sensor, log: Log): SensorFeed {
  const rowAt = rowReader(log);
  return {
    ...sensor,
    log,
    measurement: (row) => ({ time: log.time[row], ...measurement(rowAt(row)) }),
    fix: fix && ((row) => fix(rowAt(row))),
  };
}

/** The models as far as they do not depend on where the origin is, which is enough to check a configuration or a sample. */
export function nominalModels(setup: Setup): Models {
  const anywhere: Origin = { lat: 0, lon: 0, height: 0 };
  return setup.models(chooseWorld({ origin: anywhere, ...setup.earth }, [], 0));
}

/** @param logs For each sensor. They may grow afterwards. */
export function assemble(setup: Setup, world: World, rows: MotionRows, logs: readonly Log[]): Recording {
  const { motion, sensors } = setup.models(world);
  return { motion: { ...motion, ...rows }, sensors: sensors.map((each, i) => sensorFeed(each, logs[i])), world };
}

export function estimatorOptions<Element extends GroupElement>(
  { motion, sensors }: Recording,
  initial: State<Element>,
  time: number,
): EstimatorOptions<Element> {
  return { motion: motion.model, sensors: sensors.map(({ model }) => model), initial, time };
}
