// Text logs in which the first cell of a line says what kind of record it is.
import type { InputFile } from "../file.js";
import { Cells } from "../table/cells.js";
import { textHead } from "../text/decode.js";
import { forEachLine } from "../text/lines.js";
import { parseNumber } from "../text/number.js";

export interface TaggedLine {
  /** Counted from 1. */
  number: number;
  tag: string;
  /** The cells after the tag, up to the last that is not empty. */
  count: number;
  text(cell: number): string;
  /** NaN for an empty cell, and for the very last of a file without a final line break, which may be cut. */
  value(cell: number): number;
}

/** `separated` matches a tag of the format, and captures the separator after it. */
export function forEachTaggedLine(file: InputFile, separated: RegExp, visit: (line: TaggedLine) => void): void {
  const cells = new Cells((separated.exec(textHead(file))?.[1] ?? ",").charCodeAt(0));
  forEachLine(file, (bytes, start, end, number) => {
    cells.split(bytes, start, end);
    const sound = end === bytes.length ? Math.min(cells.count, cells.total - 1) : cells.count;
    visit({
      number,
      tag: cells.text(bytes, 0),
      count: cells.count - 1,
      text: (cell) => cells.text(bytes, cell + 1),
      value: (cell) =>
        cell >= 0 && cell + 1 < sound ? parseNumber(bytes, cells.starts[cell + 1], cells.ends[cell + 1]) : NaN,
    });
  });
}
