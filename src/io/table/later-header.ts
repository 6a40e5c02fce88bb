// A header or a row of units that comes again among the rows, as where two logs were joined.
import { InputError } from "../../core/errors.js";
import type { FoundColumn, Selection } from "./columns.js";
import { countUnits, unitIn } from "./header.js";
import { type ColumnSpec, type Name, findColumn, parseName, statedUnit } from "./names.js";
import { spelling, unitFactor } from "./units.js";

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
