/** Bytes that are kept from before the last read, so that a reader can step back a little without starting again. */
const HISTORY_BYTES = 1 << 22;

/** Reads ranges of content that is produced piece by piece, from its start. */
export class PieceReader {
  /** The offset of the first byte held. Earlier ones need a new reader. */
  from = 0;
  private to = 0;
  private readonly held: Uint8Array[] = [];

  constructor(private readonly pieces: Iterator<Uint8Array, unknown>) {}

  /** Fewer bytes only if the content ends. */
  read(start: number, end: number): Uint8Array {
    const { held } = this;
    while (this.to < end) {
      while (held.length && this.from + held[0].length <= start - HISTORY_BYTES) this.from += held.shift()?.length ?? 0;
      const next = this.pieces.next();
      if (next.done) break;
      held.push(next.value);
      this.to += next.value.length;
    }
    const bytes = new Uint8Array(Math.max(0, Math.min(end, this.to) - start));
    for (let i = held.length - 1, at = this.to - start; i >= 0 && at > 0; i--) {
      at -= held[i].length;
      if (at < bytes.length) bytes.set(held[i].subarray(Math.max(0, -at), bytes.length - at), Math.max(0, at));
    }
    return bytes;
  }
}
