// Chooses a table's header and form, and finds the form's columns and their units.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { parseClock } from "../text/stamp.js";
import { COMMA, SPACE } from "./cells.js";
import { hemisphereColumn, unitsRow } from "./header.js";
import { type Layout, isValue } from "./layout.js";
import { type ColumnSpec, type Name, findColumn, parseName, statedUnit } from "./names.js";
import { EXAMPLE_UNITS, unitFactor } from "./units.js";

export type { ColumnSpec };

/** One way in which a kind of log can be laid out. The time column goes without saying. */
export interface TableForm {
  columns: ColumnSpec[];
  /** The widths at which a table with no header is read, in the order of `columns`. */
  headerlessWidths?: number[];
  /** Whether several rows may have one stamp, as sightings of landmarks do. They keep their order. */
  sharedStamps?: boolean;
  /** Whether the sensor samples at a steady rate, so that stamps in bursts are those of the rows' arrival. */
  hasSteadyRate?: boolean;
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
  /** As it was stated; "" if it was not. */
  unit: string;
  /** As the file itself states it. */
  writtenUnit: string;
  /** To SI; undefined if no unit was stated. */
  factor: number | undefined;
  /** The column that holds its N or S, or its E or W. */
  hemisphere?: number;
}

export interface Selection {
  form: TableForm;
  /** The time column comes first. */
  columns: FoundColumn[];
  header: Name[];
  /** The header's last line, or 0. */
  headerLine: number;
  /** The most cells that a row may have. */
  width: number;
  findings: Finding[];
}

export const TIME_OF_WEEK = "(gps|gnss)?(i?tow|sow|timeofweek|secondsofweek|weeksec(ond)?s?)|gpssec(ond)?s?";

const TIME: ColumnSpec = {
  key: "t",
  aliases: [
    "(field)?headerstamp(secs?)?",
    "(unix|utc|epoch)?(timestamp|time|stamp)|ts|seconds|secs?|datetime|utc|epoch|millis|micros",
    `gpst|${TIME_OF_WEEK}|(gps|gnss|imu|sample|system)(time|timestamp)|(seconds|time)?elapsed(time)?|zeit`,
    "date|monitortime",
  ],
  quantity: "time",
};

/** One line taken for the header, and one form. */
interface Attempt {
  form: TableForm;
  header: Name[];
  line: number;
  found: { spec: ColumnSpec; indices: number[] }[];
  missing: string[];
}

function attemptsAt(layout: Layout, forms: TableForm[], options: TableOptions): Attempt[] {
  return [...layout.preamble, { cells: [], line: 0 }].flatMap(({ cells, line }) => {
    const header = cells.map(parseName);
    return forms.map((form) => {
      const all = [TIME, ...form.columns].map((spec) => {
        const stated = options.columns?.[spec.key];
        return { spec, stated, indices: findColumn(header, spec, stated) };
      });
      const missing = all.filter(({ spec, stated, indices }) => !indices.length && (!spec.optional || stated));
      const found = all.filter(({ indices }) => indices.length);
      return { form, header, line, found, missing: missing.map(({ spec }) => spec.key) };
    });
  });
}

function withUnit(
  place: string,
  spec: ColumnSpec,
  index: number,
  name: Name | undefined,
  options: TableOptions,
  unitInRow = "",
): FoundColumn {
  const implied = spec === TIME && name && /^(millis|micros)$/.exec(name.bare)?.[0];
  const inName = implied || (name ? statedUnit(name, spec) : "");
  if (
    inName &&
    unitInRow &&
    unitFactor(spec.quantity, inName) !== unitFactor(spec.quantity, unitInRow) &&
    !options.units?.[spec.key]
  ) {
    const found = `the header gives ${spec.key} in ${inName}, but the row of units in ${unitInRow}`;
    throw new InputError("file", `${place}: ${found}. Choose under "units" in the configuration.`);
  }
  const writtenUnit = inName || unitInRow;
  const unit = options.units?.[spec.key] ?? writtenUnit;
  const factor = unit ? unitFactor(spec.quantity, unit) : undefined;
  if (unit && factor === undefined && spec.quantity !== "number") {
    const advice = `Use ${EXAMPLE_UNITS[spec.quantity]}, in the header or under "units" in the configuration.`;
    throw new InputError("file", `${place}: "${unit}" is not a known unit for column ${spec.key}. ${advice}`);
  }
  return { ...spec, index, unit, writtenUnit, factor };
}

export const keysOf = (forms: TableForm[]): string[] => [
  "t",
  ...forms.flatMap(({ columns }) => columns.map(({ key }) => key)),
];

function checkOptionKeys(fileName: string, forms: TableForm[], options: TableOptions): void {
  const keys = new Set(keysOf(forms));
  const unknown = Object.keys({ ...options.columns, ...options.units }).find((key) => !keys.has(key));
  if (unknown === undefined) return;
  const message = `${fileName}: "${unknown}" under "columns" or "units" is none of ${[...keys].join(", ")}.`;
  throw new InputError("configuration", message);
}

/** Names that do not line up with the cells would put the wrong numbers in a column. */
function checkAlignment(
  place: string,
  { separator, width }: Layout,
  { header, found }: Attempt,
  options: TableOptions,
): void {
  const byName = found.some(({ spec }) => typeof options.columns?.[spec.key] !== "number");
  if (!byName || width === header.length || (width < header.length && separator !== SPACE)) return;
  const advice =
    separator === COMMA && width > header.length + 1
      ? "If the numbers have decimal commas, save the table with semicolons or tabs."
      : 'Name every column with one word, or give their positions under "columns" in the configuration.';
  throw new InputError(
    "file",
    `${place}: the header has ${header.length} names, but rows have ${width} cells. ${advice}`,
  );
}

function selectNamed(fileName: string, layout: Layout, attempt: Attempt, options: TableOptions): Selection {
  const { form, header, line, found } = attempt;
  const place = line ? `${fileName}, line ${line}` : fileName;
  checkAlignment(place, layout, attempt, options);
  const findings: Finding[] = [];
  const placed = found.map(({ spec, indices }) => ({ ...spec, index: indices[0] }));
  const row = unitsRow(fileName, layout, line, placed);
  const columnAt = (spec: ColumnSpec, index: number): FoundColumn => {
    // Under a column of dates or times of day stands their pattern, or any word.
    const isClock = parseClock(layout.sample[0][index] ?? "") && !unitFactor("time", row?.units[index] ?? "");
    const inRow = isClock ? "" : row?.units[index];
    const column = withUnit(
      inRow ? `${fileName}, line ${row?.line}` : place,
      spec,
      index,
      header[index],
      options,
      inRow,
    );
    return { ...column, hemisphere: hemisphereColumn(layout, header, spec.key, index) };
  };
  const columns = found.flatMap(({ spec, indices }) => {
    try {
      if (indices.length === 1) return columnAt(spec, indices[0]);
      const names = indices.slice(0, 4).map((i) => `"${header[i].written}"`);
      const advice = 'Choose under "columns" in the configuration.';
      throw new InputError("file", `${place}: ${names.join(" and ")} could each be ${spec.key}. ${advice}`);
    } catch (error) {
      const isAskedFor = spec.key in { ...options.columns, ...options.units };
      if (!spec.optional || isAskedFor || !(error instanceof InputError)) throw error;
      findings.push({ code: "assumed", message: `${error.message} The column was left out.` });
      return [];
    }
  });
  return {
    form,
    columns,
    header,
    headerLine: Math.max(line, row?.line ?? 0),
    width: Math.max(header.length, layout.width),
    findings,
  };
}

const closestOf = (attempts: Attempt[]): Attempt =>
  attempts.reduce((best, next) => (next.found.length > best.found.length ? next : best));

function hasHeader({ preamble, width, separator }: Layout, closest: Attempt): boolean {
  // With blanks between the cells, a title can have as many words as a row has cells.
  const fillsRow = preamble[0]?.cells.length === width && preamble[0].cells.every(Boolean);
  return closest.found.length > 1 || (fillsRow && (separator !== SPACE || closest.found.length > 0));
}

/** The first form that the header names in full, or that a table without a header has the width of. */
export function fittingForm(layout: Layout, forms: TableForm[], options: TableOptions = {}): TableForm | undefined {
  const attempts = attemptsAt(layout, forms, options);
  const named = attempts.find(({ missing }) => !missing.length)?.form;
  if (named || hasHeader(layout, closestOf(attempts))) return named;
  const cells = layout.sample.flat();
  if (cells.filter(isValue).length < 0.75 * cells.length) return undefined;
  return forms.find(({ headerlessWidths }) => headerlessWidths?.includes(layout.width));
}

/** Takes the first form whose required columns are all there. */
export function selectColumns(fileName: string, layout: Layout, forms: TableForm[], options: TableOptions): Selection {
  checkOptionKeys(fileName, forms, options);
  const attempts = attemptsAt(layout, forms, options);
  const complete = attempts.find(({ missing }) => !missing.length);
  if (complete) return selectNamed(fileName, layout, complete, options);

  const { width } = layout;
  const form = Object.keys(options.columns ?? {}).length ? undefined : fittingForm(layout, forms);
  if (form) {
    const columns = [TIME, ...form.columns]
      .slice(0, width)
      .map((spec, i) => withUnit(fileName, spec, i, undefined, options));
    return { form, columns, header: [], headerLine: 0, width, findings: [] };
  }
  const closest = closestOf(attempts);
  const required = ({ columns }: TableForm): string =>
    ["t", ...columns.filter((c) => !c.optional).map((c) => c.key)].join(",");
  const names = closest.header.map(({ written }) => written).join(", ");
  const problem =
    hasHeader(layout, closest) && closest.line
      ? `${fileName}, line ${closest.line}: no column for ${closest.missing.join(", ")} among ${names.slice(0, 300)}.`
      : `${fileName} has ${width} columns and no header that names them.`;
  const advice = `It needs ${forms.map(required).join(" or ")}; other names can be given under "columns" in the configuration.`;
  throw new InputError("file", `${problem}\n${advice}`);
}
