import { type Finding, counted, rounded } from "../core/findings.js";
import { isGap, stampText } from "../core/series.js";
import type { MotionFeed } from "./recording.js";
import { Clipping, type ClippingSnapshot } from "./detectors/clipping.js";
import { InputScreen, type ScreenSnapshot, isImpossible } from "./detectors/input-screen.js";
import { type Gaps, countGap, describeGaps, gapsIn } from "./detectors/gaps.js";

/** Where the stamps are steady, an interval has lost rows if it is half as long again, and this many times their jitter. */
const JITTERS = 6;
/** The rows over which the jitter is taken. */
const JITTER_ROWS = 20;
/** Seconds over which the input's recent spread is taken. */
const SPREAD_SECONDS = 2;

export interface IntervalSnapshot {
  row: number;
  /** The input's recent mean and variance, and the mean square of its change from row to row. */
  mean: Float64Array;
  variance: Float64Array;
  roughness: Float64Array;
  last: Float64Array;
  counts: { jitter: number; lostRows: number; firstLoss: number };
  gaps: Gaps;
  clipping: ClippingSnapshot;
  screen?: ScreenSnapshot;
}

/** The motion's input between two neighbouring rows, according to what `sampling` says a row means. */
export class InputInterval {
  row: number;
  start: number;
  end: number;
  /** Whether samples are missing between the two rows. */
  hasGap = false;
  /** The long ones so far. */
  private readonly gaps: Gaps;
  /** The rates that the two rows give. */
  private readonly first: Float64Array;
  private readonly last: Float64Array;
  private readonly mean: Float64Array;
  private readonly variance: Float64Array;
  private readonly roughness: Float64Array;
  /** `jitter` is the mean departure from the usual interval, as a share of it. Long gaps are not counted here. */
  private readonly counts = { jitter: 0.5, lostRows: 0, firstLoss: 0 };
  private readonly clipping: Clipping;
  private readonly screen: InputScreen;
  private clipSigma: Float64Array | undefined;

  /** Begins as the empty interval at a row, or goes on from a snapshot. */
  constructor(
    private readonly feed: Omit<MotionFeed, "model">,
    from: number | IntervalSnapshot,
  ) {
    const row = (this.row = typeof from === "number" ? from : from.row);
    this.start = this.end = feed.log.time[row];
    this.gaps = typeof from === "number" ? gapsIn(feed.log.time.subarray(0, row + 1), feed.interval) : from.gaps;
    const scale = feed.sampling === "increments" ? 1 / feed.interval : 1;
    this.last = Float64Array.from(feed.inputs, (column) => column[row] * scale);
    if (isImpossible(this.last, feed.widestRange)) this.last.fill(0);
    this.screen = new InputScreen(feed, typeof from === "number" ? undefined : from.screen);
    this.first = this.last.slice();
    this.mean = this.last.slice();
    this.variance = new Float64Array(feed.inputs.length);
    this.roughness = new Float64Array(feed.inputs.length);
    this.clipping = new Clipping(feed.leastRange ?? []);
    if (typeof from === "number") return;
    for (const key of ["mean", "variance", "roughness", "last"] as const) this[key].set(from[key]);
    Object.assign(this.counts, from.counts);
    this.clipping.state = from.clipping;
  }

  /** Whether the row at its end is no measurement. */
  get isFaulty(): boolean {
    return this.screen.isDropped || this.screen.guessDensity !== undefined;
  }

  /** Whether some of the input was not measured: lost, faulty or cut off. */
  get isGuess(): boolean {
    return this.hasGap || this.isFaulty || this.clipSigma !== undefined;
  }

  /** What it takes to go on from the end of this interval. It is shared, not copied. */
  get state(): IntervalSnapshot {
    const { row, mean, variance, roughness, last, counts, gaps } = this;
    return {
      row,
      mean,
      variance,
      roughness,
      last,
      counts,
      gaps,
      clipping: this.clipping.state,
      screen: this.screen.state,
    };
  }

  /** Moves to the next pair of rows; false at the end of the log. */
  next(): boolean {
    const { first, last, mean, variance, roughness } = this;
    const { log, inputs, sampling, interval } = this.feed;
    if (this.row + 1 >= log.time.length) return false;
    const row = ++this.row;
    this.start = this.end;
    this.end = log.time[row];
    const dt = this.end - this.start;
    this.hasGap = isGap(dt, interval);
    if (this.hasGap) countGap(this.gaps, this.start, this.end);
    else this.hasGap = this.lacksRows();
    // The increments of lost rows are lost with them.
    const scale = sampling === "increments" ? 1 / (this.hasGap ? interval : dt) : 1;
    const weight = Math.min(1, (this.hasGap ? interval : dt) / SPREAD_SECONDS);
    for (let i = 0; i < last.length; i++) {
      first[i] = last[i];
      last[i] = inputs[i][row];
    }
    this.screen.inspect(last, first, this.start, this.end, scale);
    for (let i = 0; i < last.length; i++) {
      const deviation = last[i] - mean[i];
      const change = last[i] - first[i];
      mean[i] += weight * deviation;
      variance[i] += weight * (deviation * deviation - variance[i]);
      roughness[i] += weight * (change * change - roughness[i]);
    }
    this.clipSigma = this.clipping.inspect(last, first, this.end);
    return true;
  }

  /** The mean input from `from` to `to`, both within the interval. */
  meanOver(from: number, to: number, out: Float64Array): void {
    const { first, last, start, end } = this;
    const { sampling } = this.feed;
    let share = sampling === "starting" ? 0 : 1;
    if ((sampling === "instant" || this.hasGap) && end > start) share = (0.5 * (from + to) - start) / (end - start);
    for (let i = 0; i < out.length; i++) out[i] = first[i] + share * (last[i] - first[i]);
  }

  /** The error of the guessed input in a step of `dt` within the interval. The steps' errors add up to one that lasts. */
  guessSigma(dt: number): Float64Array {
    const length = this.end - this.start;
    const { typicalChange, interval } = this.feed;
    const isLong = isGap(length, interval);
    return this.variance.map((variance, i) => {
      // Across a few rows, a straight line misses by about half of what the input changes from row to row.
      const bridged = isLong ? variance : (0.25 * this.roughness[i] * length) / interval;
      const lost = this.hasGap || this.screen.isDropped ? bridged + (typicalChange[i] * Math.min(1, length)) ** 2 : 0;
      return Math.sqrt(((lost + (this.clipSigma?.[i] ?? 0) ** 2) * length + (this.screen.guessDensity?.[i] ?? 0)) / dt);
    });
  }

  /** The gaps, the short losses and the clipping so far. `remedy` is what was done about them, as a clause. */
  findings(remedy?: string): Finding[] {
    const { source, epoch } = this.feed.log;
    const { lostRows, firstLoss } = this.counts;
    const [{ rows, firstTime, extremes, isLimit }, { keys }] = [this.clipping.state, this.feed];
    const since = (time: number): string => `from t = ${stampText(epoch, time)} on${remedy ? `; ${remedy}` : ""}.`;
    const findings = [
      ...describeGaps(this.gaps, this.feed.log, remedy),
      ...this.screen.findings(this.feed.log, remedy),
    ];
    if (lostRows)
      findings.push({ code: "gap", message: `${source} lacks ${counted(lostRows, "sample")} ${since(firstLoss)}` });
    if (rows) {
      const limits = extremes.flatMap((size, side) => (isLimit[side] ? `${keys[side >> 1]} at ±${rounded(size)}` : []));
      const which = limits.length ? ` (${[...new Set(limits)].join(", ")})` : "";
      const message = `${source} has ${counted(rows, "row")} at the limit of a sensor's range${which} ${since(firstTime)}`;
      findings.push({ code: "clipping", message });
    }
    return findings;
  }

  /** Whether a few rows are missing from a steady log, as where they held NaN. */
  private lacksRows(): boolean {
    const { counts, feed } = this;
    const rows = (this.end - this.start) / feed.interval;
    const isLate = rows > 1.5 + JITTERS * counts.jitter;
    if (!isLate) counts.jitter += (Math.abs(rows - 1) - counts.jitter) / JITTER_ROWS;
    if (!isLate || (feed.sampling === "increments" && this.incrementsSpanInterval())) return false;
    if (!counts.lostRows) counts.firstLoss = this.start;
    counts.lostRows += Math.round(rows) - 1;
    return true;
  }

  /** A logger that was held up writes one larger increment, and has lost nothing. */
  private incrementsSpanInterval(): boolean {
    const { inputs, interval } = this.feed;
    const misfit = (seconds: number): number =>
      Math.hypot(...inputs.map((column, i) => column[this.row] / seconds - this.last[i]));
    return misfit(this.end - this.start) <= misfit(interval);
  }
}
