/** One buffer for all the matrices of a problem, so that a kernel needs only offsets. */
export class Arena {
  private storage = new Float64Array(0);
  private size = 0;

  /** Sets aside `length` numbers, zero at first, and returns their offset. Read `data` again afterwards. */
  reserve(length: number): number {
    this.size += length;
    return this.size - length;
  }

  /** Allocated on first use, so that many reservations cost one allocation. */
  get data(): Float64Array {
    if (this.storage.length < this.size) {
      const grown = new Float64Array(this.size);
      grown.set(this.storage);
      this.storage = grown;
    }
    return this.storage;
  }
}
