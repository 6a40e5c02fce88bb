// A stream in a few figures, with the faults that show without running an estimator.
import { type Finding, rounded } from "../core/findings.js";
import { SI_FORCE, accelReadings, usualForce } from "../catalog/motion/accel-units.js";
import { IMU_INPUT } from "../navigation/sources.js";
import { describeGaps, gapsIn } from "../navigation/detectors/gaps.js";
import { InputInterval } from "../navigation/input-interval.js";
import { median } from "../core/statistics.js";
import { likelyClockFault } from "../io/clocks.js";
import { type HeightReference, spanText } from "../core/series.js";
import { STANDARD_GRAVITY } from "../geodesy/wgs84.js";
import type { LogFormat, LogKind, LogStream } from "../io/logs/stream.js";

/** rad/s. Gyros measure up to about 2000 °/s. */
const FASTEST_TURN = 40;

export interface StreamSummary {
  kind: LogKind;
  format: LogFormat;
  source: string;
  topic?: string;
  rows: number;
  start: number;
  end: number;
  /** Hz, from the median interval; null for a single row. */
  rate: number | null;
  columns: string[];
  unstatedUnits: string[];
  heightAbove?: HeightReference;
  findings: Finding[];
}

/** What the sizes of an IMU's numbers say about their units. */
function imuUnits(stream: LogStream, interval: number): Finding[] {
  const {
    source,
    columns: { gx, gy, gz },
  } = stream;
  const force = usualForce(stream);
  const [reading] = accelReadings(force, interval);
  const messages: string[] = [];
  if (reading?.accel !== SI_FORCE || reading.isIncrements) {
    let cause = force < STANDARD_GRAVITY ? "gravity seems to have been removed" : "check its unit";
    if (reading)
      cause = reading.isIncrements ? "the rows seem to be increments" : `it seems to be in ${reading.accel.name}`;
    messages.push(`the accelerometer usually reads ${rounded(force)}, where gravity gives 9.81 m/s²; ${cause}`);
  }
  // A quantile, since a few wild rows say nothing of the unit.
  const turns = gx.map((x, row) => Math.max(Math.abs(x), Math.abs(gy[row]), Math.abs(gz[row]))).sort();
  const turn = turns[Math.floor(0.99 * (turns.length - 1))];
  if (turn > FASTEST_TURN)
    messages.push(`the gyro reads up to ${rounded(turn)}, which is too fast for rad/s; it seems to be in deg/s`);
  return messages.map((message) => ({ code: "units", message: `${source}: ${message}.` }));
}

/** What a run would find in the rows. Their sizes mean something only if the units do. */
function inputFaults(log: LogStream, interval: number, hasUnits: boolean): Finding[] {
  const inputs = IMU_INPUT.keys.map((key) => log.columns[key]);
  const widestRange = IMU_INPUT.widestRange.map((range) => (hasUnits ? range : Infinity));
  const input = new InputInterval({ ...IMU_INPUT, widestRange, log, inputs, interval, sampling: "instant" }, 0);
  while (input.next());
  return input.findings();
}

export function summarizeStream(stream: LogStream): StreamSummary {
  const { kind, format, source, topic, epoch, time, columns, unstatedUnits, heightAbove } = stream;
  const interval = median(time.subarray(1).map((t, i) => t - time[i]));
  const units = kind === "imu" ? imuUnits(stream, interval) : [];
  const faults =
    kind === "imu"
      ? [...inputFaults(stream, interval, !units.length), ...units]
      : describeGaps(gapsIn(time, interval), stream);
  if (kind === "imu" && interval >= 1) {
    faults.push({
      code: "units",
      message: `${source} has a row every ${rounded(interval)} s; its stamps seem not to be in seconds.`,
    });
  }
  return {
    ...{ kind, format, source, topic, rows: time.length, start: epoch + time[0], end: epoch + time[time.length - 1] },
    ...{ rate: interval > 0 ? 1 / interval : null, columns: Object.keys(columns), unstatedUnits, heightAbove },
    findings: [...stream.findings, ...faults],
  };
}

/** A finding for each stream that has no time in common with the first IMU. */
export function overlapFaults(streams: LogStream[]): Finding[] {
  const imu = streams.find(({ kind }) => kind === "imu");
  const endsBefore = (a: LogStream, b: LogStream): boolean => a.epoch - b.epoch + a.time[a.time.length - 1] < b.time[0];
  return streams.flatMap((other): Finding[] => {
    if (!imu || !(endsBefore(imu, other) || endsBefore(other, imu))) return [];
    const spans = `${imu.source} runs ${spanText(imu)}, but ${other.source} ${spanText(other)}.`;
    return [{ code: "gap", message: `${spans} ${likelyClockFault(imu, other)}`.trim() }];
  });
}
