import type { Finding } from "../core/findings.js";
import type { HeightReference, Log, Series } from "../core/series.js";
import type { Row } from "./sources.js";

/** The rows of one stream that are still needed, as columns in time order. A value that a row lacks is NaN. */
export class SampleBuffer implements Log {
  epoch = 0;
  heightAbove?: HeightReference;
  readonly findings: Finding[] = [];
  /** A view of the stamps. It is replaced at each change. */
  time = new Float64Array();
  /** Those of `keys` that some row has had. They are longer than `time`, and are replaced when they are full. */
  readonly columns: Record<string, Float64Array> = {};
  /** The same in the order of `keys`. */
  readonly arrays: Float64Array[] = [];
  private stamps = new Float64Array(64);

  constructor(
    public source: string,
    readonly keys: readonly string[],
  ) {}

  /** Returns its row, which is after any others of the same stamp. */
  insert(stamp: number, values: Row): number {
    const count = this.time.length;
    let row = count;
    while (row > 0 && this.stamps[row - 1] > stamp) row--;
    this.resize(count + 1, values);
    this.stamps.copyWithin(row + 1, row, count)[row] = stamp;
    this.arrays.forEach((column, i) => (column.copyWithin(row + 1, row, count)[row] = values[this.keys[i]] ?? NaN));
    return row;
  }

  /** For rows that are later than all that it holds. */
  append({ epoch, time, columns }: Series): void {
    const first = this.time.length;
    this.resize(first + time.length, columns);
    for (let row = 0; row < time.length; row++) this.stamps[first + row] = time[row] + (epoch - this.epoch);
    this.arrays.forEach((column, i) => column.set(columns[this.keys[i]], first));
  }

  /** The values that a row has. */
  rowAt(row: number): Row {
    const entries = Object.entries(this.columns).map(([key, column]) => [key, column[row]] as const);
    return Object.fromEntries(entries.filter(([, value]) => !Number.isNaN(value)));
  }

  dropFirst(count: number): void {
    const { length } = this.time;
    for (const column of [this.stamps, ...Object.values(this.columns)]) column.copyWithin(0, count, length);
    this.time = this.stamps.subarray(0, length - count);
  }

  /** Also adds a column for each key that `values` is the first to have. */
  private resize(rows: number, values: Readonly<Record<string, unknown>>): void {
    const capacity = rows > this.stamps.length ? 2 * rows : this.stamps.length;
    const sized = (column?: Float64Array<ArrayBuffer>): Float64Array<ArrayBuffer> => {
      if (column?.length === capacity) return column;
      const larger = new Float64Array(capacity).fill(NaN, 0, this.time.length);
      if (column) larger.set(column);
      return larger;
    };
    this.stamps = sized(this.stamps);
    this.keys.forEach((key, i) => {
      const column = this.arrays[i] as Float64Array<ArrayBuffer> | undefined;
      if (column || values[key] !== undefined) this.columns[key] = this.arrays[i] = sized(column);
    });
    this.time = this.stamps.subarray(0, rows);
  }
}
