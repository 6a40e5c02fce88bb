// The plain tables of kinds that no other format holds.
import { InputError } from "../../core/errors.js";
import type { InputSource } from "../file.js";
import { logOptionsIn, readLog } from "./read.js";
import type { LogKind, LogOptions } from "./stream.js";
import type { Log } from "../../core/series.js";
import type { ColumnSpec, TableForm } from "../table/columns.js";
import { type TableLog, readTable } from "../table/read.js";
import type { Quantity } from "../table/units.js";

export function columnsOf(keys: readonly string[], quantity: Quantity, optional = false): ColumnSpec[] {
  return keys.map((key) => ({ key, quantity, optional }));
}

/** A form that is also read by position, where the table has no header. */
export function plainForm(...columns: ColumnSpec[]): TableForm {
  return { columns, headerlessWidths: [1 + columns.filter(({ optional }) => !optional).length] };
}

export function readPlain(source: InputSource, forms: TableForm[], options: LogOptions): TableLog {
  if ("files" in source) throw new InputError("file", `${source.name} is a folder, but a table is needed here.`);
  return readTable(source, forms, options);
}

/** A log of a kind that many formats hold; or else a table that has only the columns that are needed. */
export async function readLogOrPlain(
  source: InputSource,
  kind: LogKind,
  forms: TableForm[],
  options: LogOptions,
): Promise<Log> {
  try {
    return await readLog(source, kind, logOptionsIn(options));
  } catch (error) {
    if (!(error instanceof InputError) || !forms.length) throw error;
    try {
      return readPlain(source, forms, options);
    } catch {
      throw error;
    }
  }
}

/** Refuses angles without a unit that go beyond a whole turn in radians. */
export function checkRadians(log: TableLog, key: string): Log {
  if (!log.unstatedUnits.includes(key) || log.columns[key].every((angle) => Math.abs(angle) < 6.3)) return log;
  const advice = `Write "${key} [deg]" or "${key} [rad]" in the header, or set the sensor's units.`;
  throw new InputError("file", `${log.source}: the ${key} goes beyond 2π, so it may be in degrees. ${advice}`);
}
