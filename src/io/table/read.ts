import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import type { InputFile } from "../file.js";
import { inTimeOrder } from "../order.js";
import type { Log } from "../../core/series.js";
import { forEachLine } from "../text/lines.js";
import { TableClock } from "./clock.js";
import { type Selection, type TableForm, type TableOptions, selectColumns } from "./columns.js";
import { type Layout, detectLayout } from "./layout.js";
import { RowCollector } from "./rows.js";

/** A file with a larger share of unreadable rows is not what we take it for. */
const MAX_UNREADABLE_SHARE = 0.1;

export interface TableLog extends Log {
  /** The keys of the columns, `t` too, for which no unit was stated. Their numbers are as written. */
  unstatedUnits: string[];
  /** For each key, the header's name for the column; "" without a header. */
  names: Record<string, string>;
}

/** What the caller has already found out about a table. */
export interface TableFacts {
  layout?: Layout;
  /** Whether it also holds another stream, to which rows with none of the form's values belong. */
  isMixed?: boolean;
}

/** "1,234" among numbers with decimal points would be read as 1.234, and "1.234" among decimal commas likewise. */
function refuseThousands(source: string, { sample }: Layout, { columns }: Selection): void {
  const isGrouped = (cell: string): boolean => /^[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?$/.test(cell);
  const markOf = (cell: string): string | undefined => /^[+-]?\d*([.,])\d/.exec(cell)?.[1];
  const cells = columns.map(({ index }) => sample.map((row) => row[index] ?? ""));
  const decimalMarks = new Set(cells.flat().map((cell) => (isGrouped(cell) ? undefined : markOf(cell))));
  for (const [i, { key }] of columns.entries()) {
    const grouped = cells[i].find((cell) => isGrouped(cell) && !decimalMarks.has(markOf(cell)));
    if (grouped === undefined || !(decimalMarks.has(".") || decimalMarks.has(","))) continue;
    const advice = "Save the table without thousands separators, and with one kind of decimal mark.";
    throw new InputError(
      "file",
      `${source}: ${key} is "${grouped}", but other numbers have the other decimal mark. ${advice}`,
    );
  }
}

function skippedRows(
  source: string,
  { vacant, incomplete, unreadable, lines }: RowCollector,
  isMixed = false,
): Finding[] {
  const tallies = [unreadable, incomplete, vacant];
  if (!lines.length || unreadable.count > Math.max(1, MAX_UNREADABLE_SHARE * (lines.length + unreadable.count))) {
    const total = tallies.reduce((sum, { count }) => sum + count, lines.length);
    const cause = tallies.find(({ count }) => count)?.first ?? "no rows";
    throw new InputError("file", `${source}, ${cause}. Only ${lines.length} of ${counted(total, "row")} can be read.`);
  }
  return tallies
    .filter((tally) => tally.count && !(isMixed && tally === vacant))
    .map(({ count, first }) => ({
      code: "bad-rows",
      message: `${source}: ${counted(count, "row")} left out; the first is ${first}.`,
    }));
}

/** Reads a table of one of these forms, however it was saved. Rows that cannot be used become a finding. */
export function readTable(
  file: InputFile,
  forms: TableForm[],
  options: TableOptions = {},
  facts: TableFacts = {},
): TableLog {
  const source = file.name;
  const layout = facts.layout ?? detectLayout(file);
  const selection = selectColumns(source, layout, forms, options);
  const { findings, header } = selection;
  refuseThousands(source, layout, selection);
  const clock = new TableClock(source, layout, selection, findings);
  const rows = new RowCollector(layout, selection, clock, file.size);
  forEachLine(file, (bytes, start, end, line) => rows.add(bytes, start, end, line));
  findings.push(...skippedRows(source, rows, facts.isMixed));

  const values = selection.columns.slice(1);
  const columns = values.map(({ key, factor = 1 }, i) => {
    const column = rows.stores[i + 1].view();
    if (factor !== 1) for (let row = 0; row < column.length; row++) column[row] *= factor;
    return [key, column] as const;
  });
  const unstated = values.filter(({ factor, quantity }) => factor === undefined && quantity !== "number");
  const log = {
    source,
    findings,
    ...clock.finish(rows.stores[0].view()),
    columns: Object.fromEntries(columns),
    unstatedUnits: [...(clock.isStated ? [] : ["t"]), ...unstated.map(({ key }) => key)],
    names: Object.fromEntries(selection.columns.map(({ key, index }) => [key, header[index]?.written ?? ""])),
  };
  return inTimeOrder(log, (row) => `line ${rows.lines.data[row]}`, selection.form.sharedStamps);
}
