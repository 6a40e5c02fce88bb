// Logs that a run refuses.
import type { CheckedConfig } from "../config/schema.js";
import { InputError } from "../core/errors.js";
import { rounded } from "../core/findings.js";
import { type Log, type LogReader, rowsBefore, usualInterval, withEpoch } from "../core/series.js";
import { noOverlap } from "../io/clocks.js";
import type { World } from "../navigation/world.js";

/** Seconds. */
const MAX_MOTION_INTERVAL = 1;
const OUTLINE_ROWS = 4096;

/** Returns the motion's first chunk. */
export function checkRate(first: Log | undefined): Log {
  const { source = "The motion", time = new Float64Array() } = first ?? {};
  if (!first || time.length < 2) throw new InputError("file", `${source} has a single row; a run needs at least two.`);
  const interval = usualInterval(time);
  if (interval < MAX_MOTION_INTERVAL) return first;
  const advice = 'If its stamps are not in seconds, name their unit in the header, as in "t [ms]", or under "units".';
  throw new InputError(
    "file",
    `${source} has a row every ${rounded(interval)} s, which is too slow to integrate. ${advice}`,
  );
}

/** The first rows of a log, and what reads all of it unless those are all. */
export interface PartlyRead {
  held: Log;
  reader?: LogReader;
}

/** The stamps of the rows that are held, and the log's last. */
function outline({ held, reader }: PartlyRead): Log {
  let last = held.time.at(-1) ?? NaN;
  for (const chunk of reader?.chunks(OUTLINE_ROWS) ?? []) last = withEpoch(chunk, held.epoch).time.at(-1) ?? last;
  return { ...held, time: Float64Array.from([...held.time, last]) };
}

/** `other` must be held up to a row that is due after the motion's start, if it has one. */
export function checkOverlap(motion: PartlyRead, other: PartlyRead, delay: number): void {
  const { time } = other.held;
  const first = time[rowsBefore(time, motion.held.time[0] + delay - 1e-6)];
  const overlaps = (log: Log): boolean => first < log.time[log.time.length - 1] + delay + 1e-6;
  if (overlaps(motion.held)) return;
  const whole = outline(motion);
  if (overlaps(whole)) return;
  const advice = "They must be on one clock: check the time zone and the time unit, or give the sensor a delay.";
  throw noOverlap("The logs", whole, outline(other), advice);
}

/** Refuses, before any estimating, an output format that needs a place on the Earth when there is none. */
export function checkOutputFormats({ formats }: CheckedConfig["output"], { origin }: World): void {
  const geodetic = formats.find((format) => format !== "tum");
  if (!geodetic || origin) return;
  const advice = "Give earth.origin, the place at which x, y and z are 0.";
  throw new InputError(
    "configuration",
    `output.formats: "${geodetic}" needs latitudes and longitudes, but no log has any. ${advice}`,
  );
}
