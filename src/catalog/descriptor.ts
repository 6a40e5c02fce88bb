// What a `type` in the configuration stands for. Making models and measurements needs no file: a live run uses `make`
// alone, and a run from logs also `read` and `review`.
import type { Finding } from "../core/findings.js";
import type { InputSource } from "../io/file.js";
import type { LogOptions } from "../io/logs/stream.js";
import type { Log } from "../core/series.js";
import type { MotionModel, SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import type { Dimension } from "../models/geometry.js";
import type { Sampling } from "./fields.js";
import type { PseudoMeasurementSource } from "../navigation/detectors/pseudo-measurement.js";
import type { World } from "../navigation/world.js";

/** One sample, by the names of the plain table's columns. What it lacks is absent or NaN. */
export type Row = Readonly<Record<string, number>>;

export interface Motion {
  model: MotionModel;
  /** The plain table's columns, in the order of the model's input. */
  keys: readonly string[];
  /** Turns the values of `keys` into the model's input (or its integral, for increments), in place. */
  convert?: (values: Float64Array) => void;
  sampling: Sampling;
  /** For each input, how far it may stray within a second in which it is not measured. */
  typicalChange: number[];
  /** For each input, a size below which no sensor of its kind clips. Without it, clipping is not looked for. */
  leastRange?: number[];
  /** For each input, the density of its white noise. */
  densities?: number[];
}

/** The log, and the configuration with anything that other files add to it. */
interface MotionLog<Config> {
  log: Log;
  config: Config;
}

export interface MotionKind<Config> {
  dimension: Dimension;
  /** The keys that are noise values, with what the model takes for those that are left out. */
  noise: Readonly<Record<string, number>>;
  read(config: Config, open: (path: string) => InputSource): MotionLog<Config> | Promise<MotionLog<Config>>;
  make(config: Config, world: World): Motion;
  /** Refuses a log that cannot be what the configuration says. */
  review?(config: Config, log: Log, world: World): void;
}

/** A value in the world, with a standard deviation for each component of its error. */
export interface Guess {
  value: number[];
  sigma: number[];
}

export interface Sensor {
  model: SensorModel;
  /** The plain table's columns that every row must have. */
  keys: readonly string[];
  /** Without its time. */
  measurement: (row: Row) => Measurement;
  /** For a sensor of position, which a run can start from. */
  fix?: (row: Row) => Guess;
  /** Whether it ties the body to the world, so that a start must be fitted to it. */
  anchors?: boolean;
  /** For a sensor without a log: makes what gives its measurements, for one pass over the motion. */
  watch?: (motion: Pick<Motion, "densities">) => PseudoMeasurementSource;
  /** The largest NIS that is used, or false for any. By default it follows the noise that is seen. */
  gate?: number | boolean;
}

export interface SensorContext {
  world: World;
  motion: MotionModel;
  /** The motion's. */
  dimension: Dimension;
  /** Where the sensor is in the configuration, such as `sensors[0]`, for messages. */
  path: string;
}

export interface SensorKind<Config> {
  /** Absent for a sensor that has no log. */
  read?(source: InputSource, config: Config & LogOptions, dimension: Dimension): Log | Promise<Log>;
  /** Whether its `x` or `lat` column is a place in the world, from which the frame is chosen. */
  isPlace?: boolean;
  make(config: Config, context: SensorContext): Sensor;
  /** What the user should know about the log. */
  review?(config: Config, log: Log): Finding[];
}
