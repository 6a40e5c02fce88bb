// Works out a table's separator and where its rows begin, from its first lines.
import { InputError } from "../../core/errors.js";
import { counted } from "../../core/findings.js";
import { median } from "../../core/statistics.js";
import type { InputFile } from "../file.js";
import { forEachLine } from "../text/lines.js";
import { decimalText } from "../text/number.js";
import { parseClock } from "../text/stamp.js";
import { Cells, type LinePrefix, SPACE, hasPrefix } from "./cells.js";

const SAMPLE_LINES = 300;
const SAMPLE_BYTES = 1 << 20;
const MAX_COLUMNS = 4096;
/** The comma is last: in a line that another separator splits into numbers, a comma is a decimal one. */
const SEPARATORS = [..."\t;| ,"].map((character) => character.charCodeAt(0));

export interface Layout {
  separator: number;
  prefix?: LinePrefix;
  /** The lines of words above the first row of numbers, as cells, nearest first. One of them may be the header. */
  preamble: { cells: string[]; line: number }[];
  /** Rows of numbers from the start of the file. */
  sample: string[][];
  /** The usual number of cells in a row. */
  width: number;
}

interface Line {
  bytes: Uint8Array;
  line: number;
}

/** "1," is a number and its separator, not a number with a decimal comma. */
export const isValue = (cell: string): boolean =>
  (decimalText(cell) !== undefined && !cell.endsWith(",")) || parseClock(cell) !== undefined;

/** `#`, `%` or `//`, but not a spreadsheet's `#N/A`. */
export function isComment(bytes: Uint8Array, start: number): boolean {
  const first = bytes[start];
  if (first === 35) return !(bytes[start + 1] === 78 && bytes[start + 2] === 47);
  return first === 37 || (first === 47 && bytes[start + 1] === 47);
}

/** Blanks also split "Acc X", "ax [g]" and "date time"; the second word goes back to the name before it. */
function rejoinNames(words: string[], columns: number): string[] {
  if (words.length === columns) return words;
  const names: string[] = [];
  for (const word of words) {
    const last = names.at(-1) ?? "";
    const continues =
      /^[[(]/.test(word) ||
      /[[(][^\])]{0,40}$/.test(last) ||
      /^((gyr|acc)[a-z]* [xyz]|date time|time stamp)$/i.test(`${last} ${word}`);
    if (continues && last) names[names.length - 1] += ` ${word}`;
    else names.push(word);
  }
  return names;
}

/** A line of words as the names of columns. `total` counts its empty cells too. */
export function namesIn(
  [first, ...others]: string[],
  total: number,
  { separator, prefix, width }: Pick<Layout, "separator" | "prefix" | "width">,
): string[] {
  const name = prefix === "first-cell" ? "monitor time" : first.replace(/^(#|%|\/\/)+\s*/, "");
  if (separator === SPACE) return rejoinNames(name ? [name, ...others] : others, width);
  const unnamed = Array<string>(Math.max(0, Math.min(total, width) - others.length - 1)).fill("");
  // A lone "#" is a comment sign before the names, or the name of a column of row numbers.
  const isSign = first !== "" && name === "" && others.length === width;
  return isSign ? others : [name, ...others, ...unnamed];
}

function firstLines(file: InputFile, count: number): Line[] {
  const lines: Line[] = [];
  let size = 0;
  forEachLine(file, (bytes, start, end, line) => {
    if (end > start) lines.push({ bytes: bytes.slice(start, end), line });
    size += end - start + 1;
    return lines.length < count && size < SAMPLE_BYTES;
  });
  return lines;
}

function layoutWith(fileName: string, lines: Line[], prefix?: LinePrefix): Layout | undefined {
  const occurs = (separator: number): boolean =>
    separator === SPACE || lines.some(({ bytes }) => bytes.includes(separator));
  const readings = SEPARATORS.filter(occurs).map((separator) => {
    const splitter = new Cells(separator, prefix);
    const rows = lines.map(({ bytes, line }) => {
      splitter.split(bytes, 0, bytes.length);
      if (splitter.count > MAX_COLUMNS) {
        throw new InputError("too-large", `${fileName}, line ${line}: more than ${MAX_COLUMNS} cells.`);
      }
      const cells = splitter.texts(bytes);
      return { cells, line, total: splitter.total, values: isComment(bytes, 0) ? 0 : cells.filter(isValue).length };
    });
    const numeric = rows.filter(({ values }) => values >= 2);
    const filled = numeric.reduce((sum, { cells }) => sum + cells.filter(Boolean).length, 0);
    const values = numeric.reduce((sum, row) => sum + row.values, 0);
    // Rows of numbers, discounted by the share of their cells that are not numbers.
    return { separator, rows, numeric, values, score: filled && (numeric.length * values) / filled };
  });
  // A separator that finds far fewer numbers than another has split something else, such as a column of notes.
  const most = Math.max(...readings.map(({ values }) => values));
  const { separator, rows, numeric, score } = readings
    .filter(({ values }) => 3 * values >= most)
    .reduce((best, next) => (next.score > best.score ? next : best));
  if (!score) return undefined;

  const usualValues = median(numeric.map(({ values }) => values));
  const sample = numeric.filter(({ values }) => 2 * values > usualValues);
  const width = median(sample.map(({ cells }) => cells.length));
  // Settings above the header can look like rows, so the search goes on to the middle of the sample.
  const lastLine = sample[sample.length >> 1].line;
  const isAbove = (line: number): boolean => line < sample[0].line;
  const wordy = rows.filter(
    ({ line, cells, values }) => line < lastLine && cells.length > 2 * values - (prefix === "first-cell" ? 1 : 0),
  );
  const preamble = [
    ...wordy.filter(({ line }) => isAbove(line)).reverse(),
    ...wordy.filter(({ line }) => !isAbove(line)),
  ];
  const named = preamble
    .slice(0, SAMPLE_LINES)
    .map(({ cells, line, total }) => ({ cells: namesIn(cells, total, { separator, prefix, width }), line }));
  return { separator, prefix, preamble: named, sample: sample.slice(0, SAMPLE_LINES).map(({ cells }) => cells), width };
}

/** Whether a column mostly rises and hardly ever falls, as a clock does. */
function hasClockColumn({ sample, width }: Layout): boolean {
  return Array.from({ length: width }).some((_, cell) => {
    const values = sample.map((cells) => Number(decimalText(cells[cell] ?? "")));
    const steps = values.slice(1).map((value, i) => value - values[i]);
    return steps.filter((step) => step > 0).length > 0.9 * steps.length;
  });
}

/** A serial monitor's stamps say when a line arrived, so they are kept only if the table has none of its own. */
function layoutOf(fileName: string, lines: Line[]): Layout | undefined {
  if (2 * lines.filter(({ bytes }) => hasPrefix(bytes, 0)).length <= lines.length) return layoutWith(fileName, lines);
  const layout = layoutWith(fileName, lines, "dropped");
  return layout && hasClockColumn(layout) ? layout : layoutWith(fileName, lines, "first-cell");
}

export function detectLayout(file: InputFile): Layout {
  let lines = firstLines(file, SAMPLE_LINES);
  if (!lines.length) throw new InputError("file", `${file.name} is empty.`);
  let layout = layoutOf(file.name, lines);
  // A receiver can write stamps with empty cells for a long while before its first fix.
  if (lines.length === SAMPLE_LINES && (layout?.sample.length ?? 0) < 10) {
    lines = firstLines(file, 100 * SAMPLE_LINES);
    layout = layoutOf(file.name, lines);
  }
  if (layout) return layout;
  throw new InputError("file", `${file.name} has no rows of numbers in its first ${counted(lines.length, "line")}.`);
}
