import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import { GrowingArray } from "../../core/growing-array.js";
import { median } from "../../core/statistics.js";
import type { InputFile } from "../file.js";
import { inTimeOrder } from "../order.js";
import type { Log } from "../series.js";
import { forEachLine } from "../text/lines.js";
import { decimalText, parseNumber } from "../text/number.js";
import { StampParser } from "../text/stamp.js";
import { Cells } from "./cells.js";
import { type FoundColumn, type Selection, type TableForm, type TableOptions, selectColumns } from "./columns.js";
import { type Layout, detectLayout, isComment } from "./layout.js";

/** A file with a larger share of unreadable rows is not what we take it for. */
const MAX_UNREADABLE_SHARE = 0.1;
const NO_VALUE = /^([+-]?(nan|inf(inity)?)|null|none|#?n\/?a|-*)$/i;

/** Rows that were skipped for one kind of reason. */
class Skipped {
  count = 0;
  first = "";

  add(line: number, reason: string): void {
    this.first ||= `line ${line}: ${reason}`;
    this.count++;
  }
}

/** Decimal places from the stamps' unit to a second. With no stated unit, only a Unix time shows it by its size. */
function stampShift(source: string, layout: Layout, { index, factor }: FoundColumn, findings: Finding[]): number {
  if (factor !== undefined) return Math.round(-Math.log10(factor));
  const size = median(layout.sample.map((cells) => Number(decimalText(cells[index] ?? "") ?? 0)));
  const unix = ["ms", "µs", "ns"].findIndex((_, i) => size > 1e12 * 1000 ** i && size < 4e12 * 1000 ** i);
  if (unix < 0) return 0;
  const message = `${source} does not state its time unit; the stamps were read as Unix time in ${["ms", "µs", "ns"][unix]}.`;
  findings.push({ code: "units", message });
  return 3 * (unix + 1);
}

class RowCollector {
  readonly stores: GrowingArray[];
  readonly lines = new GrowingArray();
  readonly incomplete = new Skipped();
  readonly unreadable = new Skipped();
  private readonly row: Float64Array;

  constructor(
    private readonly selection: Selection,
    private readonly cells: Cells,
    private readonly stamps: StampParser,
  ) {
    this.stores = selection.columns.map(() => new GrowingArray());
    this.row = new Float64Array(selection.columns.length);
  }

  add(bytes: Uint8Array, start: number, end: number, line: number): void {
    const { cells, row, stores } = this;
    const { columns, width, headerLine } = this.selection;
    if (line <= headerLine || isComment(bytes, start)) return;
    cells.split(bytes, start, end);
    if (cells.count === 0) return;
    if (cells.count > width) return this.unreadable.add(line, `${cells.count} cells where ${width} are expected`);
    // The stamp is read last, so that the epoch comes from a whole row.
    for (let i = columns.length - 1; i >= 0; i--) {
      const { index, optional } = columns[i];
      if (index >= cells.count) row[i] = NaN;
      else if (i === 0) row[i] = this.stamps.parse(bytes, cells.starts[index], cells.ends[index]);
      else row[i] = parseNumber(bytes, cells.starts[index], cells.ends[index]);
      if (!optional && !Number.isFinite(row[i])) return this.skip(bytes, line, columns[i]);
    }
    for (let i = 0; i < columns.length; i++) stores[i].push(row[i]);
    this.lines.push(line);
  }

  private skip(bytes: Uint8Array, line: number, { index, key }: FoundColumn): void {
    const text = this.cells.text(bytes, index);
    const isHeader = text !== "" && text === this.selection.header?.[index];
    const isTitle = this.lines.length === 0 && !this.cells.texts(bytes).some((cell) => decimalText(cell));
    if (isHeader || isTitle) return;
    if (NO_VALUE.test(text)) return this.incomplete.add(line, `no value for ${key}`);
    const expected = key === "t" ? "a number or an ISO 8601 date" : "a number";
    this.unreadable.add(line, `${key} is ${JSON.stringify(text.slice(0, 40))}, not ${expected}`);
  }
}

/** Reads a table of one of these forms, however it was saved. Rows that cannot be used become a finding. */
export function readTable(file: InputFile, forms: TableForm[], options: TableOptions = {}): Log {
  const source = file.name;
  const findings: Finding[] = [];
  const layout = detectLayout(file);
  const selection = selectColumns(source, layout, forms, options);
  const stamps = new StampParser(stampShift(source, layout, selection.columns[0], findings));
  const rows = new RowCollector(selection, new Cells(layout.separator), stamps);
  forEachLine(file, (bytes, start, end, line) => rows.add(bytes, start, end, line));

  const { incomplete, unreadable, lines, stores } = rows;
  if (!lines.length || unreadable.count > MAX_UNREADABLE_SHARE * (lines.length + unreadable.count)) {
    const total = lines.length + unreadable.count + incomplete.count;
    const cause = unreadable.first || incomplete.first || "no rows";
    throw new InputError("file", `${source}, ${cause}. Only ${lines.length} of ${counted(total, "row")} can be read.`);
  }
  for (const { count, first } of [incomplete, unreadable]) {
    if (count)
      findings.push({
        code: "bad-rows",
        message: `${source}: ${counted(count, "row")} left out; the first is ${first}.`,
      });
  }
  const columns = selection.columns.slice(1).map(({ key, factor = 1 }, i) => {
    const column = stores[i + 1].view();
    if (factor !== 1) for (let row = 0; row < column.length; row++) column[row] *= factor;
    return [key, column] as const;
  });
  const log = { source, findings, epoch: stamps.epoch, time: stores[0].view(), columns: Object.fromEntries(columns) };
  return inTimeOrder(log, (row) => lines.data[row]);
}
