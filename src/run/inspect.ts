// A stream in a few figures, with the faults that show without running an estimator.
import { type Finding, counted, rounded } from "../core/findings.js";
import { median } from "../core/statistics.js";
import { likelyClockFault } from "../io/clocks.js";
import { type HeightReference, isGap, spanText, stampText } from "../core/series.js";
import { STANDARD_GRAVITY } from "../io/table/units.js";
import type { LogFormat, LogKind, LogStream } from "../io/logs/stream.js";

/** rad/s. Gyros measure up to about 2000 °/s. */
const FASTEST_TURN = 40;
const CLIPPED_RUN = 3;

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

function gaps({ source, epoch, time }: LogStream, steps: Float64Array, interval: number): Finding[] {
  const count = steps.filter((step) => isGap(step, interval)).length;
  if (!count) return [];
  const row = steps.reduce((longest, step, i) => (step > steps[longest] ? i : longest), 0);
  const longest = `${rounded(steps[row])} s after t = ${stampText(epoch, time[row])}`;
  return [{ code: "gap", message: `${source} has ${counted(count, "gap")}; the longest is ${longest}.` }];
}

/** What the sizes of an IMU's numbers say about their units. */
function imuUnits({ source, columns: { gx, gy, gz, ax, ay, az } }: LogStream, interval: number): Finding[] {
  const force = median(ax.map((x, row) => Math.hypot(x, ay[row], az[row])));
  const isLikeGravity = (value: number): boolean => value > 0.7 * STANDARD_GRAVITY && value < 1.4 * STANDARD_GRAVITY;
  const messages: string[] = [];
  if (!isLikeGravity(force)) {
    const causes: [boolean, string][] = [
      [isLikeGravity(force * STANDARD_GRAVITY), "it seems to be in g"],
      [isLikeGravity(force / interval), "the rows seem to be increments"],
      [isLikeGravity((force * STANDARD_GRAVITY) / 1000), "it seems to be in mg"],
      [force < STANDARD_GRAVITY, "gravity seems to have been removed"],
    ];
    const cause = causes.find(([fits]) => fits)?.[1] ?? "check its unit";
    messages.push(`the accelerometer usually reads ${rounded(force)}, where gravity gives 9.81 m/s²; ${cause}`);
  }
  const turn = gx.reduce((most, x, row) => Math.max(most, Math.abs(x), Math.abs(gy[row]), Math.abs(gz[row])), 0);
  if (turn > FASTEST_TURN)
    messages.push(`the gyro reads up to ${rounded(turn)}, which is too fast for rad/s; it seems to be in deg/s`);
  return messages.map((message) => ({ code: "units", message: `${source}: ${message}.` }));
}

/** A sensor at the end of its range gives the same extreme value several times running, far from its usual one. */
function clipping({ source, columns }: LogStream): Finding[] {
  return Object.entries(columns).flatMap(([key, column]): Finding[] => {
    const peak = column.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    let [run, clipped] = [0, 0];
    for (const value of column) {
      run = Math.abs(value) === peak ? run + 1 : 0;
      if (run >= CLIPPED_RUN) clipped += run === CLIPPED_RUN ? CLIPPED_RUN : 1;
    }
    const isBeyondAnyRest = peak > (key.startsWith("g") ? 2 : 1.9 * STANDARD_GRAVITY);
    if (!clipped || !isBeyondAnyRest || 2 * clipped > column.length) return [];
    return [
      {
        code: "clipping",
        message: `${source}: ${key} stays at ±${rounded(peak)} for ${counted(clipped, "row")}; it seems to be clipped.`,
      },
    ];
  });
}

export function summarizeStream(stream: LogStream): StreamSummary {
  const { kind, format, source, topic, epoch, time, columns, unstatedUnits, heightAbove } = stream;
  const steps = time.subarray(1).map((t, i) => t - time[i]);
  const interval = median(steps);
  const faults = kind === "imu" ? [...imuUnits(stream, interval), ...clipping(stream)] : [];
  if (kind === "imu" && interval >= 1) {
    faults.push({
      code: "units",
      message: `${source} has a row every ${rounded(interval)} s; its stamps seem not to be in seconds.`,
    });
  }
  return {
    ...{ kind, format, source, topic, rows: time.length, start: epoch + time[0], end: epoch + time[time.length - 1] },
    ...{ rate: interval > 0 ? 1 / interval : null, columns: Object.keys(columns), unstatedUnits, heightAbove },
    findings: [...stream.findings, ...gaps(stream, steps, interval), ...faults],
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
