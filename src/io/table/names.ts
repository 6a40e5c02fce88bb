// Matches the names in a header, which may carry a unit, against the columns that a reader wants.
import { type Quantity, spelling, unitFactor } from "./units.js";

const LONGEST_NAME = 100;

export interface ColumnSpec {
  /** Its name in the plain table. */
  key: string;
  /** Other names, as a regular expression on lower-case letters and digits; or several, the preferred first. */
  aliases?: string | string[];
  quantity: Quantity;
  /** An optional column may be absent, and holds NaN where a cell is empty. */
  optional?: boolean;
}

/** A cell of a header. */
export interface Name {
  written: string;
  /** The spelling of what stands before any bracket. */
  bare: string;
  /** What stands in brackets; "" if nothing does. */
  bracketed: string;
}

export function parseName(written: string): Name {
  const [, bare, bracketed = ""] = /^([^[(]*)(?:[[(](.*)[\])])?/s.exec(written.slice(0, LONGEST_NAME)) ?? [];
  return { written, bare: spelling(bare), bracketed: spelling(bracketed) && bracketed };
}

const patterns = new Map<string, { whole: RegExp; start: RegExp }>();

/** The unit that the name states ("" for none), or undefined if it is not one of these names. */
function match({ bare, bracketed }: Name, names: string, quantity: Quantity): string | undefined {
  let pattern = patterns.get(names);
  if (!pattern) patterns.set(names, (pattern = { whole: RegExp(`^(${names})$`), start: RegExp(`^(${names})`) }));
  if (!pattern.start.test(bare)) return undefined;
  if (pattern.whole.test(bare)) return bracketed;
  for (let cut = bare.length - 1; cut > 0; cut--) {
    if (pattern.whole.test(bare.slice(0, cut)) && unitFactor(quantity, bare.slice(cut))) return bare.slice(cut);
  }
  return undefined;
}

const namesOf = ({ key, aliases = [] }: ColumnSpec): string[] => [spelling(key), aliases].flat();

/** The unit that a name states for this column; "" for none. */
export function statedUnit(name: Name, spec: ColumnSpec): string {
  const units = namesOf(spec).map((names) => match(name, names, spec.quantity));
  return units.find((unit) => unit !== undefined) ?? name.bracketed;
}

/** The positions in the header that fit the column best. `stated` is the user's name or position for it. */
export function findColumn(header: Name[], spec: ColumnSpec, stated?: string | number): number[] {
  if (typeof stated === "number") return [stated - 1];
  const tests: ((name: Name) => boolean)[] =
    stated === undefined
      ? namesOf(spec).map((names) => (name) => match(name, names, spec.quantity) !== undefined)
      : [
          ({ written }) => written === stated,
          ({ written }) => spelling(stated) !== "" && spelling(written) === spelling(stated),
          ({ bare }) => bare !== "" && bare === spelling(stated),
        ];
  for (const test of tests) {
    const found = header.flatMap((name, i) => (test(name) ? [i] : []));
    if (found.length) return found;
  }
  return [];
}
