/** This many equal readings in a row at an input's extreme are its sensor's limit, and no coincidence. */
const PLATEAU = 3;

export interface ClippingSnapshot {
  /** The extreme readings so far: for each input the highest, then the negated lowest. */
  extremes: number[];
  /** For each extreme, whether it has shown to be a limit. */
  isLimit: boolean[];
  /** For each input, the rows that it has now been at an extreme, and how many of them the covariance covers. */
  run: number[];
  covered: number[];
  /** The clipped rows so far, and the time of the first. */
  rows: number;
  firstTime: number;
}

/** Finds readings that sit at the end of their sensor's range, without being told the range. */
export class Clipping {
  state: ClippingSnapshot;

  /** @param leastRange For each input, a size below which no sensor of its kind clips. */
  constructor(private readonly leastRange: readonly number[]) {
    const extremes = leastRange.flatMap((range) => [range, range]);
    const zeros = (): number[] => leastRange.map(() => 0);
    this.state = {
      extremes,
      isLimit: extremes.map(() => false),
      run: zeros(),
      covered: zeros(),
      rows: 0,
      firstTime: 0,
    };
  }

  /**
   * For a row with clipped readings, the sigma of each input over its interval. What was cut off is taken to be about
   * as large as the range. It has one sign throughout, so n rows have n² times the variance of one.
   */
  inspect(row: Float64Array, previous: Float64Array, time: number): Float64Array | undefined {
    const { extremes, isLimit, run, covered } = this.state;
    let sigma: Float64Array | undefined;
    let newRows = 0;
    for (let i = 0; i < run.length; i++) {
      const size = Math.abs(row[i]);
      const side = row[i] < 0 ? 2 * i + 1 : 2 * i;
      if (size < extremes[side]) {
        run[i] = covered[i] = 0;
        continue;
      }
      if (size > extremes[side]) [extremes[side], isLimit[side], run[i], covered[i]] = [size, false, 0, 0];
      // A logger that repeats whole rows makes plateaus too.
      if (!isLimit[side] && run[i] > 0 && row.every((each, j) => each === previous[j])) continue;
      isLimit[side] ||= run[i] + 1 >= PLATEAU;
      run[i]++;
      if (!isLimit[side]) continue;
      (sigma ??= new Float64Array(row.length))[i] = size * Math.sqrt(run[i] ** 2 - covered[i] ** 2);
      newRows = Math.max(newRows, run[i] - covered[i]);
      covered[i] = run[i];
    }
    if (newRows && !this.state.rows) this.state.firstTime = time;
    this.state.rows += newRows;
    return sigma;
  }
}
