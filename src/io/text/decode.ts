import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";

const CHUNK_BYTES = 1 << 18;
const HEAD_BYTES = 1 << 16;
const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** Text from UTF-8, or from Windows-1252 if the bytes are not valid UTF-8. */
export function decodeBytes(bytes: Uint8Array): string {
  try {
    return UTF8.decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** By the byte-order mark, or else by the zero bytes that ASCII characters have in UTF-16. */
function utf16Encoding([a, b, c, d]: Uint8Array): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}

/** A text file in pieces in which every ASCII character is one byte, without a byte-order mark. */
export function* textChunks(file: InputFile): Generator<Uint8Array> {
  const head = file.read(0, 4);
  const encoding = utf16Encoding(head);
  const decoder = encoding && new TextDecoder(encoding);
  const start = head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf ? 3 : 0;
  for (let offset = start; offset < file.size; offset += CHUNK_BYTES) {
    const bytes = file.read(offset, CHUNK_BYTES);
    yield decoder ? new TextEncoder().encode(decoder.decode(bytes, { stream: true })) : bytes;
  }
}

/** Where the padding begins that ends a file which was allocated in advance: NULs, or the 0xFF of erased flash. */
export function startOfPadding(bytes: Uint8Array): number {
  let end = bytes.length;
  while (end > 0 && (bytes[end - 1] === 0 || bytes[end - 1] === 0xff)) end--;
  return end;
}

/** The start of a text file, with its ASCII characters intact whatever the encoding. */
export function textHead(file: InputFile): string {
  const [chunk = new Uint8Array()] = textChunks({
    name: file.name,
    size: Math.min(file.size, HEAD_BYTES),
    read: (offset) => file.read(offset, HEAD_BYTES),
  });
  return new TextDecoder().decode(chunk.subarray(0, startOfPadding(chunk) || chunk.length));
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

/** The whole of a small text file, in whichever common encoding it was saved. */
export function readText(file: InputFile, maxBytes: number): string {
  if (file.size > maxBytes) {
    throw new InputError("too-large", `${file.name} has ${file.size} bytes; the limit for this file is ${maxBytes}.`);
  }
  return decodeBytes(joinBytes([...textChunks(file)]));
}
