// Finds the rows of a motion that are no measurement: impossible values, and triads that are frozen, all zero or interpolated.
import { type Finding, counted, rounded } from "../../core/findings.js";
import { type Log, stampText } from "../../core/series.js";
import type { Motion } from "../sources.js";
import { type FreezeSnapshot, freezeSnapshot, isNoisy, repeats } from "./freeze.js";
import { type LineSnapshot, isInterpolated, lineSnapshot } from "./interpolation.js";
import { type Gaps, countGap } from "./gaps.js";

/** In SI units. No other input comes near it, but an overflowed float does. */
const WIDEST_OTHER_RANGE = 1e9;
/** Seconds. A shorter repeat is a logger's hiccup, and holding a reading that long does no harm. */
const SHORTEST_FREEZE = 0.2;
/** Seconds over which the input's usual mean and spread are taken, and for which a manoeuvre lasts. */
const USUAL_SECONDS = 60;
const MANOEUVRE_SECONDS = 3;

export interface ScreenSnapshot {
  /** For each triad: its detectors, and when its reading last changed, and last left a straight line. */
  triads: { freeze: FreezeSnapshot; line: LineSnapshot; since: number; bent: number }[];
  mean: number[];
  variance: number[];
  seconds: number;
  /** The freezes that have ended, and the present one. */
  freezes: Gaps;
  frozen: { from: number; to: number } | null;
  dropped: { rows: number; first: number };
  interpolated: { rows: number; first: number };
}

export function isImpossible(row: Float64Array, ranges: readonly number[] = []): boolean {
  for (let i = 0; i < row.length; i++) if (!(Math.abs(row[i]) <= (ranges[i] ?? WIDEST_OTHER_RANGE))) return true;
  return false;
}

export class InputScreen {
  readonly state: ScreenSnapshot;
  /** Of the last row: whether it was dropped, and for each input the variance of its integral that each second adds. */
  isDropped = false;
  guessDensity: number[] | undefined;

  constructor(
    private readonly motion: Pick<Motion, "keys" | "typicalChange" | "widestRange">,
    saved?: ScreenSnapshot,
  ) {
    const { keys, widestRange = [] } = motion;
    this.state = saved ?? {
      triads: Array.from({ length: widestRange.length / 3 }, () => ({
        freeze: freezeSnapshot(),
        line: lineSnapshot(),
        since: 0,
        bent: 0,
      })),
      mean: keys.map(() => 0),
      variance: keys.map(() => 0),
      seconds: 0,
      freezes: { count: 0, longest: 0, after: 0 },
      frozen: null,
      dropped: { rows: 0, first: 0 },
      interpolated: { rows: 0, first: 0 },
    };
  }

  /** Replaces what is no measurement in `row`, which ends the interval from `from` to `to`, by a guess. `scale` makes the rest rates. */
  inspect(row: Float64Array, previous: Float64Array, from: number, to: number, scale: number): void {
    const { state, motion } = this;
    const { triads, mean, variance, dropped } = state;
    this.guessDensity = undefined;
    let isFilled = false;
    for (let k = 0; k < triads.length; k++) {
      const triad = triads[k];
      const wasNoisy = isNoisy(triad.freeze);
      const isStuck = repeats(triad.freeze, row, 3 * k, 3 * k + 3);
      if (triad.freeze.rows === 1) triad.since = from;
      if (!isInterpolated(triad.line, row, 3 * k)) triad.bent = to;
      isFilled ||= to - triad.bent > SHORTEST_FREEZE;
      const isZero = wasNoisy && !row[3 * k] && !row[3 * k + 1] && !row[3 * k + 2];
      if (isZero || (isStuck && to - triad.since > SHORTEST_FREEZE)) this.guess(row, 3 * k, triad.since, to, previous);
    }
    if (scale !== 1) for (let i = 0; i < row.length; i++) if (!this.guessDensity?.[i]) row[i] *= scale;
    if (state.frozen && !this.guessDensity) {
      countGap(state.freezes, state.frozen.from, state.frozen.to);
      state.frozen = null;
    }
    if (isFilled && !this.guessDensity) {
      // A line between two true readings misses by about half of what a held one would.
      const seconds = Math.min(MANOEUVRE_SECONDS, to - Math.min(...triads.map(({ bent }) => bent)));
      this.guessDensity = motion.typicalChange.map((change) => 2 * (change / 2) ** 2 * seconds);
      if (!state.interpolated.rows++) state.interpolated.first = to;
    }
    this.isDropped = isImpossible(row, motion.widestRange);
    if (this.isDropped) {
      if (!dropped.rows++) dropped.first = to;
      row.set(previous);
    } else if (triads.length && !this.guessDensity) {
      const weight = Math.min(1, (to - from) / (state.seconds = Math.min(USUAL_SECONDS, state.seconds + to - from)));
      for (let i = 0; i < row.length; i++) {
        mean[i] += weight * (row[i] - mean[i]);
        variance[i] += weight * ((row[i] - mean[i]) ** 2 - variance[i]);
      }
    }
  }

  /** @param remedy What was done about them, as a clause. */
  findings({ source, epoch }: Log, remedy?: string): Finding[] {
    const { frozen, dropped, interpolated } = this.state;
    const freezes = { ...this.state.freezes };
    if (frozen) countGap(freezes, frozen.from, frozen.to);
    const ending = remedy ? `; ${remedy}.` : ".";
    const findings: Finding[] = [];
    if (freezes.count) {
      const longest = `${rounded(freezes.longest)} s after t = ${stampText(epoch, freezes.after)}`;
      const others = freezes.count > 1 ? `, and ${counted(freezes.count - 1, "shorter time")}` : "";
      const message = `${source} repeats one reading, or reads zero, for ${longest}${others}, which counts as a gap${ending}`;
      findings.push({ code: "frozen", message });
    }
    if (interpolated.rows) {
      const rows = `${counted(interpolated.rows, "row")} from t = ${stampText(epoch, interpolated.first)} on`;
      findings.push({ code: "gap", message: `${source} has ${rows} that are interpolated and not measured${ending}` });
    }
    if (dropped.rows) {
      const first = `the first is at t = ${stampText(epoch, dropped.first)}`;
      const message = `${source}: ${counted(dropped.rows, "row")} with a value that no sensor gives left out; ${first}.`;
      findings.push({ code: "bad-rows", message });
    }
    return findings;
  }

  /** The guess fades from the last reading to the usual one, and its error lasts as long as a manoeuvre does. */
  private guess(row: Float64Array, first: number, since: number, now: number, previous: Float64Array): void {
    const { state, motion } = this;
    const step = now - Math.max(since, state.frozen?.to ?? since);
    const density = (this.guessDensity ??= state.mean.map(() => 0));
    for (let i = first; i < first + 3; i++) {
      row[i] = state.mean[i] + (previous[i] - state.mean[i]) * Math.exp(-step / MANOEUVRE_SECONDS);
      density[i] = 2 * (state.variance[i] + motion.typicalChange[i] ** 2) * Math.min(MANOEUVRE_SECONDS, now - since);
    }
    state.frozen = { from: state.frozen?.from ?? since, to: now };
  }
}
