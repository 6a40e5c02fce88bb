import { decodeBytes } from "../text/decode.js";

export const SPACE = 32;
export const QUOTE = 34;
export const COMMA = 44;
const ZERO = 48;
const COLON = 58;
const [CAPITAL_A, CAPITAL_M, CAPITAL_P] = [65, 77, 80];

const ARROW = [..." -> "].map((character) => character.charCodeAt(0));
const PREFIX_STAMP_BYTES = "12:34:01.123".length;

/** What becomes of the time that Arduino's serial monitor puts before each line: "12:34:01.123 -> ". */
export type LinePrefix = "dropped" | "first-cell";

export const hasPrefix = (bytes: Uint8Array, start: number): boolean =>
  bytes[start + 2] === COLON && ARROW.every((byte, i) => bytes[start + PREFIX_STAMP_BYTES + i] === byte);

/** Finds the cells of a line, without their quotes and padding. It is reused from line to line. */
export class Cells {
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** Up to the last cell that is not empty. */
  count = 0;
  /** With the empty ones at the end. */
  total = 0;

  /** @param separator A character code. SPACE stands for any run of blanks. */
  constructor(
    private readonly separator: number,
    private readonly prefix?: LinePrefix,
  ) {}

  split(bytes: Uint8Array, start: number, end: number): void {
    const { separator, starts, ends } = this;
    const byBlanks = separator === SPACE;
    this.count = 0;
    let cell = 0;
    if (this.prefix && hasPrefix(bytes, start)) {
      if (this.prefix === "first-cell") [starts[cell], ends[cell++]] = [start, start + PREFIX_STAMP_BYTES];
      start += PREFIX_STAMP_BYTES + ARROW.length;
    }
    for (let at = start; at <= end; at++, cell++) {
      while (at < end && bytes[at] <= SPACE && (byBlanks || bytes[at] !== separator)) at++;
      let from = at;
      if (at < end && bytes[at] === QUOTE) at = closingQuote(bytes, at, end);
      if (byBlanks) at = endOfWord(bytes, at, end);
      else while (at < end && bytes[at] !== separator) at++;
      let to = at;
      while (to > from && (bytes[to - 1] <= SPACE || bytes[to - 1] === QUOTE)) to--;
      while (from < to && (bytes[from] <= SPACE || bytes[from] === QUOTE)) from++;
      starts[cell] = from;
      ends[cell] = to;
      if (to > from) this.count = cell + 1;
    }
    this.total = byBlanks ? this.count : cell;
  }

  /** Puts the cells in another order: for each place, the cell that goes there, or -1 for an empty one. */
  reorder(order: readonly number[]): void {
    for (const bounds of [this.starts, this.ends]) {
      const moved = order.map((cell) => (cell >= 0 && cell < this.count ? bounds[cell] : 0));
      bounds.splice(0, moved.length, ...moved);
    }
    this.count = order.length;
  }

  text(bytes: Uint8Array, cell: number): string {
    return cell < this.count ? decodeBytes(bytes.subarray(this.starts[cell], this.ends[cell])).trim() : "";
  }

  texts(bytes: Uint8Array): string[] {
    return Array.from({ length: this.count }, (_, cell) => this.text(bytes, cell));
  }
}

/** The blank in "2024-05-01 12:00:00" or "12:34:01 PM" does not end a word. */
function endOfWord(bytes: Uint8Array, start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] > SPACE) at++;
  const isHalfDay =
    at + 3 <= end && bytes[at + 2] === CAPITAL_M && (bytes[at + 1] === CAPITAL_A || bytes[at + 1] === CAPITAL_P);
  if (isHalfDay && bytes.subarray(start, at).includes(COLON)) return at + 3;
  const isDate = at - start === 10 && bytes[start + 4] < ZERO && bytes[start + 7] === bytes[start + 4];
  return isDate && at + 3 < end && bytes[at + 3] === COLON ? endOfWord(bytes, at + 1, end) : at;
}

/** Two quotes in a row stand for one, and do not close the cell. */
function closingQuote(bytes: Uint8Array, opening: number, end: number): number {
  for (let at = opening + 1; at < end; at++) {
    if (bytes[at] !== QUOTE) continue;
    if (at + 1 === end || bytes[at + 1] !== QUOTE) return at;
    at++;
  }
  return end;
}
