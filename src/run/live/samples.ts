// The checks that a pushed sample passes on its way into a navigator's streams.
import { InputError } from "../../core/errors.js";
import { rounded } from "../../core/findings.js";
import { rowsBefore, stampText } from "../../core/series.js";
import { observe } from "../../estimation/estimator.js";
import { nominalValue } from "../../models/parameter.js";
import { MAX_GAP } from "../../navigation/detectors/gaps.js";
import { type Sensor, convertRows } from "../../navigation/sources.js";
import type { Streams } from "../../navigation/streams.js";
import { MOTION_STREAM } from "./config.js";

/** Seconds. The epoch is a multiple of this, so that it does not depend on which sample comes first. */
const EPOCH_STEP = 86400;

/** One row of a plain table, by its columns' names. `t` is its stamp in seconds. */
export type Sample = Readonly<{ t: number } & Record<string, number>>;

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

/** Without a stated origin, places must be all geodetic or all local. */
function checkPlace({ setup: { earth }, places, basis }: Streams, sample: Sample, what: string): void {
  if (earth.origin) return;
  let isGeodetic = places.length ? "lat" in places[0].columns : earth.rotation || undefined;
  if (basis.origin ?? basis.interval) isGeodetic = basis.origin !== undefined;
  if (isGeodetic !== (sample.lat === undefined)) return;
  const cause = isGeodetic
    ? "is local, but the world is geodetic"
    : "is geodetic, but the world has no place on the Earth";
  refuse(`${what} ${cause}. Give earth.origin, the place at which x, y and z are 0.`);
}

/** The index of the sensor with this name, or −1 for the motion. */
export function streamIndex({ nominal }: Streams, stream: string): number {
  const names = nominal.sensors.map(({ model, pseudo }) => (pseudo ? undefined : model.name));
  if (stream === MOTION_STREAM || names.includes(stream)) return names.indexOf(stream);
  const known = [MOTION_STREAM, ...names].filter(Boolean).join(", ");
  throw new InputError("unknown-name", `The navigator takes no samples of "${stream}"; it takes: ${known}.`);
}

/** Refuses a sample that cannot be used, and returns its stamp since the epoch. */
export function checkSample(streams: Streams, index: number, sample: Sample): number {
  const { nominal, now } = streams;
  const sensor = nominal.sensors[index];
  const what = `A sample of "${sensor?.model.name ?? MOTION_STREAM}"`;
  for (const key of ["t", ...(sensor ?? nominal.motion).keys]) {
    if (!Number.isFinite(sample?.[key]))
      throw new InputError("not-finite", `${what} has ${key} = ${sample?.[key]}; it must be a finite number.`);
  }
  if (sensor) checkMeasurement(sensor, sample, what);
  if (sensor?.fix) checkPlace(streams, sample, what);
  const epoch = streams.epoch ?? EPOCH_STEP * Math.trunc(sample.t / EPOCH_STEP);
  const ahead = sample.t - epoch - now - nominalValue(sensor?.model.delay ?? 0)[0];
  if (now > -Infinity && ahead > MAX_GAP) {
    const found = `${what} is ${rounded(ahead)} s after the last motion at t = ${stampText(epoch, now)}`;
    refuse(
      `${found}; at most ${MAX_GAP} s can be bridged. Stamps are seconds on one clock. After a pause, start anew.`,
    );
  }
  streams.epoch = epoch;
  return sample.t - epoch;
}

/** Keeps a checked sample, and returns its row; undefined if it repeats one. */
export function insertSample(
  { motion, sensors, nominal }: Streams,
  index: number,
  stamp: number,
  sample: Sample,
): number | undefined {
  const buffer = sensors[index] ?? motion;
  // Several landmarks can be seen at once.
  const keys = nominal.sensors[index]?.model.landmark ? buffer.keys : [];
  for (let row = rowsBefore(buffer.time, stamp); buffer.time[row] === stamp; row++)
    if (keys.every((key) => Object.is(sample[key] ?? NaN, buffer.columns[key]?.[row] ?? NaN))) return undefined;
  if (!motion.time.length) buffer.dropFirst(rowsBefore(buffer.time, stamp - MAX_GAP));
  const row = buffer.insert(stamp, sample);
  if (index < 0) convertRows(nominal.motion, motion.arrays, row, row + 1);
  return row;
}
