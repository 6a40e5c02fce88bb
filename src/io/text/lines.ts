import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import { startOfPadding, textChunks } from "./decode.js";

export const MAX_LINE_BYTES = 1 << 20;
const LF = 10;
const CR = 13;

/** Gets a line as bytes[start, end) and its number, counted from 1. Returning false stops the reading.
 * `end` is `bytes.length` only for a last line that has no line break. The bytes are reused after the call. */
export type LineVisitor = (bytes: Uint8Array, start: number, end: number, line: number) => boolean | void;

function nextBreak(bytes: Uint8Array, from: number): number {
  const { length } = bytes;
  for (let at = from; at < length; at++) {
    const byte = bytes[at];
    if (byte <= CR && (byte === LF || byte === CR)) return at;
  }
  return length;
}

/** Streams a text file by lines, which may end in LF, CRLF or CR. Padding at its end is left out. */
export function forEachLine(file: InputFile, visit: LineVisitor): void {
  Array.from(visitLines(file, visit));
}

/** As `forEachLine`, but pauses after each piece of the file, and yields the share of it that has been read. */
export function* visitLines(source: InputFile, visit: LineVisitor): Generator<number> {
  let bytesRead = 0;
  const read = (offset: number, length: number): Uint8Array => {
    bytesRead = Math.min(source.size, offset + length);
    return source.read(offset, length);
  };
  const file = { name: source.name, size: source.size, read };
  let rest: Uint8Array = new Uint8Array();
  // One buffer for all chunks, since fresh memory costs more than reading it.
  let buffer = new Uint8Array();
  let line = 1;
  let afterCarriageReturn = false;
  const checkLength = (length: number): void => {
    if (length <= MAX_LINE_BYTES) return;
    throw new InputError(
      "too-large",
      `${file.name}, line ${line}: longer than ${MAX_LINE_BYTES} bytes. Is it a text file?`,
    );
  };
  const visitChunk = (chunk: Uint8Array): boolean => {
    const length = rest.length + chunk.length;
    if (length > buffer.length) buffer = new Uint8Array(2 * length);
    buffer.set(rest);
    buffer.set(chunk, rest.length);
    const bytes = buffer.subarray(0, length);
    let start = 0;
    for (let at = nextBreak(bytes, rest.length); at < bytes.length; at = nextBreak(bytes, at + 1)) {
      const byte = bytes[at];
      if (!(byte === LF && afterCarriageReturn && at === start)) {
        checkLength(at - start);
        if (visit(bytes, start, at, line++) === false) return false;
      }
      afterCarriageReturn = byte === CR;
      start = at + 1;
    }
    rest = bytes.subarray(start);
    checkLength(rest.length);
    return true;
  };
  let padding: number | undefined;
  for (const chunk of textChunks(file)) {
    const end = startOfPadding(chunk);
    // If text follows after all, one byte stands for the run, so that the digits on its two sides do not join.
    if (end && padding !== undefined) visitChunk(Uint8Array.of(padding));
    if (end && !visitChunk(chunk.subarray(0, end))) return;
    padding = end < chunk.length ? chunk[end] : undefined;
    yield bytesRead / file.size;
  }
  if (rest.length) visit(rest, 0, rest.length, line);
}
