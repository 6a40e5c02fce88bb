import { NumberScanner } from "../text/number.js";
import type { StampParser } from "../text/stamp.js";
import { COMMA, QUOTE, SPACE } from "./cells.js";
import type { Layout } from "./layout.js";

/** Reads an ordinary row in one pass: the usual number of cells, no quotes, and a number wherever one is wanted. */
export class PlainRowParser {
  private readonly separator: number;
  /** For each cell, its place in the row; 0 is the stamp, and -1 is not wanted. */
  private readonly slots: Int32Array;
  private readonly numbers: NumberScanner;

  /** @param indices The cells to read, the stamp's first. */
  constructor(
    { separator, width }: Layout,
    indices: number[],
    private readonly stamps: StampParser,
  ) {
    this.separator = separator;
    this.slots = Int32Array.from({ length: width }, (_, cell) => indices.indexOf(cell));
    this.numbers = new NumberScanner(separator !== COMMA);
  }

  /** Fills `row`. False for any other line, and for a last line without a break, which may have been cut. */
  parse(bytes: Uint8Array, start: number, end: number, row: Float64Array): boolean {
    if (end === bytes.length) return false;
    const { separator, slots, numbers } = this;
    let stampStart = 0;
    let stampEnd = 0;
    let at = start;
    for (let cell = 0; cell < slots.length; cell++) {
      if (cell > 0 && bytes[at++] !== separator) return false;
      while (bytes[at] === SPACE) at++;
      const slot = slots[cell];
      if (slot > 0) {
        row[slot] = numbers.scan(bytes, at, end);
        if (Number.isNaN(row[slot])) return false;
        at = numbers.stop;
        continue;
      }
      if (slot === 0) stampStart = at;
      for (; at < end && bytes[at] !== separator; at++) if (bytes[at] === QUOTE) return false;
      if (slot === 0) stampEnd = at;
    }
    if (at !== end && !(at + 1 === end && bytes[at] === separator)) return false;
    row[0] = this.stamps.parse(bytes, stampStart, stampEnd);
    return !Number.isNaN(row[0]);
  }
}
