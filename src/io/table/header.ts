// What else decides the meaning of a table's numbers: a row of units, columns of hemispheres, and a later header.
import { InputError } from "../../core/errors.js";
import { SPACE } from "./cells.js";
import type { FoundColumn, Selection } from "./columns.js";
import type { Layout } from "./layout.js";
import { type ColumnSpec, type Name, findColumn, parseName, statedUnit } from "./names.js";
import { spelling, unitFactor } from "./units.js";

/** Lines from the header. Some loggers put a description or a blank line between the names and the units. */
const UNITS_WITHIN = 3;

/** "[deg/s]" gives "deg/s", and "-" gives "". */
const unitIn = (cell = ""): string => (spelling(cell) ? cell.replace(/^[[(](.*)[\])]$/, "$1") : "");

type Placed = Pick<FoundColumn, "index" | "quantity">;

const countUnits = (cells: string[], columns: Placed[]): number =>
  columns.filter(({ index, quantity }) => unitFactor(quantity, unitIn(cells[index]))).length;

/** The row of units beside the header, with a unit or "" for each cell. */
export function unitsRow(
  fileName: string,
  { preamble, separator, width }: Layout,
  headerLine: number,
  columns: Placed[],
): { units: string[]; line: number } | undefined {
  const row = preamble.find(({ cells, line }) => {
    const fewest = line > headerLine && cells.length > 1 ? 1 : 3;
    return Math.abs(line - headerLine) <= UNITS_WITHIN && countUnits(cells, columns) >= fewest;
  });
  if (!row) return undefined;
  if (row.cells.length > width || (separator === SPACE && row.cells.length < width)) {
    const found = `${fileName}, line ${row.line}: the row of units has ${row.cells.length} cells, but rows have ${width}.`;
    throw new InputError("file", `${found} Give each column one unit, or "-" for none.`);
  }
  return { units: row.cells.map(unitIn), line: row.line };
}

const HEMISPHERES: Record<string, { cell: RegExp; name: RegExp }> = {
  lat: { cell: /^(n|s|north|south)$/i, name: /lat|^n(orth)?(or)?s(outh)?/ },
  lon: { cell: /^(e|w|east|west)$/i, name: /lon|lng|^e(ast)?(or)?w(est)?/ },
};

/** The column of N and S, or of E and W, that is named for a coordinate or stands next to it. */
export function hemisphereColumn(
  { sample, width }: Layout,
  header: Name[],
  key: string,
  index: number,
): number | undefined {
  if (!Object.hasOwn(HEMISPHERES, key)) return undefined;
  const { cell, name } = HEMISPHERES[key];
  const lettered = Array.from({ length: width }, (_, i) => i).filter((i) => {
    const filled = sample.map((cells) => cells[i]).filter(Boolean);
    return 2 * filled.filter((text) => cell.test(text)).length > filled.length;
  });
  return lettered.find((i) => name.test(header[i]?.bare ?? "")) ?? lettered.findLast((i) => Math.abs(i - index) === 1);
}

/** A coordinate with the sign of its hemisphere; NaN if `letter` names none. */
export function inHemisphere(key: string, value: number, letter: string): number {
  if (!HEMISPHERES[key].cell.test(letter)) return NaN;
  return /^[sw]/i.test(letter) ? -Math.abs(value) : value;
}

const isSameUnit = ({ quantity }: ColumnSpec, a: string, b: string): boolean =>
  (unitFactor(quantity, a) ?? (spelling(a) || 1)) === (unitFactor(quantity, b) ?? (spelling(b) || 1));

/**
 * Looks at a line of words among the rows. If it is a header, gives for each column of the first header its place in
 * this one, or -1. If it is a row of units, gives "units". Either is refused if it changes more than the order.
 */
export function laterHeader(
  place: string,
  cells: string[],
  { header, columns, width }: Selection,
  isComment: boolean,
  lastOrder?: number[],
): number[] | "units" | undefined {
  const refuse = (cause: string): never => {
    throw new InputError("file", `${place}: ${cause}. If two logs were joined, split the file there.`);
  };
  const names = cells.map(parseName);
  const order = Array.from({ length: width }, (_, i) =>
    names[i]?.written === header[i]?.written ? i : names.findIndex(({ written }) => written === header[i]?.written),
  );
  for (const column of columns)
    if (!header[column.index] || order[column.index] < 0) order[column.index] = findColumn(names, column)[0] ?? -1;
  const required = columns.filter(({ optional }) => !optional);
  const missing = required.filter(({ index }) => order[index] < 0);
  if (missing.length > (isComment ? 0 : required.length / 2)) {
    const units = lastOrder?.map((cell) => cells[cell]) ?? cells;
    if (countUnits(units, columns) < Math.min(3, columns.length)) return undefined;
    const changed = columns.find(
      (column) =>
        unitFactor(column.quantity, unitIn(units[column.index])) &&
        !isSameUnit(column, unitIn(units[column.index]), column.writtenUnit),
    );
    return changed ? refuse(`a row of units gives ${changed.key} another unit`) : "units";
  }
  if (missing.length) refuse(`another header begins, with no column for ${missing.map(({ key }) => key).join(", ")}`);
  const unitOf = (name: Name | undefined, column: FoundColumn): string => (name ? statedUnit(name, column) : "");
  const changed = columns.find((column) => {
    const name = names[order[column.index]];
    return name && !isSameUnit(column, unitOf(name, column), unitOf(header[column.index], column));
  });
  return changed ? refuse(`another header begins, with another unit for ${changed.key}`) : order;
}
