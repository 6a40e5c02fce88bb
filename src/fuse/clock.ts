// The offset between the logs' clocks, to a tenth of a second, from the motion that both show.
import { InputError } from "../core/errors.js";
import { rounded } from "../core/findings.js";
import { leapSeconds, likelyClockFault } from "../io/clocks.js";
import { spanText } from "../core/series.js";
import { type Candidate, type Comparison, DISTINCT, type Match } from "./comparison.js";
import { sentence } from "./draft.js";
import type { Streams } from "./streams.js";

/** Seconds. Offsets up to this, which takes in GPS time against UTC, are always looked at. */
const USUAL_OFFSET = 40;
/** Seconds. Logs that could be shifted against each other by more than this are not searched in full. */
const WIDEST_SEARCH = 6 * 3600;

const secondsText = (seconds: number): string => `${Number(seconds.toFixed(1))} s`;

function refusal({ imu, gnss, draft }: Streams, problem: string, cause: string): InputError {
  const spans = [imu, gnss].map((log) => `  ${log.source} runs ${spanText(log)}`);
  const advice = `Set ${draft.gnss}.delay to the seconds by which the fixes' stamps are later than the IMU's.`;
  return new InputError("no-overlap", [problem, ...spans, `${cause} ${advice}`.trim()].join("\n"));
}

function decideFarOffset({ draft, imu, gnss }: Streams, { delay }: Match, evidence: string): void {
  const isLeap = Math.abs(Math.abs(delay) - leapSeconds(imu.epoch)) < 1;
  const cause = isLeap ? "One seems to be in GPS time, the other in UTC." : likelyClockFault(imu, gnss);
  const lead = `${secondsText(Math.abs(delay))} ${delay > 0 ? "ahead of" : "behind"}`;
  draft.decide({
    subject: "clock",
    code: "units",
    choice: `The clock of ${gnss.source} is ${lead} that of ${imu.source}. ${cause}`.trim(),
    evidence: sentence(evidence),
    settings: {},
  });
}

export interface ClockSearch {
  match: Match;
  /** Whether the motion shows the offset beyond doubt. */
  isLocated: boolean;
}

/** The best candidate, at an offset that is either shown by the motion or near 0. */
export function searchClock(streams: Streams, comparison: Comparison, candidates: Candidate[]): ClockSearch {
  const { imu, gnss } = streams;
  const shift = gnss.epoch - imu.epoch;
  const earliest = shift + gnss.time[0] - imu.time[imu.time.length - 1];
  const latest = shift + gnss.time[gnss.time.length - 1] - imu.time[0];
  const overlaps = earliest < 0 && latest > 0;

  let best = overlaps ? comparison.best(candidates, -USUAL_OFFSET, USUAL_OFFSET) : undefined;
  let isLocated = best !== undefined && comparison.locates(best);
  if (!isLocated && latest - earliest < WIDEST_SEARCH) {
    best = comparison.best(candidates, earliest, latest);
    isLocated = comparison.locates(best);
  }
  if (best && isLocated && Math.abs(best.delay) < DISTINCT) return { match: best, isLocated };

  if (overlaps) {
    const near = comparison.best(candidates, -DISTINCT / 2, DISTINCT / 2);
    if (!best || best.gain <= 0 || !comparison.judge(best, near, "").isClear) {
      const unshifted = comparison.at(near.candidate, 0);
      return { match: comparison.judge(near, unshifted, "").isClear ? near : unshifted, isLocated: false };
    }
  }
  if (best && isLocated) {
    const rival = comparison.runnerUp(best);
    decideFarOffset(
      streams,
      best,
      comparison.judge(best, rival, `the next best, ${secondsText(rival.delay)}`).evidence,
    );
    return { match: best, isLocated };
  }
  if (!overlaps || !best) {
    const problem = "The logs do not overlap in time, and the motion does not show how their clocks relate:";
    throw refusal(streams, problem, likelyClockFault(imu, gnss));
  }
  const offsets = [best, comparison.runnerUp(best)].map(({ delay }) => rounded(delay, 5)).join(" s and ");
  const cause = `They may be of different trips, or on different clocks: offsets of ${offsets} s fit equally well.`;
  throw refusal(streams, "The IMU and the fixes do not show the same motion at the same time:", cause);
}
