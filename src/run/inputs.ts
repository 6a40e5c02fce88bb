import type { MotionFeed } from "./feeds.js";

/** An interval this many times the usual one has lost samples. Less is put down to jitter. */
const HOLE_FACTOR = 4.5;
/** Seconds over which the input's recent spread is taken. */
const MEMORY = 2;

export function isHole(dt: number, usualInterval: number): boolean {
  return dt > HOLE_FACTOR * usualInterval;
}

/** The motion's input between two neighbouring rows, according to what `sampling` says a row means. */
export class InputInterval {
  start: number;
  end: number;
  /** Whether samples are missing between the two rows. */
  hole = false;
  /** The rates that the two rows give. */
  private readonly first: Float64Array;
  private readonly last: Float64Array;
  private readonly recentMean: Float64Array;
  private readonly recentVariance: Float64Array;

  /** Begins as the empty interval at `row`. */
  constructor(
    private readonly feed: MotionFeed,
    public row: number,
  ) {
    this.start = this.end = feed.log.time[row];
    const scale = feed.sampling === "increments" ? 1 / feed.interval : 1;
    this.last = Float64Array.from(feed.inputs, (column) => column[row] * scale);
    this.first = this.last.slice();
    this.recentMean = this.last.slice();
    this.recentVariance = new Float64Array(feed.inputs.length);
  }

  /** Moves to the next pair of rows; false at the end of the log. */
  next(): boolean {
    const { first, last, recentMean, recentVariance } = this;
    const { log, inputs, sampling, interval } = this.feed;
    if (this.row + 1 >= log.time.length) return false;
    const row = ++this.row;
    this.start = this.end;
    this.end = log.time[row];
    const dt = this.end - this.start;
    this.hole = isHole(dt, interval);
    // The increments of lost rows are lost with them.
    const scale = sampling === "increments" ? 1 / (this.hole ? interval : dt) : 1;
    const weight = Math.min(1, interval / MEMORY);
    for (let i = 0; i < last.length; i++) {
      first[i] = last[i];
      last[i] = inputs[i][row] * scale;
      const deviation = last[i] - recentMean[i];
      recentMean[i] += weight * deviation;
      recentVariance[i] += weight * (deviation * deviation - recentVariance[i]);
    }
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

  /** The error of the guessed input in a step of `dt` within a hole. The steps' errors add up to one that lasts. */
  guessSigma(dt: number): Float64Array {
    const length = this.end - this.start;
    const { typicalChange } = this.feed;
    return this.recentVariance.map((variance, i) =>
      Math.sqrt(((variance + (typicalChange[i] * Math.min(1, length)) ** 2) * length) / dt),
    );
  }
}
