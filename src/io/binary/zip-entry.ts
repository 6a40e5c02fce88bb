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
): Generator<Uint8Array, void> {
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

/** An entry being unpacked, with the bytes from the last read on. */
class Unpacking {
  /** The offset of the first byte held. */
  from = 0;
  private to = 0;
  private crc = crc32Init();
  private readonly held: Uint8Array[] = [];
  private readonly pieces: Iterator<Uint8Array, void>;

  constructor(
    private readonly archive: InputFile,
    readonly entry: ZipEntry,
  ) {
    this.pieces = unpackedPieces(archive, entry);
  }

  read(start: number, end: number): Uint8Array {
    const { held } = this;
    for (;;) {
      while (held.length && this.from + held[0].length <= start) this.from += held.splice(0, 1)[0].length;
      if (this.to >= end) break;
      this.unpackMore();
    }
    const bytes = new Uint8Array(end - start);
    let at = this.from - start;
    for (const piece of held) {
      if (at < bytes.length) bytes.set(piece.subarray(Math.max(0, -at), bytes.length - at), Math.max(0, at));
      at += piece.length;
    }
    return bytes;
  }

  private unpackMore(): void {
    const { name, size, crc } = this.entry;
    const damaged = (what: string): InputError =>
      new InputError("file", `${this.archive.name}: ${name} is damaged (wrong ${what}).`);
    const { value: piece } = this.pieces.next();
    if (!piece || this.to + piece.length > size) throw damaged("size");
    this.held.push(piece);
    this.to += piece.length;
    this.crc = crc32Update(this.crc, piece);
    if (this.to === size && crc !== undefined && crc32Final(this.crc) >>> 0 !== crc) throw damaged("checksum");
  }
}

/** One entry is unpacked at a time. Reading forwards goes on with it; any other read starts again. */
export function entryFiles(archive: InputFile, entries: ZipEntry[]): InputFile[] {
  let current: Unpacking | undefined;
  return entries.map((entry) => ({
    name: entry.name,
    size: entry.size,
    read(offset, length) {
      const end = Math.min(entry.size, offset + length);
      if (end <= offset) return new Uint8Array();
      const unpacking = current?.entry === entry && current.from <= offset ? current : new Unpacking(archive, entry);
      // If this read fails, the next must start again and fail too.
      current = undefined;
      const bytes = unpacking.read(offset, end);
      current = unpacking;
      return bytes;
    },
  }));
}
