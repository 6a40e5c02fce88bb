import { type Finding, counted } from "../core/findings.js";
import { isGap, stampText } from "../core/series.js";
import type { MotionFeed } from "./recording.js";
import { Clipping, type ClippingSnapshot } from "./detectors/clipping.js";
import { type Gaps, countGap } from "./detectors/gaps.js";

/** Where the stamps are steady, an interval has lost rows if it is half as long again, and this many times their jitter. */
const JITTERS = 6;
/** The rows over which the jitter is taken. */
const JITTER_ROWS = 20;
/** Seconds over which the input's recent spread is taken. */
const MEMORY = 2;

export interface IntervalSnapshot {
  row: number;
  /** The input's recent mean and variance, and the mean square of its change from row to row. */
  mean: Float64Array;
  variance: Float64Array;
  roughness: Float64Array;
  last: Float64Array;
  counts: { jitter: number; lostRows: number; firstLoss: number };
  holes: Gaps;
  clipping: ClippingSnapshot;
}

/** The motion's input between two neighbouring rows, according to what `sampling` says a row means. */
export class InputInterval {
  start: number;
  end: number;
  /** Whether samples are missing between the two rows. */
  hole = false;
  /** The long ones so far. */
  readonly holes: Gaps = { count: 0, longest: 0, after: 0 };
  /** The rates that the two rows give. */
  private readonly first: Float64Array;
  private readonly last: Float64Array;
  private readonly mean: Float64Array;
  private readonly variance: Float64Array;
  private readonly roughness: Float64Array;
  /** `jitter` is the mean departure from the usual interval, as a share of it. Long holes are not counted here. */
  private readonly counts = { jitter: 0.5, lostRows: 0, firstLoss: 0 };
  private readonly clipping: Clipping;
  private clipSigma: Float64Array | undefined;

  /** Begins as the empty interval at `row`. */
  constructor(
    private readonly feed: MotionFeed,
    public row: number,
  ) {
    this.start = this.end = feed.log.time[row];
    const scale = feed.sampling === "increments" ? 1 / feed.interval : 1;
    this.last = Float64Array.from(feed.inputs, (column) => column[row] * scale);
    this.first = this.last.slice();
    this.mean = this.last.slice();
    this.variance = new Float64Array(feed.inputs.length);
    this.roughness = new Float64Array(feed.inputs.length);
    this.clipping = new Clipping(feed.leastRange ?? []);
  }

  /** Whether some of the input was not measured: lost, or cut off. */
  get isGuess(): boolean {
    return this.hole || this.clipSigma !== undefined;
  }

  /** What it takes to go on from the end of this interval. It is shared, not copied. */
  get memory(): IntervalSnapshot {
    const { row, mean, variance, roughness, last, counts, holes } = this;
    return { row, mean, variance, roughness, last, counts, holes, clipping: this.clipping.memory };
  }

  /** For an interval that was begun at the memory's row. */
  resume(memory: IntervalSnapshot): void {
    for (const key of ["mean", "variance", "roughness", "last"] as const) this[key].set(memory[key]);
    Object.assign(this.counts, memory.counts);
    Object.assign(this.holes, memory.holes);
    this.clipping.memory = memory.clipping;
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
    this.hole = isGap(dt, interval);
    if (this.hole) countGap(this.holes, this.start, this.end);
    else this.hole = this.lacksRows();
    // The increments of lost rows are lost with them.
    const scale = sampling === "increments" ? 1 / (this.hole ? interval : dt) : 1;
    const weight = Math.min(1, (this.hole ? interval : dt) / MEMORY);
    for (let i = 0; i < last.length; i++) {
      first[i] = last[i];
      last[i] = inputs[i][row] * scale;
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
    if ((sampling === "instant" || this.hole) && end > start) share = (0.5 * (from + to) - start) / (end - start);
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
      const lost = this.hole ? bridged + (typicalChange[i] * Math.min(1, length)) ** 2 : 0;
      return Math.sqrt(((lost + (this.clipSigma?.[i] ?? 0) ** 2) * length) / dt);
    });
  }

  /** The short losses and the clipping so far. */
  findings(): Finding[] {
    const { source, epoch } = this.feed.log;
    const { lostRows, firstLoss } = this.counts;
    const { rows, firstTime } = this.clipping.memory;
    const paid = (time: number): string =>
      `from t = ${stampText(epoch, time)} on; uncertainty was widened to cover that.`;
    const findings: Finding[] = [];
    if (lostRows)
      findings.push({ code: "gap", message: `${source} lacks ${counted(lostRows, "sample")} ${paid(firstLoss)}` });
    if (rows) {
      const message = `${source} has ${counted(rows, "row")} at the limit of a sensor's range ${paid(firstTime)}`;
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
