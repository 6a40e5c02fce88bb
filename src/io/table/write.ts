import { InputError } from "../../core/errors.js";
import type { ByteSink } from "../file.js";
import type { Series } from "../../core/series.js";
import { TextWriter } from "../text/writer.js";

const COMMA = 44;
const NEWLINE = 10;
const TIME_DECIMALS = 9;

/** A name stays one cell, and no formula, in a spreadsheet. */
function headerCell(name: string): string {
  const text = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Writes a comma-separated table row by row. Its first column is `t`. Call `end` after the last row. */
export class TableWriter {
  private readonly writer: TextWriter;

  /** @param decimals For each column, the decimals to round to; undefined keeps every digit. Or 15 significant ones for all. */
  constructor(
    sink: ByteSink,
    names: string[],
    private readonly decimals: (number | undefined)[] | "significant",
  ) {
    this.writer = new TextWriter(sink);
    this.writer.text(`${["t", ...names.map(headerCell)].join(",")}\n`);
  }

  row(epoch: number, time: number, values: ArrayLike<number>): void {
    const { writer, decimals } = this;
    writer.fixed(time, TIME_DECIMALS, epoch);
    for (let i = 0; i < values.length; i++) {
      writer.byte(COMMA);
      if (typeof decimals === "string") writer.scientific(values[i]);
      else if (decimals[i] === undefined) writer.exact(values[i]);
      else writer.fixed(values[i], decimals[i]!);
    }
    writer.byte(NEWLINE);
  }

  /** The next rows, whose columns are in the order of the names. */
  write({ epoch, time, columns: named }: Series): void {
    const columns = Object.values(named);
    const values = new Float64Array(columns.length);
    for (let row = 0; row < time.length; row++) {
      for (let i = 0; i < columns.length; i++) values[i] = columns[i][row];
      this.row(epoch, time[row], values);
    }
  }

  end(): void {
    this.writer.flush();
  }
}

/** How a table is written. */
export interface WriteTableOptions {
  /** The decimals to round to, from 0 to 12: for all columns but `t`, or by a column's name. Default: every digit is kept. */
  decimals?: number | ((name: string) => number | undefined);
}

function checkDecimals(decimals: number | undefined): number | undefined {
  if (decimals === undefined || (Number.isInteger(decimals) && decimals >= 0 && decimals <= 12)) return decimals;
  throw new InputError("out-of-range", `decimals is ${decimals}; it must be a whole number from 0 to 12.`);
}

/** Writes a series as a plain table: comma-separated, with a header and with `t` first. */
export function writeTable(sink: ByteSink, series: Series, { decimals }: WriteTableOptions = {}): void {
  const names = Object.keys(series.columns);
  const columns = Object.values(series.columns);
  const uneven = columns.findIndex(({ length }) => length !== series.time.length);
  if (uneven >= 0) {
    const message = `The column ${names[uneven]} has ${columns[uneven].length} rows, but there are ${series.time.length} stamps.`;
    throw new InputError("wrong-size", message);
  }
  const places = names.map((name) => checkDecimals(typeof decimals === "function" ? decimals(name) : decimals));
  const table = new TableWriter(sink, names, places);
  table.write(series);
  table.end();
}
