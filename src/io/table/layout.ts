// Works out a table's separator and where its rows begin, from its first lines.
import { InputError } from "../../core/errors.js";
import { median } from "../../core/statistics.js";
import type { InputFile } from "../file.js";
import { forEachLine } from "../text/lines.js";
import { decimalText } from "../text/number.js";
import { isIsoDate } from "../text/stamp.js";
import { Cells } from "./cells.js";

const SAMPLE_LINES = 300;
const SAMPLE_BYTES = 1 << 20;
/** The comma is last: in a line that another separator splits into numbers, a comma is a decimal one. */
const SEPARATORS = [..."\t;| ,"].map((character) => character.charCodeAt(0));

export interface Layout {
  separator: number;
  /** The lines above the first row of numbers, as cells, nearest first. One of them may be the header. */
  preamble: { cells: string[]; line: number }[];
  /** Rows of numbers from the start of the file. */
  sample: string[][];
}

const isValue = (cell: string): boolean => decimalText(cell) !== undefined || isIsoDate(cell);

export function isComment(bytes: Uint8Array, start: number): boolean {
  return bytes[start] === 35 || bytes[start] === 37 || (bytes[start] === 47 && bytes[start + 1] === 47); // # % //
}

/** Blanks also split "Acc X" and "ax [g]"; a lone axis or unit goes back to the name before it. */
function rejoinNames(words: string[], columns: number): string[] {
  if (words.length === columns) return words;
  const names: string[] = [];
  for (const word of words) {
    const last = names.at(-1) ?? "";
    const continues =
      /^[[(]/.test(word) || /[[(][^\])]*$/.test(last) || (/^[xyz]$/i.test(word) && /^(gyr|acc)[a-z]*$/i.test(last));
    if (continues && last) names[names.length - 1] += ` ${word}`;
    else names.push(word);
  }
  return names;
}

export function detectLayout(file: InputFile): Layout {
  const lines: { bytes: Uint8Array; line: number }[] = [];
  let size = 0;
  forEachLine(file, (bytes, start, end, line) => {
    if (end > start) lines.push({ bytes: bytes.subarray(start, end), line });
    size += end - start;
    return lines.length < SAMPLE_LINES && size < SAMPLE_BYTES;
  });
  if (!lines.length) throw new InputError("file", `${file.name} is empty.`);

  const readings = SEPARATORS.map((separator) => {
    const splitter = new Cells(separator);
    const rows = lines.map(({ bytes, line }) => {
      splitter.split(bytes, 0, bytes.length);
      const cells = splitter.texts(bytes);
      return { cells, line, values: isComment(bytes, 0) ? 0 : cells.filter(isValue).length };
    });
    const numeric = rows.filter(({ values }) => values >= 2);
    const filled = numeric.reduce((sum, { cells }) => sum + cells.filter(Boolean).length, 0);
    const values = numeric.reduce((sum, row) => sum + row.values, 0);
    // Rows of numbers, discounted by the share of their cells that are not numbers.
    return { separator, rows, numeric, score: filled && (numeric.length * values) / filled };
  });
  const { separator, rows, numeric, score } = readings.reduce((best, next) => (next.score > best.score ? next : best));
  if (!score) throw new InputError("file", `${file.name} has no rows of numbers in its first ${lines.length} lines.`);

  const usualValues = median(numeric.map(({ values }) => values));
  const sample = numeric.filter(({ values }) => 2 * values > usualValues);
  const columns = median(sample.map(({ cells }) => cells.length));
  const preamble = rows
    .filter(({ line, cells }) => line < sample[0].line && cells.length > 0)
    .map(({ cells: [first, ...others], line }) => {
      const name = first.replace(/^(#|%|\/\/)+\s*/, "");
      const cells = name || !first ? [name, ...others] : others;
      return { cells: separator === 32 ? rejoinNames(cells, columns) : cells, line };
    });
  return { separator, preamble: preamble.reverse(), sample: sample.map(({ cells }) => cells) };
}
