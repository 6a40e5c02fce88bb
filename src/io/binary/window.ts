import type { InputFile } from "../file.js";

const WINDOW_BYTES = 1 << 20;

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A little-endian 64-bit count; beyond 2⁵³ it is only approximate, and too large for any use. */
export const uint64 = (view: DataView, at: number): number =>
  view.getUint32(at, true) + 2 ** 32 * view.getUint32(at + 4, true);

/** A piece of a file that moves along it, so that small records do not each cost a read. */
export class FileWindow {
  bytes: Uint8Array = new Uint8Array();
  view = viewOf(this.bytes);
  private start = 0;

  /** @param maxLength A longer range throws a RangeError: it comes from a damaged length field. */
  constructor(
    private readonly file: InputFile,
    private readonly maxLength = Infinity,
  ) {}

  /** Brings a range of the file into `bytes` and returns where it begins there; -1 if the file ends before it does. */
  load(offset: number, length: number): number {
    if (length > this.maxLength) throw new RangeError(`a record of ${length} bytes`);
    if (offset + length > this.file.size) return -1;
    if (offset < this.start || offset + length > this.start + this.bytes.length) {
      this.bytes = this.file.read(offset, Math.max(length, WINDOW_BYTES));
      this.view = viewOf(this.bytes);
      this.start = offset;
      if (this.bytes.length < length) return -1;
    }
    return offset - this.start;
  }
}
