// What a `type` in the configuration stands for. The schema, the flags' choices, the page's lists and the docs' tables
// are derived from these. Making models needs no file: a live run uses `make` alone.
import type * as z from "zod";
import type { Finding } from "../core/findings.js";
import type { Random } from "../core/random.js";
import type { Log, LogReader, Series } from "../core/series.js";
import type { EstimatorOptions } from "../estimation/estimator.js";
import type { InputSource } from "../io/file.js";
import type { LogKind, LogOptions } from "../io/logs/stream.js";
import type { GroupElement } from "../lie/group.js";
import type { Dimension } from "../models/geometry.js";
import type { MotionModel, SensorModel } from "../models/model.js";
import type { Path } from "../models/simulated/paths.js";
import type { Backend } from "../navigation/backend.js";
import type { Motion, Row, Sensor } from "../navigation/sources.js";
import type { World } from "../navigation/world.js";

/** Models of your own, by the names that `model` has in a configuration's entries of type "custom". */
export type OwnModels = Readonly<Record<string, MotionModel | SensorModel>>;

export type Typed = z.ZodType<{ type: string }> & z.core.$ZodTypeDiscriminable;

/** What a motion or a sensor is made with. */
export interface Context {
  world: World;
  models: OwnModels;
  /** Where it is in the configuration, such as `sensors[0]`, for messages. */
  path: string;
}

export interface SensorContext extends Context {
  motion: MotionModel;
  /** The motion's. */
  dimension: Dimension;
}

/** One factor that `tune` searches. It multiplies a value of the configuration, or some of its components. */
export interface NoiseParameter {
  /** As `--set` takes it; in a descriptor, from the sensor's own entry on. */
  key: string;
  start: number | number[];
  part?: "horizontal" | "vertical";
}

/** The log, and the configuration with anything that other files add to it. */
export interface MotionLog<Config> {
  reader: LogReader;
  config: Config;
}

export interface MotionDescriptor<Schema extends Typed = Typed, Config = z.output<Schema>> {
  schema: Schema;
  /** The function of `lienav` that makes its model, for the docs. */
  factory?: { name: string };
  /** Absent if it depends on the model. */
  dimension?: Dimension;
  /** The keys that are noise values, with what the model takes for those that are left out. */
  noise: Readonly<Record<string, number>>;
  read(config: Config, open: (path: string) => InputSource): MotionLog<Config> | Promise<MotionLog<Config>>;
  make(config: Config, context: Context): Motion;
  /** Refuses a log, or a chunk of one, that cannot be what the configuration says. */
  review?(config: Config, log: Log, world: World): void;
}

/** A test of each row of a sensor's log. */
export interface RowCheck {
  fails(row: Row): boolean;
  /** Whether such rows are left out. */
  drops: boolean;
  /** For a log with `count` such rows. `isAll` if it has no others. It may refuse the log instead. */
  describe(source: string, count: number, isAll: boolean): Finding;
}

export interface Simulator<Schema extends z.ZodType = z.ZodType> {
  /** Its key in a scenario, and its log's name. */
  key: string;
  file: string;
  /** Sensors draw their random numbers in this order, so that a new one changes no other's log. */
  order: number;
  schema: Schema;
  /** The log, and the keys of a configuration that describe it truly. */
  simulate(path: Path, options: z.output<Schema> & { duration: number }, random: Random): [Series, object];
}

export interface SensorDescriptor<Schema extends Typed = Typed, Config = z.output<Schema>> {
  schema: Schema;
  /** The function of `lienav` that makes its model, for the docs. */
  factory?: { name: string };
  /** Absent for a sensor that has no stream. */
  read?(source: InputSource, config: Config & LogOptions, dimension: Dimension): LogReader | Promise<LogReader>;
  check?(config: Config, dimension: Dimension): RowCheck | undefined;
  make(config: Config, context: SensorContext): Sensor;
  /** Its noise values. By default they are those under `sigma`. */
  noise?(config: Config, dimension: Dimension): NoiseParameter[];
  /** The kind of stream for which `fuse` proposes it, and what messages call its rows. */
  fuse?: { kind: LogKind; noun: string };
  simulator?: Simulator;
}

export interface EstimatorDescriptor<Schema extends Typed = Typed, Config = z.output<Schema>> {
  schema: Schema;
  /** What the page calls it. */
  title: string;
  /** A causal one's backend has `rewind`, and any other's has `backward`. */
  isCausal: boolean;
  /** `options` also holds the configuration's keys. */
  make(options: EstimatorOptions<GroupElement> & Config): Backend;
}

// These only let the compiler infer a descriptor's configuration from its schema.
export const motion = <Schema extends Typed>(it: MotionDescriptor<Schema>): typeof it => it;
export const sensor = <Schema extends Typed>(it: SensorDescriptor<Schema>): typeof it => it;
export const estimator = <Schema extends Typed>(it: EstimatorDescriptor<Schema>): typeof it => it;
export const simulator = <Schema extends z.ZodType>(it: Simulator<Schema>): typeof it => it;
