// A file within a zip archive, unpacked as it is read.
import { crc32Final, crc32Init, crc32Update } from "@foxglove/crc";
import { Inflate } from "fflate";
import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";

/** Deflate expands at most about a thousandfold, so a step gives at most some 16 MiB. */
const STEP_BYTES = 1 << 14;
export const [STORED, DEFLATED] = [0, 8];

export interface ZipEntry {
  name: string;
  /** STORED, DEFLATED or another method's number; -1 if it is encrypted. */
  method: number;
  /** Where its data begins in the archive. */
  start: () => number;
  packedSize: number;
  size: number;
  crc?: number;
}

/** The entry's content from its start. It ends early if the data does. */
export function* unpackedPieces(
  archive: InputFile,
  { name, method, start, packedSize }: ZipEntry,
): Generator<Uint8Array> {
  if (method !== STORED && method !== DEFLATED) {
    const cause = method < 0 ? "is encrypted" : `is packed by method ${method}, not by deflate`;
    throw new InputError("file", `${archive.name}: ${name} ${cause}. Unpack the archive first.`);
  }
  const pieces: Uint8Array[] = [];
  const inflater = new Inflate((piece) => pieces.push(piece));
  for (let from = start(), done = 0; done < packedSize; done += STEP_BYTES) {
    const packed = archive.read(from + done, Math.min(STEP_BYTES, packedSize - done));
    if (!packed.length) return;
    try {
      if (method === STORED) pieces.push(packed);
      else inflater.push(packed);
    } catch (error) {
      throw new InputError("file", `${archive.name}: ${name} is damaged (${(error as Error).message}).`);
    }
    yield* pieces.splice(0);
  }
}

/** Reading forwards goes on unpacking; reading further back than the last read starts again. */
export function entryFile(archive: InputFile, entry: ZipEntry): InputFile {
  const { name, size } = entry;
  let stream: Iterator<Uint8Array> | undefined;
  let held: Uint8Array[] = [];
  let [heldFrom, heldTo, crc] = [0, 0, 0];

  const unpackMore = (pieces: Iterator<Uint8Array>): void => {
    const next = pieces.next();
    if (!next.done) {
      held.push(next.value);
      heldTo += next.value.length;
      crc = crc32Update(crc, next.value);
    }
    const failsChecksum = heldTo === size && entry.crc !== undefined && crc32Final(crc) >>> 0 !== entry.crc;
    if (!next.done && heldTo <= size && !failsChecksum) return;
    throw new InputError("file", `${archive.name}: ${name} is damaged (wrong ${failsChecksum ? "checksum" : "size"}).`);
  };

  const read = (offset: number, length: number): Uint8Array => {
    const end = Math.min(size, offset + length);
    if (end <= offset) return new Uint8Array();
    let pieces = stream;
    if (!pieces || offset < heldFrom)
      [pieces, held, heldFrom, heldTo, crc] = [unpackedPieces(archive, entry), [], 0, 0, crc32Init()];
    // After a failure, the next read starts again and meets it anew.
    stream = undefined;
    for (;;) {
      while (held.length && heldFrom + held[0].length <= offset) heldFrom += held.splice(0, 1)[0].length;
      if (heldTo >= end) break;
      unpackMore(pieces);
    }
    const bytes = new Uint8Array(end - offset);
    let at = heldFrom - offset;
    for (const piece of held) {
      if (at < bytes.length) bytes.set(piece.subarray(Math.max(0, -at), bytes.length - at), Math.max(0, at));
      at += piece.length;
    }
    if (end < size) stream = pieces;
    else held = [];
    return bytes;
  };
  return { name, size, read };
}
