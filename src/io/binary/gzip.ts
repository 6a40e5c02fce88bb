// gzip (RFC 1952), with any number of members. The library inflates, but verifies no checksum.
import { crc32Final, crc32Init, crc32Update } from "@foxglove/crc";
import { Gunzip } from "fflate";
import type { InputFile } from "../file.js";
import { viewOf } from "./window.js";

/** Deflate expands at most about a thousandfold, so a step gives at most some 16 MiB. */
export const INFLATE_STEP_BYTES = 1 << 14;
const TRAILER_BYTES = 8;
const MEMBER_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

/** The content of all members. Returns false if the file is cut short. Damaged data throws a plain Error. */
export function* gzipPieces(file: InputFile): Generator<Uint8Array, boolean> {
  const pieces: Uint8Array[] = [];
  let [crc, size, verified] = [crc32Init(), 0, 0];
  /** Whether file[from, to) holds the trailer that the member's content calls for. */
  const hasTrailer = (from: number, to: number): boolean => {
    const view = viewOf(file.read(Math.max(0, from), to - Math.max(0, from)));
    for (let at = 0; at + TRAILER_BYTES <= view.byteLength; at++) {
      if (view.getUint32(at, true) === crc32Final(crc) >>> 0 && view.getUint32(at + 4, true) === size >>> 0)
        return true;
    }
    return false;
  };
  const inflater = new Gunzip((piece) => {
    crc = crc32Update(crc, piece);
    size += piece.length;
    pieces.push(piece);
  });
  let isCorrupt = false;
  inflater.onmember = (offset) => {
    if (offset > file.size) return;
    isCorrupt ||= !hasTrailer(offset - TRAILER_BYTES, offset);
    [crc, size, verified] = [crc32Init(), 0, offset];
  };
  const checkMembers = (): void => {
    if (isCorrupt) throw new RangeError("a gzip checksum is wrong");
  };
  for (let offset = 0, isPadded = false; offset < file.size; offset += INFLATE_STEP_BYTES) {
    try {
      inflater.push(file.read(offset, INFLATE_STEP_BYTES));
    } catch (error) {
      // As gzip does, ignore what follows the last member, such as padding.
      isPadded = size > 0 && hasTrailer(offset - 2 * TRAILER_BYTES, offset + INFLATE_STEP_BYTES);
      if (!isPadded) throw error;
    }
    checkMembers();
    yield* pieces.splice(0);
    if (isPadded) return true;
  }
  // The library tells where a member ends only when another begins.
  try {
    inflater.push(MEMBER_HEADER);
  } catch {
    return size > 0 && hasTrailer(file.size - 2 * TRAILER_BYTES, file.size);
  }
  checkMembers();
  return verified === file.size;
}
