// What else decides the meaning of a table's numbers: a row of units, and columns of hemispheres.
import { InputError } from "../../core/errors.js";
import { SPACE } from "./cells.js";
import type { Layout } from "./layout.js";
import type { Name } from "./names.js";
import { type Quantity, spelling, unitFactor } from "./units.js";

/** Lines from the header. Some loggers put a description or a blank line between the names and the units. */
const UNITS_WITHIN = 3;

/** "[deg/s]" gives "deg/s", and "-" gives "". */
export const unitIn = (cell = ""): string => (spelling(cell) ? cell.replace(/^[[(](.*)[\])]$/, "$1") : "");

interface Placed {
  index: number;
  quantity: Quantity;
}

export const countUnits = (cells: string[], columns: Placed[]): number =>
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
  lat: {
    cell: /^(n|s|north|south)$/i,
    name: /^(n(orth)?(or)?s(outh)?(indicator)?|lat(itude)?(dir|hem|ref|ns)[a-z]*)$/,
  },
  lon: { cell: /^(e|w|east|west)$/i, name: /^(e(ast)?(or)?w(est)?(indicator)?|lon(g|gitude)?(dir|hem|ref|ew)[a-z]*)$/ },
};

/**
 * The column of N and S, or of E and W, that is named for a coordinate, stands next to it, or comes with one for the
 * other coordinate. A named one may be empty in the first rows, before the first fix.
 */
export function hemisphereColumn(
  { sample, width }: Layout,
  header: Name[],
  key: string,
  index: number,
): number | undefined {
  if (!Object.hasOwn(HEMISPHERES, key)) return undefined;
  const filled = Array.from({ length: Math.max(width, header.length) }, (_, i) =>
    sample.map((cells) => cells[i]).filter(Boolean),
  );
  const letteredFor = (coordinate: string): number[] =>
    filled.flatMap((texts, i) =>
      2 * texts.filter((text) => HEMISPHERES[coordinate].cell.test(text)).length > texts.length ? i : [],
    );
  const lettered = letteredFor(key);
  const named = header.findIndex(
    ({ bare }, i) => HEMISPHERES[key].name.test(bare) && (lettered.includes(i) || !filled[i].length),
  );
  if (named >= 0) return named;
  const isPaired = letteredFor(key === "lat" ? "lon" : "lat").length > 0;
  return lettered.findLast((i) => Math.abs(i - index) === 1) ?? (isPaired ? lettered[0] : undefined);
}

/** A coordinate with the sign of its hemisphere; NaN if it needs one and `letter` names none. */
export function inHemisphere(key: string, value: number, letter: string): number {
  if (!HEMISPHERES[key].cell.test(letter)) return value <= 0 ? value : NaN;
  return /^[sw]/i.test(letter) ? -Math.abs(value) : value;
}
