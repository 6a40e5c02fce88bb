import { InputError } from "../../core/errors.js";
import { rounded } from "../../core/findings.js";
import { type Log, rowsBefore, stampText, usualInterval } from "../../core/series.js";
import { augmentationsOf } from "../../estimation/layout.js";
import { observe } from "../../estimation/estimator.js";
import { nominalValue } from "../../models/parameter.js";
import type { CheckedConfig } from "../../config/schema.js";
import type { SensorFeed } from "../../navigation/recording.js";
import { MAX_GAP } from "../../navigation/detectors/gaps.js";
import { SENSOR_KINDS, makeMotion, makeSensors } from "../../catalog/index.js";
import type { Motion, Row, Sensor } from "../../catalog/descriptor.js";
import type { Recording } from "../load.js";
import { type Origin, chooseWorld } from "../../navigation/world.js";
import { MOTION_STREAM } from "./config.js";
import { RowBuffer } from "../../navigation/sample-buffer.js";

/** The usual interval is that of this many first rows. */
const FIRST_ROWS = 32;
/** Seconds. The epoch is a multiple of this, so that it does not depend on which sample comes first. */
const EPOCH_STEP = 86400;
const ANYWHERE = { lat: 0, lon: 0, height: 0 };

/** One row of a plain table, by its columns' names. `t` is its stamp in seconds. */
export type Sample = Readonly<{ t: number } & Record<string, number>>;

/** What follows from the first rows. It is pinned when those are dropped. */
export interface Basis {
  origin?: Origin;
  interval?: number;
}

export interface StreamsSnapshot {
  epoch?: number;
  basis: Basis;
  /** For each stream, the motion first. */
  buffers: { time: number[]; items: (Row | number[])[] }[];
}

function refuse(message: string): never {
  throw new InputError("invalid-argument", message);
}

function checkMeasurement(sensor: Sensor, sample: Sample, what: string): void {
  try {
    observe(sensor.model, sensor.measurement(sample), undefined);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const values = Object.entries(sample).map(([key, value]) => `${key} = ${value}`);
    throw new InputError(error.code, `${what} with ${values.join(", ")} cannot be used. ${error.message}`);
  }
}

/** The samples that a navigator holds, checked and in order, as the logs of a recording that grow. */
export class Streams {
  readonly motion: RowBuffer<number[]>;
  readonly sensors: RowBuffer<Row>[];
  /** Made for a world that may not be the final one, which is enough to check a sample. */
  readonly kinds: { motion: Motion; sensors: Sensor[] };
  epoch: number | undefined;
  basis: Basis = {};

  constructor(private readonly config: CheckedConfig) {
    const world = chooseWorld({ ...config.earth, origin: config.earth.origin ?? ANYWHERE }, [], 0);
    const motion = makeMotion(config.motion, world);
    this.kinds = { motion, sensors: makeSensors(config.sensors, motion.model, world) };
    // Refuses two sensors of one name.
    augmentationsOf(
      motion.model,
      this.kinds.sensors.map(({ model }) => model),
    );
    this.motion = new RowBuffer(motion.keys.length, (input, i) => input[i]);
    this.sensors = config.sensors.map(() => new RowBuffer());
  }

  /** The newest motion stamp, since the epoch. */
  get now(): number {
    return this.motion.time.at(-1) ?? -Infinity;
  }

  /** The index of the sensor with this name, or −1 for the motion. */
  indexOf(stream: string): number {
    const names = this.kinds.sensors.map(({ model, watch }) => (watch ? undefined : model.name));
    if (stream === MOTION_STREAM || names.includes(stream)) return names.indexOf(stream);
    const known = [MOTION_STREAM, ...names].filter(Boolean).join(", ");
    throw new InputError("unknown-name", `The navigator takes no samples of "${stream}"; it takes: ${known}.`);
  }

  /** Refuses a sample that cannot be used, and returns its stamp since the epoch. */
  check(sensor: number, sample: Sample): number {
    const kind = this.kinds.sensors[sensor];
    const what = `A sample of "${kind?.model.name ?? MOTION_STREAM}"`;
    for (const key of ["t", ...(kind ?? this.kinds.motion).keys]) {
      if (!Number.isFinite(sample?.[key]))
        throw new InputError("not-finite", `${what} has ${key} = ${sample?.[key]}; it must be a finite number.`);
    }
    if (kind) checkMeasurement(kind, sample, what);
    if (kind && this.isPlace(sensor)) this.checkPlace(sample, what);
    const epoch = this.epoch ?? EPOCH_STEP * Math.trunc(sample.t / EPOCH_STEP);
    const ahead = sample.t - epoch - this.now - (kind ? nominalValue(kind.model.delay ?? 0)[0] : 0);
    if (this.motion.time.length && ahead > MAX_GAP) {
      const found = `${what} is ${rounded(ahead)} s after the last motion at t = ${stampText(epoch, this.now)}`;
      refuse(
        `${found}; at most ${MAX_GAP} s can be bridged. Stamps are seconds on one clock. After a pause, start anew.`,
      );
    }
    this.epoch = epoch;
    return sample.t - epoch;
  }

  /** Keeps a checked sample, and returns its row; undefined if it repeats one. */
  insert(sensor: number, stamp: number, sample: Sample): number | undefined {
    if (sensor < 0) {
      const { keys, convert } = this.kinds.motion;
      const input = keys.map((key) => sample[key]);
      const converted = convert && Float64Array.from(input);
      if (converted) convert(converted);
      return this.motion.at(stamp).length ? undefined : this.motion.insert(stamp, converted ? [...converted] : input);
    }
    const buffer = this.sensors[sensor];
    const row = Object.fromEntries(Object.entries(sample).filter(([, value]) => typeof value === "number"));
    // Several landmarks can be seen at once.
    const isSame = (other: Row): boolean =>
      !this.kinds.sensors[sensor].model.landmark || Object.keys(row).every((key) => Object.is(row[key], other[key]));
    if (buffer.at(stamp).some(isSame)) return undefined;
    if (!this.motion.time.length) buffer.dropFirst(rowsBefore(buffer.time, stamp - MAX_GAP));
    return buffer.insert(stamp, row);
  }

  /** Whether the basis or the start may depend on this row. */
  isEarly(sensor: number, row: number): boolean {
    if (sensor < 0) return row < FIRST_ROWS;
    const { model, fix } = this.kinds.sensors[sensor];
    const from = this.motion.time[0] + Math.max(0, nominalValue(model.delay ?? 0)[0]);
    return (this.isPlace(sensor) || fix !== undefined) && row <= rowsBefore(this.sensors[sensor].time, from) + 1;
  }

  /** The streams as `run` would load them, once there is enough to say what their world is. */
  recording(): Recording | undefined {
    const { config, motion, basis, epoch = 0 } = this;
    if (motion.time.length < (basis.interval ? 1 : 2)) return undefined;
    const placed = this.sensors.flatMap((buffer, i) =>
      this.isPlace(i) && buffer.items.length ? placesOf(buffer) : [],
    );
    const world = chooseWorld({ ...config.earth, origin: config.earth.origin ?? basis.origin }, placed, motion.time[0]);
    if (config.earth.rotation && !world.origin) return undefined;
    const made = makeMotion(config.motion, world);
    const interval = basis.interval ?? usualInterval(motion.time.subarray(0, FIRST_ROWS));
    const feedOf = (sensor: Sensor, buffer: RowBuffer<Row>): SensorFeed => {
      const { measurement, fix } = sensor;
      return {
        ...sensor,
        log: logOf(sensor.model.name, epoch, buffer),
        measurement: (row) => ({ ...measurement(buffer.items[row]), time: buffer.time[row] }),
        fix: fix && ((row) => fix(buffer.items[row])),
      };
    };
    return {
      motion: { ...made, log: logOf("The motion", epoch, motion), inputs: motion.columns, interval },
      sensors: makeSensors(config.sensors, made.model, world).map((sensor, i) => feedOf(sensor, this.sensors[i])),
      world,
      findings: [],
    };
  }

  dropBefore(stamp: number): void {
    for (const buffer of [this.motion, ...this.sensors]) buffer.dropFirst(rowsBefore(buffer.time, stamp));
  }

  save(): StreamsSnapshot {
    const buffers = [this.motion, ...this.sensors].map(({ time, items }) => ({ time: [...time], items: [...items] }));
    return { epoch: this.epoch, basis: this.basis, buffers };
  }

  restore({ epoch, basis, buffers }: StreamsSnapshot): void {
    [this.epoch, this.basis] = [epoch, basis];
    buffers.forEach(({ time, items }, stream) =>
      items.forEach((item, row) =>
        Array.isArray(item) ? this.motion.insert(time[row], item) : this.sensors[stream - 1].insert(time[row], item),
      ),
    );
  }

  private isPlace(sensor: number): boolean {
    return SENSOR_KINDS[this.config.sensors[sensor].type].isPlace ?? false;
  }

  /** Without a stated origin, places must be all geodetic or all local. */
  private checkPlace(sample: Sample, what: string): void {
    const { earth } = this.config;
    if (earth.origin) return;
    const other = this.sensors.find((buffer, i) => this.isPlace(i) && buffer.items.length)?.items[0];
    let isGeodetic = other ? other.lat !== undefined : earth.rotation;
    if (this.basis.origin ?? this.basis.interval) isGeodetic = this.basis.origin !== undefined;
    if (isGeodetic === (sample.lat === undefined)) {
      const cause = isGeodetic
        ? "is local, but the world is geodetic"
        : "is geodetic, but the world has no place on the Earth";
      refuse(`${what} ${cause}. Give earth.origin, the place at which x, y and z are 0.`);
    }
  }
}

/** A log whose stamps are always the buffer's present ones. */
function logOf(source: string, epoch: number, buffer: { time: Float64Array }): Log {
  return {
    source,
    epoch,
    columns: {},
    findings: [],
    get time() {
      return buffer.time;
    },
  };
}

function placesOf({ time, items }: RowBuffer<Row>): Log {
  const keys = ["lat", "lon", "height", "x"].filter((key) => items[0][key] !== undefined);
  const columns = Object.fromEntries(keys.map((key) => [key, Float64Array.from(items, (row) => row[key] ?? 0)]));
  return { source: "A sensor", epoch: 0, time, columns, findings: [] };
}
