// Stamps from a counter of fixed width, such as Arduino's micros().
import { median } from "../../core/statistics.js";

/** For counters of 16, 24 and 32 bits whose tick is the stamp's unit, or a thousandth of it, and so on. */
const PERIODS = [16, 24, 32].flatMap((bits) => [1, 1e3, 1e6, 1e9].map((perUnit) => 2 ** bits / perUnit));
/** A step back is a wrap if adding the period leaves at most this many usual intervals; a reset leaves any number. */
const MOST_INTERVALS = 10;

export class CounterWraps {
  /** In seconds; NaN until the first wrap. */
  period = NaN;
  turns = 0;
  private previous = NaN;
  private readonly slack: number;

  /** @param first Stamps from the start of the log, in seconds. */
  constructor(first: number[]) {
    const steps = first.slice(1).map((t, i) => t - first[i]);
    this.slack = MOST_INTERVALS * median(steps.filter((step) => step > 0));
  }

  /** Removes the wraps, in place, from the stamps that follow those of the last call. */
  unwrap(epoch: number, time: Float64Array): void {
    let { previous } = this;
    for (let row = 0; row < time.length; row++) {
      const step = time[row] - previous;
      if (step < 0 && this.isWrap(epoch + previous, step)) this.turns++;
      // A row from before the wrap may be written after it.
      else if (this.turns && step > this.period - this.slack) this.turns--;
      previous = time[row];
      if (this.turns) time[row] += this.turns * this.period;
    }
    this.previous = previous;
  }

  private isWrap(reading: number, step: number): boolean {
    const fits = (period: number): boolean =>
      reading < period && 2 * this.slack < period && step + period > 0 && step + period <= this.slack;
    const period = (Number.isNaN(this.period) ? PERIODS : [this.period]).find(fits);
    this.period = period ?? this.period;
    return period !== undefined;
  }
}
