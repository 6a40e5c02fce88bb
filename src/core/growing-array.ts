/** A list of numbers in one typed array, which doubles when full. */
export class GrowingArray {
  data: Float64Array;
  length = 0;

  constructor(capacity = 256) {
    this.data = new Float64Array(capacity);
  }

  push(value: number): void {
    if (this.length === this.data.length) this.grow();
    this.data[this.length++] = value;
  }

  pushAll(values: ArrayLike<number>): void {
    while (this.length + values.length > this.data.length) this.grow();
    const { data, length } = this;
    for (let i = 0; i < values.length; i++) data[length + i] = values[i];
    this.length += values.length;
  }

  /** Fills `out` from `start` on. */
  read(start: number, out: Float64Array): void {
    for (let i = 0; i < out.length; i++) out[i] = this.data[start + i];
  }

  /** The numbers so far, without a copy. */
  view(): Float64Array {
    return this.data.subarray(0, this.length);
  }

  private grow(): void {
    const larger = new Float64Array(2 * this.data.length);
    larger.set(this.data);
    this.data = larger;
  }
}
