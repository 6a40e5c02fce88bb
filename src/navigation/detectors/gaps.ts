import { type Finding, counted, rounded } from "../../core/findings.js";
import { type Log, isGap, stampText } from "../../core/series.js";

/** The longest gap in the motion that is bridged, in seconds. */
export const MAX_GAP = 60;

/** How many there are; and the longest one's seconds, and when it began. */
export interface Gaps {
  count: number;
  longest: number;
  after: number;
}

export function countGap(gaps: Gaps, from: number, to: number): void {
  gaps.count++;
  if (to - from > gaps.longest) [gaps.longest, gaps.after] = [to - from, from];
}

export function gapsIn(time: Float64Array, interval: number): Gaps {
  const gaps = { count: 0, longest: 0, after: 0 };
  for (let row = 1; row < time.length; row++)
    if (isGap(time[row] - time[row - 1], interval)) countGap(gaps, time[row - 1], time[row]);
  return gaps;
}

/** @param remedy What was done about them, as a clause. */
export function describeGaps({ count, longest, after }: Gaps, { source, epoch }: Log, remedy?: string): Finding[] {
  if (!count) return [];
  const found = `${source} has no samples for ${rounded(longest)} s after t = ${stampText(epoch, after)}`;
  const others = count > 1 ? `, and ${counted(count - 1, "shorter gap")}` : "";
  return [{ code: "gap", message: `${found}${others}${remedy ? `; ${remedy}` : ""}.` }];
}
