// The plain tables of kinds that no other format holds.
import { InputError } from "../../core/errors.js";
import { unpacked } from "../binary/compressed-file.js";
import type { InputSource } from "../file.js";
import { logOptionsIn, openLog } from "./read.js";
import { attempt } from "./scan.js";
import type { LogKind, LogOptions } from "./stream.js";
import { type Log, type LogReader, readAll } from "../../core/series.js";
import type { ColumnSpec, TableForm } from "../table/columns.js";
import { type TableLog, openTable } from "../table/read.js";
import type { Quantity } from "../table/units.js";

export function columnsOf(keys: readonly string[], quantity: Quantity, optional = false): ColumnSpec[] {
  return keys.map((key) => ({ key, quantity, optional }));
}

/** A form that is also read by position, where the table has no header. */
export function plainForm(...columns: ColumnSpec[]): TableForm {
  return { columns, headerlessWidths: [1 + columns.filter(({ optional }) => !optional).length] };
}

export function openPlain(source: InputSource, forms: TableForm[], options: LogOptions): LogReader<TableLog> {
  if ("files" in source) throw new InputError("file", `${source.name} is a folder, but a table is needed here.`);
  const { content, findings } = unpacked(source);
  const table = openTable(content, forms, options);
  return {
    *chunks(rows) {
      const earlier = [...findings];
      for (const chunk of table.chunks(rows)) yield { ...chunk, findings: [...earlier.splice(0), ...chunk.findings] };
    },
  };
}

/** A log of a kind that many formats hold; or else a table that has only the columns that are needed. */
export async function openLogOrPlain(
  source: InputSource,
  kind: LogKind,
  forms: TableForm[],
  options: LogOptions,
): Promise<LogReader> {
  if (!forms.length) return openLog(source, kind, logOptionsIn(options));
  const failures: InputError[] = [];
  const log = await attempt(failures, () => openLog(source, kind, logOptionsIn(options)));
  return {
    // The first reader that gives a chunk is kept. If neither does, the first refusal says more.
    *chunks(rows) {
      let [refusal] = failures;
      for (const open of [() => log, () => openPlain(source, forms, options)]) {
        let hasStarted = false;
        try {
          for (const chunk of open()?.chunks(rows) ?? []) {
            hasStarted = true;
            yield chunk;
          }
        } catch (error) {
          if (hasStarted || !(error instanceof InputError)) throw error;
          refusal ??= error;
        }
        if (hasStarted) return;
      }
      throw refusal;
    },
  };
}

export async function readLogOrPlain(...log: Parameters<typeof openLogOrPlain>): Promise<Log> {
  return readAll(await openLogOrPlain(...log));
}
