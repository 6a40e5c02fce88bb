// What the commands print.
import path from "node:path";
import type { Finding } from "../core/findings.js";
import type { JsonFlag } from "./flags.js";

/** Names come from the user's files, and must not steer the terminal. */
export const printable = (lines: readonly string[]): string =>
  lines.map((line) => line.replace(/\p{Cc}/gu, "?")).join("\n");

/** A command's result on standard output: the summary itself with `--json`, and else these lines. */
export function print({ json }: JsonFlag, summary: unknown, lines: readonly string[]): void {
  console.log(json ? JSON.stringify(summary, null, 2) : printable(lines));
}

export const findingLines = (findings: readonly Finding[]): string[] =>
  findings.map(({ code, message }) => `[${code}] ${message}`);

export const resultsLine = (out: string): string => `Results are in ${path.join(out, path.sep)}`;

/** Rows of cells in columns: the first flush left, the others flush right. */
export function tableLines(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const padded = (cell: string, column: number): string =>
    column ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(padded).join("  "));
}
