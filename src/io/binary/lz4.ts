// The LZ4 frame and block formats. The JavaScript packages for it neither check bounds nor read block checksums.
import { viewOf } from "./window.js";
import { xxh32 } from "./xxhash.js";

const MAGIC = 0x184d2204;
const [HAS_DICTIONARY, HAS_CONTENT_CHECKSUM, HAS_CONTENT_SIZE, HAS_BLOCK_CHECKSUMS] = [1, 4, 8, 16];
const SHORTEST_MATCH = 4;

/** Appends to `out` from `written` on, and returns the new length. A block that is cut gives its whole sequences. */
function unpackBlock(block: Uint8Array, out: Uint8Array, written: number): number {
  let at = 0;
  const extended = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more && at < block.length; more = block[at++] === 255) length += block[at];
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = Math.min(extended(token >> 4), block.length - at);
    if (written + literals > out.length) throw new RangeError("LZ4 data is longer than stated");
    for (let i = 0; i < literals; i++) out[written++] = block[at++];
    if (at + 2 >= block.length) break;
    const distance = block[at++] | (block[at++] << 8);
    const length = extended(token & 15) + SHORTEST_MATCH;
    if (!distance || distance > written || written + length > out.length) throw new RangeError("bad LZ4 match");
    // A match may overlap what it writes, so it goes byte by byte.
    for (let i = 0; i < length; i++, written++) out[written] = out[written - distance];
  }
  return written;
}

/** Fills `out` from one or more frames, and returns the number of bytes written. */
export function unpackLz4(packed: Uint8Array, out: Uint8Array): number {
  const view = viewOf(packed);
  const verify = (at: number, bytes: Uint8Array): void => {
    if (at + 4 > packed.length || view.getUint32(at, true) === xxh32(bytes)) return;
    throw new RangeError("an LZ4 checksum is wrong");
  };
  let written = 0;
  for (let at = 0; at + 7 <= packed.length && written < out.length;) {
    const [flags, frameStart] = [packed[at + 4], written];
    if (view.getUint32(at, true) !== MAGIC || flags & HAS_DICTIONARY) throw new RangeError("not an LZ4 frame");
    at += flags & HAS_CONTENT_SIZE ? 15 : 7;
    while (at + 4 <= packed.length) {
      const header = view.getUint32(at, true);
      at += 4;
      if (!header) break;
      const block = packed.subarray(at, at + (header & 0x7fffffff));
      const isStored = header >>> 31 === 1;
      if (flags & HAS_BLOCK_CHECKSUMS) verify(at + block.length, block);
      if (isStored) out.set(block, written);
      written = isStored ? written + block.length : unpackBlock(block, out, written);
      at += block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
    }
    if (!(flags & HAS_CONTENT_CHECKSUM)) continue;
    verify(at, out.subarray(frameStart, written));
    at += 4;
  }
  return written;
}
