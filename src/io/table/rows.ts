// Turns a table's lines into columns of numbers, and counts the lines that give none.
import { type Finding, counted } from "../../core/findings.js";
import type { InputFile } from "../file.js";
import { badRows } from "../findings.js";
import { GrowingArray } from "../../core/growing-array.js";
import { decimalText, parseNumber } from "../text/number.js";
import { Cells } from "./cells.js";
import type { TableClock } from "./clock.js";
import type { FoundColumn, Selection } from "./columns.js";
import { inHemisphere } from "./header.js";
import { laterHeader } from "./later-header.js";
import { type Layout, isComment, namesIn } from "./layout.js";
import { PlainRowParser } from "./plain-row.js";

const MOST_RESERVED_ROWS = 1 << 20;
const NO_VALUE = /^([+-]?(nan|inf(inity)?)|null|none|#?n\/?a|-*)$/i;

/** Rows that were skipped for one kind of reason. */
export class Skipped {
  count = 0;
  first = "";

  add(line: number, reason: string): void {
    this.first ||= `line ${line}: ${reason}`;
    this.count++;
  }

  findings(source: string, noun = "row"): Finding[] {
    return this.count ? [badRows(`${source}: ${counted(this.count, noun)} left out; the first is ${this.first}.`)] : [];
  }
}

const decimalsIn = (text: string): number => /[.,](.*)/.exec(text)?.[1].length ?? 0;

/** A little more than the file's first rows suggest, so that the columns seldom have to grow. */
function likelyRows({ sample }: Layout, fileBytes: number): number {
  const sampleBytes = sample.reduce((sum, cells) => sum + cells.join().length + 1, 0);
  return Math.min(MOST_RESERVED_ROWS, Math.ceil((1.1 * fileBytes * sample.length) / sampleBytes));
}

export class RowCollector {
  /** One for each selected column. */
  readonly stores: GrowingArray[];
  readonly lines: GrowingArray;
  /** Rows with a stamp and none of the values. */
  readonly vacant = new Skipped();
  readonly incomplete = new Skipped();
  readonly unreadable = new Skipped();
  /** The rows read so far, including those that have been dropped from the stores. */
  count = 0;
  private readonly cells: Cells;
  private readonly row: Float64Array;
  private plain: PlainRowParser | undefined;
  /** After a header with another order: where each column of the first header is now, and the cells in a row. */
  private moved: { order: number[]; width: number } | undefined;

  constructor(
    private readonly file: InputFile,
    private readonly layout: Layout,
    private readonly selection: Selection,
    private readonly clock: TableClock,
    chunkRows: number,
  ) {
    this.cells = new Cells(layout.separator, layout.prefix);
    const capacity = Math.min(2 * chunkRows, likelyRows(layout, file.size));
    this.stores = selection.columns.map(() => new GrowingArray(capacity));
    this.lines = new GrowingArray(capacity);
    this.row = new Float64Array(selection.columns.length);
    const indices = selection.columns.map(({ index }) => index);
    const hasParts =
      clock.hasParts || layout.prefix || selection.columns.some(({ hemisphere }) => hemisphere !== undefined);
    const isSimple = !hasParts && new Set(indices).size === indices.length && Math.max(...indices) < layout.width;
    this.plain = isSimple ? new PlainRowParser(layout, indices, clock.parser) : undefined;
  }

  add(bytes: Uint8Array, start: number, end: number, line: number): void {
    if (line <= this.selection.headerLine) return;
    if (isComment(bytes, start)) {
      this.cells.split(bytes, start, end);
      this.followHeader(bytes, line, true);
      return;
    }
    if (!this.plain?.parse(bytes, start, end, this.row) && !this.parse(bytes, start, end, line)) return;
    const { row, stores } = this;
    for (let i = 0; i < stores.length; i++) stores[i].push(row[i]);
    this.lines.push(line);
    this.count++;
  }

  /** Drops the first rows from the stores. */
  drop(rows: number): void {
    for (const store of [...this.stores, this.lines]) {
      store.data.copyWithin(0, rows, store.length);
      store.length -= rows;
    }
  }

  /** Fills `row`; false if the line gives none. */
  private parse(bytes: Uint8Array, start: number, end: number, line: number): boolean {
    const { cells, row } = this;
    const { columns } = this.selection;
    const { width } = this.moved ?? this.selection;
    cells.split(bytes, start, end);
    if (cells.count === 0) return false;
    if (this.followHeader(bytes, line, false)) return false;
    if (cells.count > width)
      return this.skip(bytes, line, this.unreadable, `${cells.count} cells where ${width} are expected`);
    if (this.moved) cells.reorder(this.moved.order);
    if (end === bytes.length && this.endsWithinNumber(bytes))
      return this.skip(bytes, line, this.incomplete, "cut short");
    // The stamp is read last, so that the epoch comes from a whole row.
    for (let i = columns.length - 1; i >= 0; i--) {
      const { key, index, optional, hemisphere } = columns[i];
      if (i === 0) row[i] = this.clock.read(bytes, cells);
      else row[i] = index < cells.count ? parseNumber(bytes, cells.starts[index], cells.ends[index]) : NaN;
      if (hemisphere !== undefined && Number.isFinite(row[i])) {
        row[i] = inHemisphere(key, row[i], cells.text(bytes, hemisphere));
        if (Number.isNaN(row[i])) return this.skip(bytes, line, this.incomplete, `no hemisphere for ${key}`);
      }
      if (Number.isFinite(row[i])) continue;
      if (!optional) return this.skipFor(bytes, line, columns[i], end === bytes.length);
      row[i] = NaN;
    }
    return true;
  }

  /** Whether the line in `cells` is a header or a row of units. The rows after a header are read in its order. */
  private followHeader(bytes: Uint8Array, line: number, isComment: boolean): boolean {
    const { cells, layout, moved } = this;
    const first = layout.prefix === "first-cell" ? 1 : 0;
    for (let cell = cells.count - 1; cell >= first; cell--)
      if (Number.isFinite(parseNumber(bytes, cells.starts[cell], cells.ends[cell]))) return false;
    if (cells.count < 2) return false;
    const names = namesIn(cells.texts(bytes), cells.total, layout);
    const order = laterHeader(`${this.file.name}, line ${line}`, names, this.selection, isComment, moved?.order);
    if (!Array.isArray(order)) return order === "units";
    if (
      moved ||
      names.length > this.selection.width ||
      order.some((cell, i) => cell !== i && cell >= 0) ||
      this.selection.columns.some(({ index }) => order[index] < 0)
    ) {
      this.moved = { order, width: names.length };
      this.plain = undefined;
    }
    return true;
  }

  /** A last line may lack its line break, so truncation shows only as far fewer decimals than in other rows. */
  private endsWithinNumber(bytes: Uint8Array): boolean {
    const index = this.cells.count - 1;
    const others = this.layout.sample.slice(0, -1).map((cells) => decimalsIn(cells[index] ?? ""));
    const isUsed = this.selection.columns.some((column) => column.index === index);
    const text = this.cells.text(bytes, index);
    const isFixedWidth = others.every((decimals) => decimals === others[0]);
    const fewest = isFixedWidth ? others[0] : Math.min(...others) / 2;
    return isUsed && others.length >= 10 && decimalsIn(text) < fewest;
  }

  private skipFor(bytes: Uint8Array, line: number, { index, key }: FoundColumn, isLast: boolean): false {
    const { cells, selection } = this;
    const isEmpty = (cell: number): boolean => cell >= cells.count || NO_VALUE.test(cells.text(bytes, cell));
    if (isLast && cells.total < this.layout.width) return this.skip(bytes, line, this.incomplete, "cut short");
    if (isEmpty(index)) {
      const isVacant = selection.columns.every((column, i) => i === 0 || column.optional || isEmpty(column.index));
      return this.skip(bytes, line, isVacant ? this.vacant : this.incomplete, `no value for ${key}`);
    }
    const text = cells.text(bytes, index);
    const expected = key === "t" ? "a number or an ISO 8601 date" : "a number";
    return this.skip(bytes, line, this.unreadable, `${key} is ${JSON.stringify(text.slice(0, 40))}, not ${expected}`);
  }

  private skip(bytes: Uint8Array, line: number, tally: Skipped, reason: string): false {
    const isTitle = this.count === 0 && !this.cells.texts(bytes).some((cell) => decimalText(cell));
    if (!isTitle) tally.add(line, reason);
    return false;
  }
}
