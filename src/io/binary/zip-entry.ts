// A file within a zip archive, unpacked as it is read.
import { crc32Final, crc32Init, crc32Update } from "@foxglove/crc";
import { Inflate } from "fflate";
import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import { INFLATE_STEP_BYTES } from "./gzip.js";
import { PieceReader } from "./piece-reader.js";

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
): Generator<Uint8Array, void> {
  if (method !== STORED && method !== DEFLATED) {
    const cause = method < 0 ? "is encrypted" : `is packed by method ${method}, not by deflate`;
    throw new InputError("file", `${archive.name}: ${name} ${cause}. Unpack the archive first.`);
  }
  const pieces: Uint8Array[] = [];
  const inflater = new Inflate((piece) => pieces.push(piece));
  for (let from = start(), done = 0; done < packedSize; done += INFLATE_STEP_BYTES) {
    const packed = archive.read(from + done, Math.min(INFLATE_STEP_BYTES, packedSize - done));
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

/** The entry's content, which must have the stated size and checksum. */
function* verifiedPieces(archive: InputFile, entry: ZipEntry): Generator<Uint8Array, void> {
  const { name, size, crc } = entry;
  const damaged = (what: string): InputError =>
    new InputError("file", `${archive.name}: ${name} is damaged (wrong ${what}).`);
  let [length, sum] = [0, crc32Init()];
  for (const piece of unpackedPieces(archive, entry)) {
    length += piece.length;
    if (length > size) break;
    sum = crc32Update(sum, piece);
    if (length === size && crc !== undefined && crc32Final(sum) >>> 0 !== crc) throw damaged("checksum");
    yield piece;
  }
  throw damaged("size");
}

/** One entry is unpacked at a time. Reading forwards goes on with it; any other read starts again. */
export function entryFiles(archive: InputFile, entries: ZipEntry[]): InputFile[] {
  let current: { entry: ZipEntry; reader: PieceReader } | undefined;
  return entries.map((entry) => ({
    name: entry.name,
    size: entry.size,
    read(offset, length) {
      const end = Math.min(entry.size, offset + length);
      if (end <= offset) return new Uint8Array();
      const reader =
        current?.entry === entry && current.reader.from <= offset
          ? current.reader
          : new PieceReader(verifiedPieces(archive, entry));
      // If this read fails, the next must start again and fail too.
      current = undefined;
      const bytes = reader.read(offset, end);
      current = { entry, reader };
      return bytes;
    },
  }));
}
