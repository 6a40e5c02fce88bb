import { InputError } from "../core/errors.js";
import { counted } from "../core/findings.js";
import { badRows } from "./findings.js";
import { DAY } from "./clocks.js";
import { type Log, selectRows, stampText, usualInterval, withEpoch } from "../core/series.js";

/** The reordering buffer holds at least this many rows, which is also what `usualInterval` looks at. */
const BUFFER_ROWS = 1001;
/** It spans at least this many times the largest step back that is still taken for disorder. */
const BUFFER_TOLERANCES = 10;

/** A last row is a stray if it comes this many tolerances late: at least a minute, which a run cannot bridge. */
const STRAY_TOLERANCES = 60;

const FAULTS = [
  "with a stamp far from the neighbours' left out",
  "put back in time order",
  "with a repeated stamp left out",
];

/** A step back in time of more seconds than this is a jump of the clock, or an outlier stamp. */
const toleranceOf = (time: Float64Array): number => Math.max(1, 20 * usualInterval(time));

/** Whether the stamp `t` is far from both its neighbours, which agree with each other. */
function isOutlier(before: number, t: number, after: number, tolerance: number): boolean {
  const isEarly = t < before - tolerance;
  const isLate = after < t - tolerance;
  if (!isEarly && !isLate) return false;
  return (isEarly || before < t - tolerance) && (isLate || t < after - tolerance) && !(after < before - tolerance);
}

function countSteps(time: Float64Array): { backward: number; forward: number; isReversed: boolean } {
  let backward = 0;
  let forward = 0;
  for (let row = 1; row < time.length; row++) {
    if (time[row] > time[row - 1]) forward++;
    else if (time[row] < time[row - 1]) backward++;
  }
  return { backward, forward, isReversed: backward > 2 * forward };
}

/**
 * Makes the stamps increase. Rows a little out of order are sorted, a repeated stamp keeps its first row (or all, with
 * `sharedStamps`), and a lone outlier stamp is dropped. A clock that jumps back for good is refused: sorting would shuffle
 * two recordings together. A log may be sorted in parts, split where `findCut` says, with the same result.
 */
export class TimeOrder {
  private tolerance: number | undefined;
  /** The second and the last stamp of the parts that are already sorted. */
  private sorted: { second: number; last: number } | undefined;
  private readonly faults = FAULTS.map((what) => ({ what, count: 0, first: "" }));

  /** @param placeOf Says where a row of the current part is in the file, such as "line 7". */
  constructor(
    private readonly placeOf: (row: number) => string,
    private readonly sharedStamps = false,
  ) {}

  /**
   * The number of leading rows that can be sorted on their own: all are earlier than the rest, which fills the
   * reordering buffer. It is at least `rows`, in the first part without repeats; or 0 if more must be read first.
   */
  findCut(time: Float64Array, rows: number): number {
    // Whether the last row is an outlier is not known yet.
    const end = time.length - 1;
    if (end < rows + BUFFER_ROWS) return 0;
    const tolerance = (this.tolerance ??= toleranceOf(time));
    const isNear = (row: number): boolean => Math.abs(time[row] - time[row - 1]) <= tolerance;
    // Only the whole log shows whether a first stamp is an outlier, and that decides the epoch.
    if (!this.sorted && (time[1] < time[0] - tolerance || tolerance > DAY)) return 0;
    const firstStamps = this.sorted ? undefined : new Set<number>();
    let cut = 0;
    let latest = -Infinity;
    let latestBeforeCut = NaN;
    for (let row = 0; row < end; row++) {
      if (row > 0 && isOutlier(time[row - 1], time[row], time[row + 1], tolerance)) continue;
      if (time[row] <= latestBeforeCut) [cut, latestBeforeCut] = [0, NaN];
      if (!cut && !this.sorted && Math.abs(time[row]) > DAY / 2) return 0;
      const isEnough = (firstStamps?.size ?? row) >= Math.max(2, rows);
      if (!cut && isEnough && time[row] > latest && isNear(row - 1) && isNear(row) && isNear(row + 1)) {
        [cut, latestBeforeCut] = [row, latest];
      }
      if (!isEnough) firstStamps?.add(time[row]);
      if (time[row] > latest) latest = time[row];
      if (cut && row - cut >= BUFFER_ROWS && time[row] - latestBeforeCut > BUFFER_TOLERANCES * tolerance) {
        return countSteps(time.subarray(0, row)).isReversed ? 0 : cut;
      }
    }
    return 0;
  }

  /** Sorts the next part of the log. The last part gets the findings. */
  sort<Rows extends Log>(log: Rows, isLast: boolean): Rows {
    const { backward, forward, isReversed } = countSteps(log.time);
    const isOrdered = this.sharedStamps ? !backward : forward >= log.time.length - 1;
    const isClean = isOrdered && !this.strayEnds(log.time).length;
    const kept = isClean ? log : this.repair(log, isReversed && isLast && !this.sorted);
    const { source, epoch, time } = kept;
    if (this.sorted && time[0] <= this.sorted.last) {
      const where = `${source}: rows near t = ${stampText(epoch, time[0])}`;
      throw new InputError("file", `${where} are too far out of order to be sorted while reading. Sort the file.`);
    }
    this.sorted = { second: this.sorted?.second ?? time[1], last: time[time.length - 1] };
    if (!isLast) return kept;
    const findings = this.faults
      .filter(({ count }) => count)
      .map(({ what, count, first }) => badRows(`${source}: ${counted(count, "row")} ${what}; the first is ${first}.`));
    return { ...kept, findings: [...log.findings, ...findings] };
  }

  /** Of the sorted `rows`, a first or last one that is far from all the others, such as an unset stamp of 0. */
  private strayEnds(time: Float64Array, rows?: ArrayLike<number>): number[] {
    const count = rows?.length ?? time.length;
    if (count < 4) return [];
    const [first, second, penultimate, last] = [0, 1, count - 2, count - 1].map((i) => rows?.[i] ?? i);
    const limit = Math.max(DAY, 100 * (time[penultimate] - (this.sorted?.second ?? time[second])));
    const late = this.sharedStamps ? limit : Math.min(limit, STRAY_TOLERANCES * (this.tolerance ?? toleranceOf(time)));
    return [
      ...(time[second] - time[first] > limit ? [first] : []),
      ...(time[last] - time[penultimate] > late ? [last] : []),
    ];
  }

  private repair<Rows extends Log>(log: Rows, isReversed: boolean): Rows {
    const { time, source, epoch } = log;
    const all = Int32Array.from(time.keys());
    if (isReversed) all.reverse();
    const tolerance = this.tolerance ?? toleranceOf(time);
    const jumpsBack = (from: number, to: number): boolean => time[all[to]] < time[all[from]] - tolerance;
    const isOutlierAt = (i: number): boolean => {
      const last = all.length - 1;
      if (i === 0) return jumpsBack(0, 1) && jumpsBack(0, last) && jumpsBack(0, Math.min(2, last));
      if (i === last) return jumpsBack(i - 1, i) && jumpsBack(Math.max(0, i - 2), i);
      return isOutlier(time[all[i - 1]], time[all[i]], time[all[i + 1]], tolerance);
    };
    const inliers = all.filter((_, i) => !isOutlierAt(i));
    const jump = inliers.findIndex((row, i) => i > 0 && time[row] < time[inliers[i - 1]] - tolerance);
    if (jump > 0) {
      const [from, to] = [inliers[jump - 1], inliers[jump]].map((row) => stampText(epoch, time[row]));
      const advice = "If the clock was reset or two recordings were joined, split the file there.";
      const place = this.placeOf(inliers[jump]);
      throw new InputError("file", `${source}, ${place}: time jumps back from ${from} to ${to}. ${advice}`);
    }

    const moved = inliers.filter((row, i) => i > 0 && time[row] < time[inliers[i - 1]]);
    const sorted = inliers.toSorted((a, b) => time[a] - time[b] || a - b);
    const repeats = (row: number, i: number): boolean =>
      !this.sharedStamps && i > 0 && time[row] === time[sorted[i - 1]];
    const distinct = sorted.filter((row, i) => !repeats(row, i));
    const strays = this.strayEnds(time, distinct);
    const outliers = [...all.filter((_, i) => isOutlierAt(i)), ...strays];
    for (const [i, rows] of [outliers, moved, sorted.filter(repeats)].entries()) {
      if (rows.length) this.faults[i].first ||= this.placeOf(rows[0]);
      this.faults[i].count += rows.length;
    }
    const kept = selectRows(
      log,
      distinct.filter((row) => !strays.includes(row)),
    );
    const start = Math.floor(kept.time[0]);
    return !this.sorted && Math.abs(start) > DAY ? withEpoch(kept, epoch + start) : kept;
  }
}

/** A whole log in time order. */
export function inTimeOrder<Rows extends Log>(log: Rows, placeOf: (row: number) => string): Rows {
  return new TimeOrder(placeOf).sort(log, true);
}
