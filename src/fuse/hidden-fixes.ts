// A receiver smooths its fixes, so the next one is easy to predict, and a search that is scored by that believes the
// receiver too much. Here stretches of fixes are hidden, and what counts is the first one after each.
import { type Log, selectRows } from "../core/series.js";

/** Seconds of fixes that are shown, and then of those that are hidden, in turn: longer than a receiver's own filter. */
const PATTERN = [
  [4, 3],
  [4, 7],
];
/** Seconds in which the filter first settles. */
const SETTLING = 4;
/** In metres a second. Slower than this, the body counts as at rest, where any IMU seems good. */
const MOVING = 0.2;
const FEWEST_MOVING = 5;

export interface HiddenFixes {
  /** The fixes that are shown. */
  log: Log;
  /** Its rows that end a hidden stretch; and those of them before which the body moved, or all if there are few. */
  predicted: number[];
  moving: number[];
}

/** @param placeOf A row's place, in metres. */
export function hideFixes(fixes: Log, placeOf: (row: number) => number[]): HiddenFixes {
  const { time } = fixes;
  const [shown, predicted, moving]: number[][] = [[], [], []];
  for (let row = 0, turn = 0; row < time.length; turn++) {
    const [show, hide] = PATTERN[turn % PATTERN.length];
    const from = time[row] + (turn ? 0 : SETTLING);
    for (const least = row + 2; row < time.length && (row < least || time[row] <= from + show);) shown.push(row++);
    const last = row - 1;
    while (row < time.length && time[row] < time[last] + hide) row++;
    if (row === time.length) break;
    const [before, after] = [placeOf(last), placeOf(row)];
    predicted.push(shown.length);
    if (Math.hypot(after[0] - before[0], after[1] - before[1]) > MOVING * (time[row] - time[last]))
      moving.push(shown.length);
  }
  return { log: selectRows(fixes, shown), predicted, moving: moving.length < FEWEST_MOVING ? predicted : moving };
}
