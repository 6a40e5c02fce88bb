// Zstandard (RFC 8878). The library decodes the blocks. Frames are walked here, because it verifies no checksum and
// allocates whatever window a frame asks for.
import { Decompress } from "fzstd";
import type { InputFile } from "../file.js";
import { FileWindow } from "./window.js";
import { Xxh64 } from "./xxhash.js";

export const ZSTD_MAGIC = 0xfd2fb528;
/** With any value in the low four bits. */
const SKIPPABLE_MAGIC = 0x184d2a50;
/** What the reference decoder accepts by default. */
const MAX_WINDOW_BYTES = 1 << 27;
const MAX_BLOCK_BYTES = 1 << 17;
const [HAS_CHECKSUM, IS_SINGLE_SEGMENT] = [4, 32];
const RUN_LENGTH_BLOCK = 1;

const littleEndian = (bytes: Uint8Array): number => bytes.reduceRight((value, byte) => 256 * value + byte, 0);

/** The next bytes of the file; undefined if it ends first. */
type Take = (length: number) => Uint8Array | undefined;

/** The content of the frame whose `magic` has been taken. Returns whether the frame is whole. */
function* framePieces(magic: Uint8Array, take: Take): Generator<Uint8Array, boolean> {
  const flags = take(1)?.[0] ?? 0;
  const isSingle = (flags & IS_SINGLE_SEGMENT) > 0;
  const [idBytes, sizeBytes] = [[0, 1, 2, 4][flags & 3], [Number(isSingle), 2, 4, 8][flags >> 6]];
  const header = take(Number(!isSingle) + idBytes + sizeBytes);
  if (!header) return false;
  const size = littleEndian(header.subarray(header.length - sizeBytes)) + (sizeBytes === 2 ? 256 : 0);
  const windowBytes = isSingle ? size : 2 ** (10 + (header[0] >> 3)) * (1 + (header[0] & 7) / 8);
  if (windowBytes > MAX_WINDOW_BYTES) throw new RangeError(`a zstd window of more than ${MAX_WINDOW_BYTES} bytes`);

  const pieces: Uint8Array[] = [];
  const decoder = new Decompress((piece) => pieces.push(piece));
  const hash = flags & HAS_CHECKSUM ? new Xxh64() : undefined;
  decoder.push(Uint8Array.of(...magic, flags & ~HAS_CHECKSUM, ...header));
  let written = 0;
  for (let isLast = false; !isLast;) {
    const blockHeader = take(3);
    if (!blockHeader) return false;
    const fields = littleEndian(blockHeader);
    isLast = (fields & 1) === 1;
    if (fields >> 3 > MAX_BLOCK_BYTES) throw new RangeError("a zstd block is too long");
    const block = take(((fields >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : fields >> 3);
    if (!block) return false;
    // Zeros read as empty blocks, and the library would move its whole window for each.
    if (!fields) continue;
    decoder.push(blockHeader);
    decoder.push(block, isLast);
    for (const piece of pieces.splice(0)) {
      hash?.update(piece);
      written += piece.length;
      yield piece;
    }
  }
  if (sizeBytes && written !== size) throw new RangeError("zstd data is not of the stated size");
  if (!hash) return true;
  const checksum = take(4);
  if (checksum && littleEndian(checksum) !== hash.digest()) throw new RangeError("a zstd checksum is wrong");
  return checksum !== undefined;
}

/** The content of all frames. Returns false if the file is cut short. Damaged data throws a plain Error. */
export function* zstdPieces(file: InputFile): Generator<Uint8Array, boolean> {
  const window = new FileWindow(file);
  let offset = 0;
  const take: Take = (length) => {
    const at = window.load(offset, length);
    if (at < 0) return undefined;
    offset += length;
    return new Uint8Array(window.bytes.subarray(at, at + length));
  };
  while (offset < file.size) {
    const magic = take(4);
    if (!magic) return false;
    if ((littleEndian(magic) & ~15) === SKIPPABLE_MAGIC) {
      const length = take(4);
      if (!length) return false;
      offset += littleEndian(length);
    } else if (littleEndian(magic) !== ZSTD_MAGIC) throw new RangeError("not a zstd frame");
    else if (!(yield* framePieces(magic, take))) return false;
  }
  return offset === file.size;
}
