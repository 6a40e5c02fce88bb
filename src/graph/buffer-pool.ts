/** More than this are left to the garbage collector: a window whose shape keeps changing would pile them up. */
const MOST_KEPT = 32;

/** Arrays that have left a graph, for what comes in next. A new one costs as much as a small matrix product. */
export class BufferPool {
  private readonly kept: Float64Array[] = [];

  /** An array of zeros. */
  take(length: number): Float64Array {
    const { kept } = this;
    for (let i = kept.length - 1; i >= 0; i--) {
      const array = kept[i];
      if (array.length !== length) continue;
      kept.copyWithin(i, i + 1).pop();
      return array.fill(0);
    }
    return new Float64Array(length);
  }

  copyOf(values: Float64Array): Float64Array {
    const copy = this.take(values.length);
    copy.set(values);
    return copy;
  }

  /** Nothing may use the array after this. */
  give(array: Float64Array): void {
    if (this.kept.push(array) > MOST_KEPT) this.kept.shift();
  }
}
