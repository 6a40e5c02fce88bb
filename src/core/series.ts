import type { Finding } from "./findings.js";
import { median } from "./statistics.js";

/** Rows in time, held as columns. */
export interface Series {
  /** Whole seconds that were taken out of every stamp. */
  epoch: number;
  /** Seconds since `epoch`, increasing. */
  time: Float64Array;
  /** By their names in the plain table, in SI units; latitude and longitude are in degrees. */
  columns: Record<string, Float64Array>;
}

/** What geodetic heights are measured from. */
export type HeightReference = "ellipsoid" | "sea-level" | "unstated";

/** A series that was read from a file. */
export interface Log extends Series {
  /** The file's name. */
  source: string;
  /** What was skipped or assumed in reading it. */
  findings: Finding[];
  /** Set where there is a `height` column. */
  heightAbove?: HeightReference;
}

/** A log that is read in chunks, so that memory does not grow with its length. */
export interface LogReader<Chunk extends Log = Log> {
  /**
   * Reads from the start, about `rows` rows at a time; a source that cannot be streamed gives one chunk. No chunk is
   * empty, and the first has at least `rows` rows, or all. Each finding comes once; counts come with the last chunk.
   * `progress` is the share of the bytes that has been read. A chunk's arrays belong to the reader, which reuses them.
   */
  chunks(rows: number): Iterable<Chunk & { progress: number }>;
}

/** All rows of a reader. */
export function readAll<Chunk extends Log>(reader: LogReader<Chunk>): Chunk {
  const [chunk] = reader.chunks(Infinity);
  const log: Chunk & { progress?: number } = chunk;
  delete log.progress;
  return log;
}

/** The same series with only these rows, in this order. */
export function selectRows<Rows extends Series>(series: Rows, rows: ArrayLike<number>): Rows {
  const pick = (column: Float64Array): Float64Array => {
    const picked = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) picked[i] = column[rows[i]];
    return picked;
  };
  const columns = Object.entries(series.columns).map(([key, column]) => [key, pick(column)] as const);
  return { ...series, time: pick(series.time), columns: Object.fromEntries(columns) };
}

export function filterRows<Rows extends Series>(series: Rows, keep: (row: number) => boolean): Rows {
  const rows = new Int32Array(series.time.length);
  let kept = 0;
  for (let row = 0; row < rows.length; row++) if (keep(row)) rows[kept++] = row;
  return kept === rows.length ? series : selectRows(series, rows.subarray(0, kept));
}

/** The same series, counted from another epoch. */
export function withEpoch<Rows extends Series>(series: Rows, epoch: number): Rows {
  return { ...series, epoch, time: series.time.map((t) => t + (series.epoch - epoch)) };
}

/** The median interval between the first rows; NaN for a single row. */
export function usualInterval(time: Float64Array): number {
  return median(time.subarray(1, 1001).map((t, i) => Math.abs(t - time[i])));
}

/** An interval this many times the usual one has lost samples, however unsteady the stamps are. */
const GAP_FACTOR = 4.5;

export function isGap(dt: number, usualInterval: number): boolean {
  return dt > GAP_FACTOR * usualInterval;
}

/** The number of stamps before `t`. */
export function rowsBefore(time: Float64Array, t: number): number {
  let [low, high] = [0, time.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (time[middle] < t) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A stamp for a message. */
export function stampText(epoch: number, time: number): string {
  return String(Number((epoch + time).toFixed(3)));
}

/** "from t = 1 to 2", for a message. */
export function spanText({ epoch, time }: Series): string {
  return `from t = ${stampText(epoch, time[0])} to ${stampText(epoch, time[time.length - 1])}`;
}
