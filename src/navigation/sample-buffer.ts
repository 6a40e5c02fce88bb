import { rowsBefore } from "../core/series.js";

/** The recent rows of one stream, in time order whatever order they came in. */
export class RowBuffer<Item> {
  /** A view of the stamps. It is replaced at each change. */
  time = new Float64Array();
  readonly items: Item[] = [];
  /** For a stream of arrays of numbers: the same as columns, which may be longer than `time`. They grow in place. */
  readonly columns: Float64Array[];
  private stamps = new Float64Array(64);

  /** @param numberOf Gives an item's number for each of `width` columns. */
  constructor(
    width = 0,
    private readonly numberOf: (item: Item, column: number) => number = () => 0,
  ) {
    this.columns = Array.from({ length: width }, () => new Float64Array(this.stamps.length));
  }

  /** The items that have exactly this stamp. */
  at(stamp: number): Item[] {
    return this.items.slice(rowsBefore(this.time, stamp), this.rowAfter(stamp));
  }

  /** Returns its row, which is after any others of the same stamp. */
  insert(stamp: number, item: Item): number {
    const [row, count] = [this.rowAfter(stamp), this.items.length];
    if (count === this.stamps.length) this.grow();
    this.items.splice(row, 0, item);
    this.stamps.copyWithin(row + 1, row, count)[row] = stamp;
    this.columns.forEach((column, i) => (column.copyWithin(row + 1, row, count)[row] = this.numberOf(item, i)));
    this.time = this.stamps.subarray(0, count + 1);
    return row;
  }

  dropFirst(count: number): void {
    for (const column of [this.stamps, ...this.columns]) column.copyWithin(0, count, this.items.length);
    this.items.splice(0, count);
    this.time = this.stamps.subarray(0, this.items.length);
  }

  private rowAfter(stamp: number): number {
    let row = this.items.length;
    while (row > 0 && this.stamps[row - 1] > stamp) row--;
    return row;
  }

  private grow(): void {
    const doubled = (column: Float64Array): Float64Array<ArrayBuffer> => {
      const larger = new Float64Array(2 * column.length);
      larger.set(column);
      return larger;
    };
    this.stamps = doubled(this.stamps);
    this.columns.forEach((column, i) => (this.columns[i] = doubled(column)));
  }
}
