// The bounded part of a recording that a search works on, as plain data that can go to another thread.
import { type Log, filterRows, rowsBefore } from "../core/series.js";
import { nominalValue } from "../models/parameter.js";
import type { CheckedConfig } from "../config/schema.js";
import { InputInterval } from "../navigation/input-interval.js";
import type { MotionFeed, Recording, SensorFeed } from "../navigation/recording.js";
import type { Origin } from "../navigation/world.js";
import { type SampledRows, coarseImu } from "./coarse-imu.js";

/** In seconds. */
export const DEFAULT_DURATION = 600;
/** Seconds without measurements at the end, so that an estimated delay moves none of them out of the excerpt. */
const END_MARGIN = 0.5;
/** Seconds. After a longer gap the attitude must be found again, which says nothing of the noise. */
const LONG_GAP = 3;

export interface Excerpt {
  motion: SampledRows;
  /** For each sensor of the configuration. */
  logs: Log[];
  truth?: Log;
  origin?: Origin;
  /** Whether it is less than the whole recording. */
  isPart: boolean;
}

/** Without the open file that a log may carry. */
const plain = ({ source, epoch, time, columns }: Log): Log => ({ source, epoch, time, columns, findings: [] });

const delayOf = ({ model }: SensorFeed): number => nominalValue(model.delay ?? 0)[0];

/** For each second of the motion log: 0 without a measurement near it, and else from 0.1 to 1 as the input changes. */
function liveliness({ motion: { log, inputs, typicalChange, sampling }, sensors }: Recording): Float64Array {
  const { time } = log;
  let previous: number[] | undefined;
  return new Float64Array(Math.ceil(time[time.length - 1] - time[0])).map((_, second) => {
    const start = time[0] + second;
    const [first, end] = [rowsBefore(time, start), rowsBefore(time, start + 1)];
    const count = sampling === "increments" ? 1 : Math.max(1, end - first);
    const means = inputs.map((column) => column.subarray(first, end).reduce((sum, each) => sum + each, 0) / count);
    const change = Math.max(...means.map((mean, i) => Math.abs(mean - (previous?.[i] ?? mean)) / typicalChange[i]));
    previous = means;
    const isMeasured = sensors.some((sensor) => {
      const at = start + delayOf(sensor);
      return rowsBefore(sensor.log.time, at + 3) > rowsBefore(sensor.log.time, at - 2);
    });
    return isMeasured ? Math.min(1, 0.1 + 2 * change) : 0;
  });
}

/** The seconds from the log's start to the liveliest span of this length. */
function liveliestStart(recording: Recording, duration: number): number {
  const scores = liveliness(recording);
  const length = Math.ceil(duration);
  let [sum, most, best] = [0, -1, 0];
  scores.forEach((score, second) => {
    sum += score - (scores[second - length] ?? 0);
    if (second >= length - 1 && sum > most) [most, best] = [sum, second - length + 1];
  });
  return best;
}

/** The motion without its faulty rows: the longest stretch that no long gap parts, or the first if that is asked for. */
function soundPart(motion: MotionFeed, isFirst: boolean): MotionFeed {
  const { time } = motion.log;
  const stretches = [[0]];
  for (const input = new InputInterval(motion, 0); input.next();) {
    if (input.isFaulty) continue;
    const rows = stretches[stretches.length - 1];
    if (input.end - time[rows[rows.length - 1]] > LONG_GAP) stretches.push([input.row]);
    else rows.push(input.row);
  }
  const rows = stretches.reduce((best, next) => (!isFirst && next.length > best.length ? next : best));
  if (rows.length === time.length) return motion;
  const pick = (column: Float64Array): Float64Array => Float64Array.from(rows, (row) => column[row]);
  return { ...motion, log: plain({ ...motion.log, time: pick(time), columns: {} }), inputs: motion.inputs.map(pick) };
}

/** A stated start holds only at the beginning, so then the excerpt begins there. */
export function excerptOf(
  config: CheckedConfig,
  whole: Recording & { truth?: Log },
  duration = DEFAULT_DURATION,
): Excerpt {
  const recording = { ...whole, motion: soundPart(whole.motion, config.initial !== undefined) };
  const { motion, sensors, truth, world } = recording;
  const { time } = motion.log;
  const isPart = time[time.length - 1] - time[0] > 1.2 * duration;
  const opening = config.initial?.from === "truth" && truth ? Math.max(time[0], truth.time[0]) : time[0];
  const from = isPart && !config.initial ? time[0] + liveliestStart(recording, duration) : opening;
  const [first, end] = [rowsBefore(time, from - 1e-6), isPart ? rowsBefore(time, from + duration) : time.length];
  const to = time[end - 1];
  const rows = {
    log: plain({ ...motion.log, time: time.slice(first, end), columns: {} }),
    inputs: motion.inputs.map((column) => column.slice(first, end)),
    sampling: motion.sampling,
    interval: motion.interval,
  };
  const within = (log: Log, start: number, stop: number): Log =>
    plain(filterRows(log, (row) => log.time[row] >= start && log.time[row] <= stop));
  return {
    motion: config.motion.type === "imu" ? coarseImu(rows) : rows,
    logs: sensors.map((each) => within(each.log, from + delayOf(each) - 1, to + delayOf(each) - END_MARGIN)),
    truth: truth && within(truth, from - 2, to + 2),
    origin: world.origin,
    isPart,
  };
}
