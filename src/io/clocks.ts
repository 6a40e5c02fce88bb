// Calendar dates, GPS time, and what it means when two logs' clocks disagree.
import { InputError } from "../core/errors.js";
import { type Log, type Series, spanText, usualInterval } from "../core/series.js";

export const DAY = 86_400;
export const WEEK = 7 * DAY;
/** 1980-01-06 in Unix time. */
export const GPS_EPOCH = 315_964_800;

/** The months that began after a leap second, since the GPS epoch (IERS Bulletin C). */
const LEAPS = [
  ...["1981-07", "1982-07", "1983-07", "1985-07", "1988-01", "1990-01", "1991-01", "1992-07", "1993-07"],
  ...["1994-07", "1996-01", "1997-07", "1999-01", "2006-01", "2009-01", "2012-07", "2015-07", "2017-01"],
].map((month) => Date.parse(month) / 1000);

/** Unix time at the start of a day; NaN if there is no such date. */
export function startOfDay(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : NaN;
}

/** Seconds that GPS time is ahead of UTC, at a GPS calendar time that is counted like Unix time. */
export function leapSeconds(gpsCalendarTime: number): number {
  return LEAPS.filter((leap, earlier) => gpsCalendarTime > leap + earlier).length;
}

/** Whether a stamp can be taken for Unix time: it is between 1990 and 2100. */
export function isCalendarTime(seconds: number): boolean {
  return seconds > 6.3e8 && seconds < 4.1e9;
}

/** Removes, in place, the rollovers of a clock with a period of `period` seconds. `state` carries over to the next rows. */
export function unwrapClock(
  { epoch, time }: Pick<Series, "epoch" | "time">,
  period: number,
  state = { turns: 0, previous: NaN },
): void {
  const margin = period / 24;
  let { turns, previous } = state;
  for (let row = 0; row < time.length; row++) {
    const reading = epoch + time[row];
    if (previous > period - margin && previous <= period + 1 && reading >= 0 && reading < margin) turns++;
    else if (turns && previous < margin && reading > period - margin) turns--;
    previous = reading;
    time[row] += turns * period;
  }
  Object.assign(state, { turns, previous });
}

/** A sentence on why two logs that should overlap do not; "" if their stamps give no hint. */
export function likelyClockFault(first: Series, second: Series): string {
  const [a, b] = [first, second].map(({ epoch, time }) => epoch + time[0]);
  const slack = Math.min(600, Math.max(...[first, second].map(({ time }) => time[time.length - 1] - time[0])));
  const apart = Math.abs(a - b);
  const decades = Math.log10(Math.max(a, b) / Math.min(a, b));
  const thousands = Math.round(decades / 3);
  const slowest = Math.max(usualInterval(first.time), usualInterval(second.time));
  if (thousands >= 1 && thousands <= 3 && Math.abs(decades - 3 * thousands) < 0.3 && slowest > 4) {
    return `One seems to count ${["milliseconds", "microseconds", "nanoseconds"][thousands - 1]} and the other seconds.`;
  }
  if (Math.abs(apart - GPS_EPOCH) < DAY) return "One seems to be GPS time, from 1980, and the other Unix time.";
  if (Math.abs(apart - 1024 * WEEK) < DAY) return "They are 1024 weeks apart: the receiver missed a GPS week rollover.";
  if (isCalendarTime(a) !== isCalendarTime(b)) {
    return "Only one has calendar time; the other seems to count from power-on, midnight or the start of a GPS week.";
  }
  if (!isCalendarTime(a)) return "";
  const hours = Math.round(apart / 1800) / 2;
  if (hours >= 1 && hours <= 14 && Math.abs(apart - 3600 * hours) <= slack) {
    return `They are ${hours} h apart: one seems to be in local time.`;
  }
  const leap = leapSeconds(a);
  return Math.abs(apart - leap) <= 2 ? `They are ${leap} s apart: one seems to be in GPS time, the other in UTC.` : "";
}

/** The error for two logs that should overlap in time, with their spans and the likely cause. `what` names both. */
export function noOverlap(what: string, first: Log, second: Log, advice = ""): InputError {
  const spans = [first, second].map((log) => `  ${log.source} runs ${spanText(log)}`);
  const cause = `${likelyClockFault(first, second)} ${advice}`.trim();
  return new InputError("no-overlap", [`${what} do not overlap in time:`, ...spans, cause].join("\n").trim());
}
