import type { ByteSink } from "../file.js";
import type { Series } from "../series.js";
import { TextWriter } from "../text/writer.js";

const COMMA = 44;
const NEWLINE = 10;
const TIME_DECIMALS = 9;

/** Writes a comma-separated table row by row. Its first column is `t`. Call `end` after the last row. */
export class TableWriter {
  private readonly writer: TextWriter;

  /** @param decimals For each column, the decimals to round to; undefined keeps every digit. */
  constructor(
    sink: ByteSink,
    names: string[],
    private readonly decimals: (number | undefined)[] = [],
  ) {
    this.writer = new TextWriter(sink);
    this.writer.text(`${["t", ...names].join(",")}\n`);
  }

  row(epoch: number, time: number, values: ArrayLike<number>): void {
    const { writer, decimals } = this;
    writer.fixed(time, TIME_DECIMALS, epoch);
    for (let i = 0; i < values.length; i++) {
      writer.byte(COMMA);
      const places = decimals[i];
      if (places === undefined) writer.exact(values[i]);
      else writer.fixed(values[i], places);
    }
    writer.byte(NEWLINE);
  }

  end(): void {
    this.writer.flush();
  }
}

/** Writes a series as a plain table. `decimalsOf` says where a column is rounded; by default none is. */
export function writeTable(sink: ByteSink, series: Series, decimalsOf?: (name: string) => number | undefined): void {
  const names = Object.keys(series.columns);
  const columns = Object.values(series.columns);
  const table = new TableWriter(sink, names, decimalsOf && names.map(decimalsOf));
  const values = new Float64Array(columns.length);
  for (let row = 0; row < series.time.length; row++) {
    for (let i = 0; i < columns.length; i++) values[i] = columns[i][row];
    table.row(series.epoch, series.time[row], values);
  }
  table.end();
}
