import { median } from "../../core/statistics.js";
import type { Guess } from "../sources.js";

/** Outliers are looked for among at least this many fixes, of which three may then be false. */
export const SCREENED = 7;
/** An outlier is this many sigmas, and this many usual misses, off the line. */
const FAR_OFF = 6;

export interface Fix extends Guess {
  time: number;
}

/** The fixes near the line that most of them follow: Siegel's repeated median, which up to half cannot move. */
export function withoutOutliers(fixes: Fix[]): Fix[] {
  if (fixes.length < 4) return fixes;
  const lines = [0, 1, 2].map((axis) => {
    const slopesFrom = (a: Fix): number[] =>
      fixes.filter((b) => b.time !== a.time).map((b) => (b.value[axis] - a.value[axis]) / (b.time - a.time));
    const slope = median(fixes.map((fix) => median(slopesFrom(fix))));
    return { slope, offset: median(fixes.map(({ value, time }) => value[axis] - slope * time)) };
  });
  const misses = fixes.map(({ value, time, sigma }) =>
    Math.hypot(...lines.map(({ slope, offset }, axis) => (value[axis] - offset - slope * time) / sigma[axis])),
  );
  const limit = FAR_OFF * Math.max(1, median(misses));
  return fixes.filter((_, i) => misses[i] <= limit);
}
