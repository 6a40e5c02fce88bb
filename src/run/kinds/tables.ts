// The plain tables of kinds that no other format holds.
import { InputError } from "../../core/errors.js";
import type { InputSource } from "../../io/file.js";
import { readLog } from "../../io/logs/read.js";
import type { LogKind, LogOptions } from "../../io/logs/stream.js";
import type { Log } from "../../io/series.js";
import type { ColumnSpec, TableForm } from "../../io/table/columns.js";
import { readTable } from "../../io/table/read.js";
import type { Quantity } from "../../io/table/units.js";

export function columnsOf(keys: readonly string[], quantity: Quantity, optional = false): ColumnSpec[] {
  return keys.map((key) => ({ key, quantity, optional }));
}

/** A form that is also read by position, where the table has no header. */
export function plainForm(...columns: ColumnSpec[]): TableForm {
  return { columns, headerlessWidths: [1 + columns.filter(({ optional }) => !optional).length] };
}

export function readPlain(source: InputSource, forms: TableForm[], options: LogOptions): Log {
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
    return await readLog(source, kind, options);
  } catch (error) {
    if (!(error instanceof InputError) || !forms.length) throw error;
    try {
      return readPlain(source, forms, options);
    } catch {
      throw error;
    }
  }
}
