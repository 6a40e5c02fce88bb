import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import { decodeBytes } from "../text/decode.js";
import { forEachLine } from "../text/lines.js";
import { parseNumber } from "../text/number.js";

const [SPACE, HASH, END_OF_TEXT_FILE] = [0x20, 0x23, 0x1a];
/** A no-break space is these two bytes in UTF-8, and the second alone in Windows-1252. */
const [NO_BREAK_LEAD, NO_BREAK] = [0xc2, 0xa0];
const SHOWN_CHARACTERS = 30;

/** One line of words between blanks. The same object serves for every line of a file. */
export class TextRecord {
  line = 0;
  length = 0;
  private bytes: Uint8Array = new Uint8Array();
  private readonly limits: number[] = [];

  constructor(private readonly file: string) {}

  /** Takes the words of a line, up to a `#`. */
  split(bytes: Uint8Array, start: number, end: number, line: number): void {
    this.bytes = bytes;
    this.line = line;
    let count = 0;
    for (let at = start; at <= end; at++) {
      const byte = at < end ? bytes[at] : HASH;
      const blank =
        byte < 0x80 ? isBlank(byte) : byte === NO_BREAK || (byte === NO_BREAK_LEAD && bytes[at + 1] === NO_BREAK);
      if (blank === ((count & 1) === 1)) this.limits[count++] = at;
      if (byte === HASH) break;
    }
    this.length = count >> 1;
  }

  word(index: number): string {
    const { bytes } = this;
    const start = this.limits[2 * index];
    const end = this.limits[2 * index + 1];
    let text = "";
    for (let at = start; at < end; at++) {
      if (bytes[at] >= 0x80) return decodeBytes(bytes.subarray(start, end));
      text += String.fromCharCode(bytes[at]);
    }
    return text;
  }

  /** A word as it is safe to print. */
  quoted(index: number): string {
    const word = this.word(index).replace(/\p{C}/gu, "?");
    return `"${word.length > SHOWN_CHARACTERS ? `${word.slice(0, SHOWN_CHARACTERS)}…` : word}"`;
  }

  number(index: number): number {
    const value = parseNumber(this.bytes, this.limits[2 * index], this.limits[2 * index + 1]);
    return Number.isFinite(value) ? value : this.refuse(`found ${this.quoted(index)} where a finite number belongs.`);
  }

  refuse(cause: string, line = this.line): never {
    throw new InputError("file", `${this.file}, line ${line}: ${cause}`);
  }
}

function isBlank(byte: number): boolean {
  return byte === SPACE || byte === HASH || (byte >= 9 && byte <= 13) || byte === END_OF_TEXT_FILE;
}

/** Visits the lines that have words. Returning false stops the reading. */
export function forEachRecord(file: InputFile, visit: (record: TextRecord) => boolean | void): TextRecord {
  const record = new TextRecord(file.name);
  forEachLine(file, (bytes, start, end, line) => {
    record.split(bytes, start, end, line);
    return record.length === 0 || visit(record);
  });
  return record;
}
