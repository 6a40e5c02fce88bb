// Unpacks the compressed chunks of a ROS recording, within limits.
import bzip from "@openpgp/seek-bzip";
import { InputError } from "../../core/errors.js";
import { type InputFile, memoryFile } from "../file.js";
import { unpackLz4 } from "./lz4.js";
import { zstdPieces } from "./zstd.js";

const MAX_CHUNK_BYTES = 1 << 28;
/** A file may unpack to this much, plus MAX_RATIO times its own size. */
const FREE_BYTES = 1 << 30;
const MAX_RATIO = 1000;

/** Fills `out`. If it throws because `packed` is cut short, the start of `out` is right and the rest is untouched. */
type Codec = (packed: Uint8Array, out: Uint8Array) => void;

const CODECS: Record<string, Codec> = {
  lz4(packed, out) {
    if (unpackLz4(packed, out) < out.length) throw new RangeError("LZ4 data is shorter than stated");
  },
  zstd(packed, out) {
    let written = 0;
    for (const piece of zstdPieces(memoryFile("", packed))) {
      if (written + piece.length > out.length) throw new RangeError("zstd data is longer than stated");
      out.set(piece, written);
      written += piece.length;
    }
    if (written < out.length) throw new RangeError("zstd data is shorter than stated");
  },
  bz2(packed, out) {
    let [read, written] = [0, 0];
    const readByte = (): number => {
      if (read === packed.length) throw new RangeError("bzip2 data ends early");
      return packed[read++];
    };
    const writeByte = (byte: number): void => {
      if (written === out.length) throw new RangeError("bzip2 data is longer than stated");
      out[written++] = byte;
    };
    const input = Object.assign(new bzip.Stream(), { readByte });
    bzip.decode(input, { writeByte });
    if (written < out.length) throw new RangeError("bzip2 data is shorter than stated");
  },
};

export class ChunkUnpacker {
  private allowance: number;

  constructor(private readonly file: InputFile) {
    this.allowance = FREE_BYTES + MAX_RATIO * file.size;
  }

  checkSize(size: number): void {
    if (size <= MAX_CHUNK_BYTES) return;
    throw new InputError(
      "too-large",
      `${this.file.name} has a chunk of ${size} bytes; the limit is ${MAX_CHUNK_BYTES}.`,
    );
  }

  /** The `size` bytes of a chunk, or as many as a chunk that `isCut` holds. Damaged data throws a plain Error. */
  unpack(compression: string, packed: Uint8Array, size: number, isCut: boolean): Uint8Array {
    const { name } = this.file;
    this.checkSize(size);
    this.allowance -= size;
    if (this.allowance < 0)
      throw new InputError("too-large", `${name} unpacks to more than ${MAX_RATIO} times its size.`);
    if (!Object.hasOwn(CODECS, compression))
      throw new Error(`unknown compression ${JSON.stringify(compression.slice(0, 20))}`);
    const out = new Uint8Array(size);
    try {
      CODECS[compression](packed, out);
      return out;
    } catch (error) {
      if (!isCut) throw error;
      return out.subarray(0, out.findLastIndex(Boolean) + 1);
    }
  }
}
