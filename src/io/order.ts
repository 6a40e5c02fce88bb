import { InputError } from "../core/errors.js";
import { type Finding, counted } from "../core/findings.js";
import { DAY } from "./clocks.js";
import { type Log, selectRows, stampText, usualInterval, withEpoch } from "../core/series.js";

/** Of the sorted `rows`, a first or last one that is days from all the others, such as an unset stamp of 0. */
function strayEnds(time: Float64Array, rows: ArrayLike<number> | undefined): number[] {
  const count = rows?.length ?? time.length;
  if (count < 4) return [];
  const [first, second, penultimate, last] = [0, 1, count - 2, count - 1].map((i) => rows?.[i] ?? i);
  const limit = Math.max(DAY, 100 * (time[penultimate] - time[second]));
  return [
    ...(time[second] - time[first] > limit ? [first] : []),
    ...(time[last] - time[penultimate] > limit ? [last] : []),
  ];
}

/**
 * Makes the stamps increase. Rows a little out of order are sorted, a repeated stamp keeps its first row (or all, with
 * `sharedStamps`), and a lone wild stamp is dropped. A clock that jumps back for good is refused: sorting would shuffle
 * two recordings together. `placeOf` says where a row is in the file, such as "line 7".
 */
export function inTimeOrder<Rows extends Log>(log: Rows, placeOf: (row: number) => string, sharedStamps = false): Rows {
  const { time, source, epoch } = log;
  let [backward, forward] = [0, 0];
  for (let row = 1; row < time.length; row++) {
    if (time[row] > time[row - 1]) forward++;
    else if (time[row] < time[row - 1]) backward++;
  }
  const isOrdered = sharedStamps ? !backward : forward >= time.length - 1;
  if (isOrdered && !strayEnds(time, undefined).length) return log;

  const all = Int32Array.from(time.keys());
  if (backward > 2 * forward) all.reverse();
  const tolerance = Math.max(1, 20 * usualInterval(time));
  const jumpsBack = (from: number, to: number): boolean => time[all[to]] < time[all[from]] - tolerance;
  const isWild = (i: number): boolean => {
    const last = all.length - 1;
    if (i === 0) return jumpsBack(0, 1) && jumpsBack(0, last) && jumpsBack(0, Math.min(2, last));
    if (i === last) return jumpsBack(i - 1, i) && jumpsBack(Math.max(0, i - 2), i);
    const apart = (other: number): boolean => jumpsBack(i, other) || jumpsBack(other, i);
    return (jumpsBack(i - 1, i) || jumpsBack(i, i + 1)) && apart(i - 1) && apart(i + 1) && !jumpsBack(i - 1, i + 1);
  };
  const tame = all.filter((_, i) => !isWild(i));
  const jump = tame.findIndex((row, i) => i > 0 && time[row] < time[tame[i - 1]] - tolerance);
  if (jump > 0) {
    const [from, to] = [tame[jump - 1], tame[jump]].map((row) => stampText(epoch, time[row]));
    const advice = "If the clock was reset or two recordings were joined, split the file there.";
    throw new InputError("file", `${source}, ${placeOf(tame[jump])}: time jumps back from ${from} to ${to}. ${advice}`);
  }

  const moved = tame.filter((row, i) => i > 0 && time[row] < time[tame[i - 1]]);
  const sorted = tame.toSorted((a, b) => time[a] - time[b] || a - b);
  const repeats = (row: number, i: number): boolean => !sharedStamps && i > 0 && time[row] === time[sorted[i - 1]];
  const distinct = sorted.filter((row, i) => !repeats(row, i));
  const strays = strayEnds(time, distinct);
  const faults: [ArrayLike<number>, string][] = [
    [[...all.filter((_, i) => isWild(i)), ...strays], "with a stamp far from the neighbours' left out"],
    [moved, "put back in time order"],
    [sorted.filter(repeats), "with a repeated stamp left out"],
  ];
  const findings = faults
    .filter(([rows]) => rows.length)
    .map(([rows, what]): Finding => ({
      code: "bad-rows",
      message: `${source}: ${counted(rows.length, "row")} ${what}; the first is ${placeOf(rows[0])}.`,
    }));
  const kept = selectRows(
    log,
    distinct.filter((row) => !strays.includes(row)),
  );
  const start = Math.floor(kept.time[0]);
  return {
    ...(Math.abs(start) > DAY ? withEpoch(kept, epoch + start) : kept),
    findings: [...log.findings, ...findings],
  };
}
