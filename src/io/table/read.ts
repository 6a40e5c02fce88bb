import { InputError } from "../../core/errors.js";
import { type Finding, counted } from "../../core/findings.js";
import type { InputFile } from "../file.js";
import { TimeOrder } from "../order.js";
import { type Log, type LogReader, readAll } from "../../core/series.js";
import { visitLines } from "../text/lines.js";
import { TableClock } from "./clock.js";
import { type Selection, type TableForm, type TableOptions, selectColumns } from "./columns.js";
import { type Layout, detectLayout } from "./layout.js";
import { PacketSpreader, stepWithinPacket } from "./packets.js";
import { RowCollector } from "./rows.js";

/** A larger share of unreadable rows means that the layout was misread, so the file is refused. */
const MAX_UNREADABLE_SHARE = 0.1;

export interface TableLog extends Log {
  /** The keys of the columns, `t` too, for which no unit was stated. Their numbers are as written. */
  unstatedUnits: string[];
  /** For each key, the header's name for the column; "" without a header. */
  names: Record<string, string>;
  /** For each key, the unit that was stated; "" if none was. */
  units: Record<string, string>;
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

function isUnreadable({ count, unreadable }: RowCollector): boolean {
  return !count || unreadable.count > Math.max(1, MAX_UNREADABLE_SHARE * (count + unreadable.count));
}

function skippedRows(source: string, rows: RowCollector, isMixed = false): Finding[] {
  const tallies = [rows.unreadable, rows.incomplete, rows.vacant];
  if (isUnreadable(rows)) {
    const total = tallies.reduce((sum, { count }) => sum + count, rows.count);
    const cause = tallies.find(({ count }) => count)?.first ?? "no rows";
    throw new InputError("file", `${source}, ${cause}. Only ${rows.count} of ${counted(total, "row")} can be read.`);
  }
  return tallies.filter((tally) => !(isMixed && tally === rows.vacant)).flatMap((tally) => tally.findings(source));
}

function* tableChunks(
  file: InputFile,
  forms: TableForm[],
  options: TableOptions,
  { layout = detectLayout(file), isMixed }: TableFacts,
  chunkRows: number,
): Generator<TableLog & { progress: number }> {
  const source = file.name;
  const selection = selectColumns(source, layout, forms, options);
  const { findings, header } = selection;
  refuseThousands(source, layout, selection);
  const clock = new TableClock(file, layout, selection, findings);
  const rows = new RowCollector(file, layout, selection, clock, chunkRows);
  const within = stepWithinPacket(layout, selection, clock.sampleStamps);
  const packets = within === undefined ? undefined : new PacketSpreader(source, within);
  const order = new TimeOrder((row) => `line ${rows.lines.data[row]}`, selection.form.sharedStamps);
  const [stamps, ...stores] = rows.stores;
  const values = selection.columns.slice(1);
  const unstated = values.filter(({ factor, quantity }) => factor === undefined && quantity !== "number");
  const unstatedUnits = [...(clock.isStated ? [] : ["t"]), ...unstated.map(({ key }) => key)];
  const names = Object.fromEntries(selection.columns.map(({ key, index }) => [key, header[index]?.written ?? ""]));
  const units = Object.fromEntries(selection.columns.map(({ key, unit }) => [key, unit]));

  let unwrapped = 0;
  const correctNewStamps = (isLast: boolean): void => {
    clock.unwrap(stamps.view().subarray(stamps.length - (rows.count - unwrapped)));
    unwrapped = rows.count;
    packets?.spread(stamps.view(), isLast);
  };
  const firstRows = (count: number, progress: number): TableLog & { progress: number } => {
    const columns = values.map(({ key, factor = 1 }, i) => {
      const column = stores[i].data.subarray(0, count);
      if (factor !== 1) for (let row = 0; row < count; row++) column[row] *= factor;
      return [key, column] as const;
    });
    const series = { epoch: clock.epoch, time: stamps.data.subarray(0, count), columns: Object.fromEntries(columns) };
    return { source, findings: findings.splice(0), ...series, unstatedUnits, names, units, progress };
  };

  // After a failed search for a cut the buffer must grow by half, so that all searches take linear time.
  let wanted = chunkRows;
  for (const progress of visitLines(file, (bytes, start, end, line) => rows.add(bytes, start, end, line))) {
    if (stamps.length < wanted || isUnreadable(rows)) continue;
    correctNewStamps(false);
    for (let cut; (cut = order.findCut(stamps.view().subarray(0, packets?.settled), chunkRows)); rows.drop(cut)) {
      yield order.sort(firstRows(cut, progress), false);
      if (packets) packets.settled -= cut;
    }
    wanted = 1.5 * stamps.length;
  }
  findings.push(...skippedRows(source, rows, isMixed));
  correctNewStamps(true);
  findings.push(...clock.findings(source), ...(packets ? [packets.finding()] : []));
  yield order.sort(firstRows(stamps.length, 1), true);
}

/** Opens a table of one of these forms, however it was saved. Rows that cannot be used become a finding. */
export function openTable(
  file: InputFile,
  forms: TableForm[],
  options: TableOptions = {},
  facts: TableFacts = {},
): LogReader<TableLog> {
  return { chunks: (rows) => tableChunks(file, forms, options, facts, rows) };
}

export const readTable = (...table: Parameters<typeof openTable>): TableLog => readAll(openTable(...table));
