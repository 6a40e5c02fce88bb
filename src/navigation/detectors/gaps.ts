import { InputError } from "../../core/errors.js";
import { type Finding, counted, rounded } from "../../core/findings.js";
import { type Log, stampText } from "../../core/series.js";

/** The longest hole in the motion that is bridged, in seconds. */
export const MAX_GAP = 60;

/** How many there are; and the longest one's seconds, and when it began. */
export interface Gaps {
  count: number;
  longest: number;
  after: number;
}

export function countGap(holes: Gaps, from: number, to: number): void {
  holes.count++;
  if (to - from > holes.longest) [holes.longest, holes.after] = [to - from, from];
}

/** Refuses a hole that is too long. */
export function describeGaps({ count, longest, after }: Gaps, { source, epoch }: Log): Finding[] {
  if (!count) return [];
  const hole = `${source} has no samples for ${rounded(longest)} s after t = ${stampText(epoch, after)}`;
  if (longest > MAX_GAP)
    throw new InputError("file", `${hole}; at most ${MAX_GAP} s can be bridged. Split the log there.`);
  const others = count > 1 ? `, and ${counted(count - 1, "shorter hole")}` : "";
  return [{ code: "gap", message: `${hole}${others}; uncertainty was widened to cover ${count > 1 ? "them" : "it"}.` }];
}
