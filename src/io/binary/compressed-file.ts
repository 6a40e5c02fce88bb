// A file that is compressed as a whole, with gzip or zstd.
import { InputError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { type InputFile, memoryFile } from "../file.js";
import { formatByMagic } from "../logs/recognize.js";
import { joinBytes } from "../text/decode.js";
import { Damage } from "./damage.js";
import { gzipPieces } from "./gzip.js";
import { PieceReader } from "./piece-reader.js";
import { zstdPieces } from "./zstd.js";

/** A file may unpack to this much, plus MAX_RATIO times its own size. Logs compress by a factor of 2 to 20. */
const FREE_BYTES = 1 << 28;
const MAX_RATIO = 100;
/** Of the files that one `Decompressor` opens, this much stays in memory. The rest is unpacked again as it is read. */
const HELD_BYTES = 1 << 27;

type Codec = (file: InputFile) => Generator<Uint8Array, boolean>;

function streamedFile(file: InputFile, codec: Codec, size: number): InputFile {
  let reader: PieceReader | undefined;
  const read = (offset: number, length: number): Uint8Array => {
    if (!reader || offset < reader.from) reader = new PieceReader(codec(file));
    return reader.read(offset, Math.min(size, offset + length));
  };
  return { name: file.name, size, read };
}

export class Decompressor {
  constructor(private spareBytes = HELD_BYTES) {}

  /**
   * The content, under the same name. It is unpacked here, which gives its size and verifies it. A file that is cut
   * short gives its start. A corrupt one is refused, since nothing tells where its content begins to be wrong.
   */
  open(file: InputFile, compression: "gzip" | "zstd"): { content: InputFile; findings: Finding[] } {
    const codec = compression === "gzip" ? gzipPieces : zstdPieces;
    const limit = FREE_BYTES + MAX_RATIO * file.size;
    const [pieces, held, damage] = [codec(file), Array<Uint8Array>(), new Damage()];
    let size = 0;
    try {
      let next = pieces.next();
      for (; !next.done; next = pieces.next()) {
        size += next.value.length;
        if (size > limit) {
          throw new InputError("too-large", `${file.name} unpacks to more than ${limit} bytes. Unpack it first.`);
        }
        if (size <= this.spareBytes) held.push(next.value);
        else held.length = 0;
      }
      if (!next.value) damage.cutShort(file.name, file.size);
      if (!next.value && !size) throw new RangeError("it is cut short");
    } catch (error) {
      if (error instanceof InputError) throw error;
      const cause = `${(error as Error).message}, within the first ${size} bytes of its content`;
      throw new InputError("file", `${file.name} is a damaged ${compression} file (${cause}).`);
    }
    const findings = damage.findings();
    if (size > this.spareBytes) return { content: streamedFile(file, codec, size), findings };
    this.spareBytes -= size;
    return { content: memoryFile(file.name, joinBytes(held)), findings };
  }
}

/** The content of a file that may be compressed, for a reader of one format. */
export function unpacked(file: InputFile): { content: InputFile; findings: Finding[] } {
  const name = formatByMagic(file)?.name;
  return name === "gzip" || name === "zstd" ? new Decompressor().open(file, name) : { content: file, findings: [] };
}
