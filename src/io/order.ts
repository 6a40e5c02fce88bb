import { InputError } from "../core/errors.js";
import { counted } from "../core/findings.js";
import { type Log, selectRows, stampText, usualInterval } from "./series.js";

/**
 * Makes the stamps increase. Rows a little out of order are sorted, a repeated stamp keeps its first row, and a lone
 * wild stamp is dropped. A clock that jumps back for good is refused: sorting would shuffle two recordings together.
 */
export function inTimeOrder(log: Log, lineOf: (row: number) => number): Log {
  const { time, source, epoch } = log;
  let backward = 0;
  for (let row = 1; row < time.length; row++) if (!(time[row] > time[row - 1])) backward++;
  if (!backward) return log;

  const all = Array.from(time.keys());
  const newestFirst = 2 * all.filter((row) => time[row] < time[row - 1]).length > time.length;
  if (newestFirst) all.reverse();
  const tolerance = Math.max(1, 20 * usualInterval(time));
  const jumpsBack = (from: number, to: number): boolean => time[all[to]] < time[all[from]] - tolerance;
  const isWild = (i: number): boolean => {
    if (i === 0) return jumpsBack(0, 1) && jumpsBack(0, all.length - 1);
    if (i === all.length - 1) return jumpsBack(i - 1, i) && jumpsBack(0, i);
    const apart = (other: number): boolean => jumpsBack(i, other) || jumpsBack(other, i);
    return (jumpsBack(i - 1, i) || jumpsBack(i, i + 1)) && apart(i - 1) && apart(i + 1) && !jumpsBack(i - 1, i + 1);
  };
  const tame = all.filter((_, i) => !isWild(i));
  const jump = tame.findIndex((row, i) => time[row] < time[tame[i - 1]] - tolerance);
  if (jump > 0) {
    const [from, to] = [tame[jump - 1], tame[jump]].map((row) => stampText(epoch, time[row]));
    const advice = "If the clock was reset or two recordings were joined, split the file there.";
    throw new InputError(
      "file",
      `${source}, line ${lineOf(tame[jump])}: time jumps back from ${from} to ${to}. ${advice}`,
    );
  }

  const moved = tame.filter((row, i) => time[row] < time[tame[i - 1]]);
  const sorted = tame.toSorted((a, b) => time[a] - time[b]);
  const repeats = (row: number, i: number): boolean => time[row] === time[sorted[i - 1]];
  const faults: [number[], string][] = [
    [all.filter((_, i) => isWild(i)), "with a stamp far from the neighbours' left out"],
    [moved, "put back in time order"],
    [sorted.filter(repeats), "with a repeated stamp left out"],
  ];
  const findings = faults
    .filter(([rows]) => rows.length)
    .map(([rows, what]) => ({
      code: "bad-rows" as const,
      message: `${source}: ${counted(rows.length, "row")} ${what}, the first on line ${lineOf(rows[0])}.`,
    }));
  const kept = sorted.filter((row, i) => !repeats(row, i));
  return { ...selectRows(log, kept), findings: [...log.findings, ...findings] };
}
