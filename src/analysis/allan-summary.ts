import { type AllanFit, clusterSizes, fitAllan, overlappingDeviation } from "./allan-fit.js";
import { checkKeys, checkNonNegative } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import { type Finding, counted, rounded } from "../core/findings.js";
import { median } from "../core/statistics.js";
import type { ImuNoise } from "../io/logs/stream.js";
import { type Log, filterRows, isGap } from "../core/series.js";
import { STANDARD_GRAVITY } from "../geodesy/wgs84.js";

const FEWEST_SAMPLES = 200;
/** Rows that hold several of a driver's bursts. */
const STAMP_BLOCK = 256;
/** Stillness is judged in blocks of this many seconds, or of ten samples if that is longer. */
const BLOCK = 1;
/** A block's mean is compared with the one this many blocks earlier, since the bias drifts over hours. */
const DRIFT_BLOCKS = 5;

/** At rest, a block's mean may change by `drift` and its scatter by `bump`, beyond what the noise explains. */
const SENSORS = {
  gyro: { name: "gyro", keys: ["gx", "gy", "gz"], unit: "rad/s", drift: 0.01, bump: 0.002 },
  accel: { name: "accelerometer", keys: ["ax", "ay", "az"], unit: "m/s²", drift: 0.15, bump: 0.02 },
};
type Sensor = (typeof SENSORS)["gyro"];

/** The part of a log that is still. */
export interface AllanOptions {
  /** Seconds from the start of the log at which the still part begins. Default: 0. */
  from?: number;
  /** Seconds from the start of the log at which it ends. Default: the end. */
  to?: number;
}

/** One axis: its deviation at each of the summary's `taus`, and the fit. */
export interface AllanAxis extends AllanFit {
  /** In the rate's unit. */
  deviation: number[];
}

/** The summary.json of `lienav allan`. */
export interface AllanSummary {
  /** Of this format. */
  version: 1;
  /** The log's name. */
  source: string;
  /** How many were used. */
  rows: number;
  /** In Hz. */
  rate: number;
  /** In seconds. */
  duration: number;
  /** The root mean square over the axes, ready for a configuration's `motion`. */
  noise: ImuNoise;
  /** x, y and z. */
  noiseByAxis: Record<keyof ImuNoise, number[]>;
  /** The averaging times, in seconds. */
  taus: number[];
  /** x, y and z, in rad/s. */
  gyro: AllanAxis[];
  /** x, y and z, in m/s². */
  accel: AllanAxis[];
  /** What the user should know about the data and the result. */
  findings: Finding[];
}

function meanOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** The first row of each block whose mean or scatter is too far from the usual for an IMU at rest. */
function movingRows(rates: Float64Array, size: number, { drift, bump }: Sensor): number[] {
  const blocks = Array.from({ length: rates.length / size }, (_, i) => rates.subarray(i * size, (i + 1) * size));
  const means = blocks.map(meanOf);
  const scatters = blocks.map((block, i) =>
    Math.sqrt(block.reduce((sum, rate) => sum + (rate - means[i]) ** 2, 0) / size),
  );
  const usualScatter = median(scatters);
  const [mostDrift, mostScatter] = [drift + (8 * usualScatter) / Math.sqrt(size), bump + 3 * usualScatter];
  return means.flatMap((mean, i) =>
    Math.abs(mean - means[Math.max(0, i - DRIFT_BLOCKS)]) > mostDrift || scatters[i] > mostScatter ? [i * size] : [],
  );
}

function stillnessFindings({ source, time, columns }: Log, start: number, interval: number): Finding[] {
  const size = Math.max(10, Math.round(BLOCK / interval));
  const found = Object.values(SENSORS).flatMap((sensor) =>
    sensor.keys.flatMap((key) => movingRows(columns[key], size, sensor)),
  );
  const rows = [...new Set(found)].sort((a, b) => a - b);
  if (!rows.length) return [];
  const [first, last] = [rows[0], rows[rows.length - 1] + size - 1].map((row) => Math.round(time[row] - start));
  const moving = `it moves between ${first} and ${last} s from its start`;
  const message = `${source} is not still: ${moving}. Motion counts as noise, so the values are too large. Choose a still part with --from and --to.`;
  return [{ code: "inconsistent", message }];
}

function unitFindings({ source, columns }: Log): Finding[] {
  const force = Math.hypot(...SENSORS.accel.keys.map((key) => meanOf(columns[key])));
  const turning = Math.hypot(...SENSORS.gyro.keys.map((key) => meanOf(columns[key])));
  const messages = [
    Math.abs(force / STANDARD_GRAVITY - 1) > 0.1 &&
      `The mean specific force in ${source} is ${rounded(force)}, not 9.8 m/s². If it is in another unit, such as g, give --accel-unit.`,
    turning > 0.1 &&
      `The mean angular rate in ${source} is ${rounded(turning)}, too much for a bias in rad/s. If it is in deg/s, give --gyro-unit.`,
  ];
  return messages.flatMap((message) => (message ? [{ code: "units", message }] : []));
}

function fitFindings({ name, unit }: Sensor, axes: readonly AllanAxis[], duration: number): Finding[] {
  const where = (holds: (axis: AllanAxis) => boolean): string => [..."xyz"].filter((_, i) => holds(axes[i])).join(", ");
  const [constant, unseen] = [where(({ white }) => !white), where(({ white, showsWalk }) => white > 0 && !showsWalk)];
  const messages = [
    constant && `The ${name} reads the same ${unit} throughout (${constant}): its noise is rounded away or masked.`,
    unseen &&
      `${rounded(duration)} s is too short to show the ${name}'s bias walk (${unseen}), so the value given is about the most that it can be. Record some hours.`,
  ];
  return messages.flatMap((message) => (message ? [{ code: "unobservable", message }] : []));
}

/** The mean and the longest step in a usual block of rows. Unlike the median step, they hold for stamps in bursts. */
function usualSteps(time: Float64Array): { mean: number; longest: number } {
  const size = Math.min(STAMP_BLOCK, Math.floor(time.length / 8));
  const [means, longest] = [0, 1].map(() => new Float64Array(Math.floor((time.length - 1) / size)));
  for (let block = 0, row = 0; block < means.length; block++) {
    means[block] = (time[row + size] - time[row]) / size;
    for (const end = row + size; row < end; row++) longest[block] = Math.max(longest[block], time[row + 1] - time[row]);
  }
  return { mean: median(means), longest: median(longest) };
}

/** The mean interval between rows. Gaps are left out, and reported in a finding. */
function sampleInterval({ source, time }: Log, findings: Finding[]): number {
  const usual = usualSteps(time);
  let [gaps, lost] = [0, 0];
  for (let row = 1; row < time.length; row++) {
    const step = time[row] - time[row - 1];
    if (!isGap(step, usual.mean) || step <= 2 * usual.longest) continue;
    gaps++;
    lost += step;
  }
  const message = `${source} has ${counted(gaps, "gap")} of ${rounded(lost)} s in all; the samples were joined across.`;
  if (gaps) findings.push({ code: "gap", message });
  return (time[time.length - 1] - time[0] - lost) / (time.length - 1 - gaps);
}

/** The overlapping Allan deviation of an IMU log at rest, as `readLog` gives it, and the noise values that fit it. */
export function allanDeviation(imu: Log, options: AllanOptions = {}): AllanSummary {
  checkKeys(options, ["from", "to"], "allanDeviation");
  const { from = 0, to = Infinity } = options;
  checkNonNegative(from, "from");
  const lacking = [...SENSORS.gyro.keys, ...SENSORS.accel.keys].find((key) => !imu.columns[key]);
  if (lacking) throw new InputError("invalid-argument", `${imu.source} has no column ${lacking}, so it is no IMU log.`);
  const [start] = imu.time;
  const log = filterRows(imu, (row) => imu.time[row] - start >= from && imu.time[row] - start <= to);
  const samples = log.time.length;
  if (samples < FEWEST_SAMPLES) {
    const part = log === imu ? "" : ` in the chosen part of its ${rounded(imu.time[imu.time.length - 1] - start)} s`;
    const message = `${imu.source} has ${counted(samples, "sample")}${part}; an Allan deviation needs at least ${FEWEST_SAMPLES}.`;
    throw new InputError("file", message);
  }
  const findings = [...log.findings];
  const interval = sampleInterval(log, findings);
  const [sizes, duration] = [clusterSizes(samples), samples * interval];
  const taus = sizes.map((size) => size * interval);
  findings.push(...stillnessFindings(log, start, interval), ...unitFindings(log));
  const [gyro, accel] = [SENSORS.gyro, SENSORS.accel].map((sensor) => {
    const axes = sensor.keys.map((key) => {
      const deviation = overlappingDeviation(log.columns[key], sizes);
      return { ...fitAllan(taus, deviation, duration), deviation };
    });
    findings.push(...fitFindings(sensor, axes, duration));
    return axes;
  });
  const each = <Value>(combine: (byAxis: number[]) => Value): Record<keyof ImuNoise, Value> => ({
    gyroNoise: combine(gyro.map(({ white }) => white)),
    accelNoise: combine(accel.map(({ white }) => white)),
    gyroBiasWalk: combine(gyro.map(({ walk }) => walk)),
    accelBiasWalk: combine(accel.map(({ walk }) => walk)),
  });
  const [noise, noiseByAxis] = [each((axes) => Math.hypot(...axes) / Math.sqrt(3)), each((axes) => axes)];
  const { source } = log;
  return {
    version: 1,
    source,
    rows: samples,
    rate: 1 / interval,
    duration,
    noise,
    noiseByAxis,
    taus,
    gyro,
    accel,
    findings,
  };
}

/** The noise values as a Kalibr IMU file. */
export function kalibrYaml({ noise, rate }: AllanSummary, topic = "/imu0"): string {
  // YAML 1.1 takes an exponent for a number only after a decimal point.
  const text = (value: number): string => value.toExponential(4);
  return [
    `accelerometer_noise_density: ${text(noise.accelNoise)} # m/s^2/sqrt(Hz)`,
    `accelerometer_random_walk: ${text(noise.accelBiasWalk)} # m/s^3/sqrt(Hz)`,
    `gyroscope_noise_density: ${text(noise.gyroNoise)} # rad/s/sqrt(Hz)`,
    `gyroscope_random_walk: ${text(noise.gyroBiasWalk)} # rad/s^2/sqrt(Hz)`,
    `rostopic: ${JSON.stringify(topic)}`,
    `update_rate: ${rate.toFixed(1)} # Hz`,
    "",
  ].join("\n");
}
