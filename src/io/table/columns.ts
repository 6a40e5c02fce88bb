// Finds the columns that a reader wants among a header's names, and their units.
import { InputError } from "../../core/errors.js";
import type { Layout } from "./layout.js";
import { EXAMPLE_UNITS, type Quantity, spelling, unitFactor } from "./units.js";

export interface ColumnSpec {
  /** Its name in the plain table. */
  key: string;
  /** Other names, as a regular expression on lower-case letters and digits. */
  aliases?: string;
  quantity: Quantity;
  /** An optional column may be absent, and holds NaN where a cell is empty. */
  optional?: boolean;
}

/** One way in which a kind of log can be laid out. The time column goes without saying. */
export interface TableForm {
  columns: ColumnSpec[];
  /** The widths at which a table with no header is read, in the order of `columns`. */
  headerlessWidths?: number[];
}

/** What a user can state where a table does not. Keys are the names in the plain table, such as `t` or `gx`. */
export interface TableOptions {
  /** For a key, the column's name in the header, or its position counted from 1. */
  columns?: Record<string, string | number>;
  /** For a key, the unit of its numbers, such as `ms`, `deg/s` or `g`. */
  units?: Record<string, string>;
}

export interface FoundColumn extends ColumnSpec {
  index: number;
  /** To SI; undefined if no unit was stated. */
  factor: number | undefined;
}

export interface Selection {
  /** The time column comes first. */
  columns: FoundColumn[];
  header?: string[];
  /** The header's line, or 0. */
  headerLine: number;
  /** The most cells that a row may have. */
  width: number;
}

const TIME: ColumnSpec = {
  key: "t",
  aliases: "(unix|utc|epoch)?(timestamp|time|stamp)|ts|seconds|secs?|datetime",
  quantity: "time",
};

/** The unit that the name states for this column ("" for none), or undefined if it names another column. */
function matchName(name: string, { key, aliases, quantity }: ColumnSpec): string | undefined {
  const [, bare, bracketed] = /^([^[(]*)(?:[[(](.*)[\])])?/s.exec(name) ?? [];
  const text = spelling(bare);
  const pattern = new RegExp(`^(${spelling(key)}${aliases ? `|${aliases}` : ""})$`);
  if (pattern.test(text)) return spelling(bracketed ?? "") && bracketed;
  for (let cut = text.length - 1; cut > 0 && text.length - cut < 20; cut--) {
    if (unitFactor(quantity, text.slice(cut)) && pattern.test(text.slice(0, cut))) return text.slice(cut);
  }
  return undefined;
}

function candidates(header: string[], spec: ColumnSpec, stated: string | number | undefined): number[] {
  if (typeof stated === "number") return [stated - 1];
  const where = (test: (name: string) => boolean): number[] => header.flatMap((name, i) => (test(name) ? [i] : []));
  if (stated !== undefined) return where((name) => name === stated || spelling(name) === spelling(stated));
  const plain = where((name) => matchName(name, { ...spec, aliases: undefined }) !== undefined);
  return plain.length ? plain : where((name) => matchName(name, spec) !== undefined);
}

function withUnit(place: string, spec: ColumnSpec, index: number, name: string, options: TableOptions): FoundColumn {
  const unit = options.units?.[spec.key] ?? matchName(name, spec) ?? /[[(](.*)[\])]/.exec(name)?.[1];
  const factor = unit ? unitFactor(spec.quantity, unit) : undefined;
  if (unit && factor === undefined && spec.quantity !== "number") {
    const advice = `Use ${EXAMPLE_UNITS[spec.quantity]}, in the header or under "units" in the configuration.`;
    throw new InputError("file", `${place}: "${unit}" is not a known unit for column ${spec.key}. ${advice}`);
  }
  return { ...spec, index, factor };
}

function checkOptionKeys(fileName: string, forms: TableForm[], options: TableOptions): void {
  const keys = new Set(["t", ...forms.flatMap(({ columns }) => columns.map(({ key }) => key))]);
  const unknown = Object.keys({ ...options.columns, ...options.units }).find((key) => !keys.has(key));
  if (unknown === undefined) return;
  const message = `${fileName}: "${unknown}" under "columns" or "units" is none of ${[...keys].join(", ")}.`;
  throw new InputError("configuration", message);
}

/** Takes the first form whose required columns are all there. */
export function selectColumns(fileName: string, layout: Layout, forms: TableForm[], options: TableOptions): Selection {
  checkOptionKeys(fileName, forms, options);
  const widths = layout.sample.map((cells) => cells.length).sort((a, b) => a - b);
  const width = widths[widths.length >> 1];
  const attempts = [...layout.preamble, { cells: [], line: 0 }].flatMap(({ cells: header, line }) =>
    forms.map((form) => {
      const found = [TIME, ...form.columns].map((spec) => ({
        spec,
        indices: candidates(header, spec, options.columns?.[spec.key]),
      }));
      const isNeeded = ({ key, optional }: ColumnSpec): boolean => !optional || options.columns?.[key] !== undefined;
      const missing = found
        .filter(({ spec, indices }) => isNeeded(spec) && !indices.length)
        .map(({ spec }) => spec.key);
      return { header, line, found: found.filter(({ indices }) => indices.length), missing };
    }),
  );

  const complete = attempts.find(({ missing }) => !missing.length);
  if (complete) {
    const { header, line, found } = complete;
    const place = line ? `${fileName}, line ${line}` : fileName;
    const columns = found.map(({ spec, indices }) => {
      if (indices.length === 1) return withUnit(place, spec, indices[0], header[indices[0]] ?? "", options);
      const names = indices.map((i) => `"${header[i]}"`).join(" and ");
      throw new InputError(
        "file",
        `${place}: ${names} could each be ${spec.key}. Choose under "columns" in the configuration.`,
      );
    });
    return { columns, header, headerLine: line, width: Math.max(header.length, width) };
  }

  const closest = attempts.reduce((best, next) => (next.found.length > best.found.length ? next : best));
  const hasHeader = closest.found.length > 1 || layout.preamble[0]?.cells.length === width;
  const positional = forms.find(({ headerlessWidths }) => headerlessWidths?.includes(width));
  if (positional && !hasHeader && !options.columns) {
    const specs = [TIME, ...positional.columns].slice(0, width);
    return { columns: specs.map((spec, i) => withUnit(fileName, spec, i, "", options)), headerLine: 0, width };
  }
  const required = ({ columns }: TableForm): string =>
    ["t", ...columns.filter((c) => !c.optional).map((c) => c.key)].join(",");
  const problem = hasHeader
    ? `${fileName}, line ${closest.line}: no column for ${closest.missing.join(", ")} among ${closest.header.join(", ").slice(0, 300)}.`
    : `${fileName} has ${width} columns and no header that names them.`;
  const advice = `It needs ${forms.map(required).join(" or ")}; other names can be given under "columns" in the configuration.`;
  throw new InputError("file", `${problem}\n${advice}`);
}
