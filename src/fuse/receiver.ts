// What a receiver's errors are likely to be, by its kind. Its scatter is only the least of them: most receivers smooth
// their fixes, which then wander by metres over minutes.
import { rounded } from "../core/findings.js";
import { type Log, filterRows, rowsBefore, usualInterval } from "../core/series.js";
import { median } from "../core/statistics.js";
import type { Draft } from "./draft.js";
import type { Jump } from "./motion/stretch.js";
import type { Scatter } from "./scatter.js";

/** In metres. Only a carrier-phase solution with fixed ambiguities states less, and that has no slow error to speak of. */
const RTK_SIGMA = 0.1;
/**
 * Horizontally and vertically, in metres, for a single-frequency receiver in the open. Its error has a part that changes
 * from fix to fix, one that multipath changes within `TIME_CONSTANT` seconds, and an offset that the ionosphere and the
 * orbits leave for many minutes. Data sheets give a CEP of 1.5 to 2.5 m for the whole, which is 1.3 to 2.1 m an axis.
 */
const WHITE = [0.3, 0.9];
const SLOW = [0.3, 0.9];
const TIME_CONSTANT = 30;
const OFFSET = [1.5, 3];
/** In Hz. Fixes that come faster than this bring no more news, since the receiver's tracking loops are slower. */
const INDEPENDENT_RATE = 5;
/** Away and back. A receiver that jumps more often does so as a rule, and the noise must cover that. */
const MOST_JUMPS = 2;

const byAxis = ([horizontal, vertical]: number[]): number[] =>
  [horizontal, horizontal, vertical].map((each) => rounded(each, 2));

/** The medians of the sigmas that the log states; undefined if most fixes have none. */
function statedSigmas({ time, columns }: Log): number[] | undefined {
  const stated = [columns.sigma_east, columns.sigma_up].map((column) => column?.filter((sigma) => sigma > 0) ?? []);
  return stated.every(({ length }) => 2 * length > time.length) ? stated.map(median) : undefined;
}

/** A search needs no more of the fixes than these. */
export function independentFixes(log: Log): Log {
  const stride = Math.floor(1.1 / usualInterval(log.time) / INDEPENDENT_RATE);
  return stride > 1 ? filterRows(log, (row) => row % stride === 0) : log;
}

/** A jump would be blamed on the IMU, so a search keeps to the side of it that has the most fixes. */
export function betweenJumps(log: Log, jumps: readonly Jump[]): Log {
  // Within three sigmas of a usual offset, a jump is part of the noise.
  const large = jumps.filter(({ size }) => size > 3 * Math.max(...OFFSET));
  if (large.length > MOST_JUMPS) return log;
  const cuts = [0, ...large.map(({ time }) => rowsBefore(log.time, time)), log.time.length];
  const counts = cuts.slice(1).map((end, i) => end - cuts[i]);
  const i = counts.indexOf(Math.max(...counts));
  return filterRows(log, (row) => row >= cuts[i] && row < cuts[i + 1]);
}

/** Puts the priors into the draft. */
export function describeReceiver(draft: Draft, log: Log, { sigma: scatter, isWhite }: Scatter): void {
  const at = (key: string): string => `${draft.gnss}.${key}`;
  const stated = statedSigmas(log);
  const isRtk = stated !== undefined && stated[0] < RTK_SIGMA;
  const oversampling = Math.sqrt(Math.max(1, 1 / usualInterval(log.time) / INDEPENDENT_RATE));
  const white = WHITE.map((usual, i) =>
    Math.max(scatter[i], isWhite ? 0 : Math.min(usual * oversampling, stated?.[i] ?? Infinity)),
  );
  if (!draft.isGiven(at("sigma"), at("sigmaFactor"))) {
    const factors = isRtk ? [1, 1] : stated?.map((each, i) => white[i] / each);
    draft.set(factors ? { [at("sigmaFactor")]: byAxis(factors) } : { [at("sigma")]: byAxis(white) });
  }
  if (isRtk || draft.isGiven(at("slowError"), at("offsetSigma"))) return;
  const slow = SLOW.map((usual, i) => Math.min(usual, (stated?.[i] ?? Infinity) / 2, white[i]));
  draft.set({ [at("slowError")]: { sigma: byAxis(slow), timeConstant: TIME_CONSTANT } });
  // What a receiver states is its whole error, of which its scatter is a part.
  const sigma = byAxis(
    stated?.map((whole, i) => Math.sqrt(Math.max(whole ** 2 - scatter[i] ** 2, whole ** 2 / 4))) ?? OFFSET,
  );
  draft.decide({
    subject: "GNSS offset",
    ...(!stated && { code: "assumed" }),
    choice: `The fixes were taken to share an unknown offset of ${sigma[0]} m horizontally and ${sigma[2]} m vertically, which the sigmas include.`,
    evidence: stated
      ? "That is what the receiver states, and no IMU can tell so slow an error from motion."
      : `${log.source} states no sigmas, and that is usual without corrections. If you know better, set ${at("offsetSigma")}.`,
    settings: { [at("offsetSigma")]: sigma },
  });
}
