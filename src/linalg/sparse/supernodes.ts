import { InputError } from "../../core/errors.js";
import { filled, startsOf } from "../vectors.js";
import type { Elimination } from "./elimination.js";

/** 4 GB of doubles. */
const MAX_ENTRIES = 2 ** 29;

/** Refuses a factor that would not fit in memory, before anything is allocated. */
export function checkFactorSize(entries: number): void {
  if (entries <= MAX_ENTRIES) return;
  const gigabytes = ((8 * entries) / 2 ** 30).toFixed(1);
  throw new InputError("too-large", `This linear solver needs ${gigabytes} GB here; the limit is 4. Use a sparse one.`);
}

/**
 * The layout of a Cholesky factor as supernodes: runs of columns with the same rows below them, each stored as one
 * dense panel. Rows and columns here are scalar and in elimination order.
 */
export class Supernodes {
  /** The first column of each block of the matrix. */
  readonly columnOfBlock: number[];
  // These three have an entry for each supernode, and then the total.
  readonly firstColumn = [0];
  readonly firstRow = [0];
  readonly panelStart = [0];
  /** The rows of every panel in rising order, its own columns first. */
  readonly rows: Int32Array;
  readonly supernodeOf: Int32Array;
  /** For each supernode, triples: an earlier supernode, and the range of its rows that are this one's columns. */
  readonly updates: number[][];
  readonly count: number;
  readonly size: number;
  readonly maxHeight: number = 0;

  constructor(sizes: readonly number[], { order, below }: Elimination) {
    const starts = startsOf(order.map((block) => sizes[block]));
    this.columnOfBlock = filled(order.length, 0);
    order.forEach((block, step) => (this.columnOfBlock[block] = starts[step]));
    const stepsBelow: number[][] = [];
    for (let step = 0; step < order.length; step++) {
      if (joinsNext(below, step, order.length)) continue;
      const s = stepsBelow.length;
      const later = step < below.length ? below[step].toSorted((a, b) => a - b) : [];
      const width = starts[step + 1] - this.firstColumn[s];
      const height = later.reduce((sum, other) => sum + starts[other + 1] - starts[other], width);
      stepsBelow.push(later);
      this.firstColumn.push(starts[step + 1]);
      this.firstRow.push(this.firstRow[s] + height);
      this.panelStart.push(this.panelStart[s] + height * width);
      this.maxHeight = Math.max(this.maxHeight, height);
    }
    this.count = stepsBelow.length;
    this.size = starts[order.length];
    checkFactorSize(this.panelStart[this.count]);
    this.rows = new Int32Array(this.firstRow[this.count]);
    this.supernodeOf = new Int32Array(this.size);
    stepsBelow.forEach((later, s) => {
      let at = this.firstRow[s];
      for (let column = this.firstColumn[s]; column < this.firstColumn[s + 1]; column++) {
        this.supernodeOf[column] = s;
        this.rows[at++] = column;
      }
      for (const step of later) for (let row = starts[step]; row < starts[step + 1]; row++) this.rows[at++] = row;
    });
    this.updates = this.listUpdates();
  }

  width(s: number): number {
    return this.firstColumn[s + 1] - this.firstColumn[s];
  }

  height(s: number): number {
    return this.firstRow[s + 1] - this.firstRow[s];
  }

  /** The index of `row` in the panel of supernode s, or −1. */
  findRow(s: number, row: number): number {
    let low = this.firstRow[s];
    let high = this.firstRow[s + 1] - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return this.rows[low] === row ? low - this.firstRow[s] : -1;
  }

  /** Where a stored entry lies, counted from the first panel. */
  offsetOf(row: number, column: number): number {
    const s = this.supernodeOf[column];
    return this.panelStart[s] + this.findRow(s, row) * this.width(s) + column - this.firstColumn[s];
  }

  private listUpdates(): number[][] {
    const updates = Array.from({ length: this.count }, (): number[] => []);
    for (let s = 0; s < this.count; s++) {
      const first = this.firstRow[s];
      const height = this.height(s);
      for (let from = this.width(s), to = from; from < height; from = to) {
        const target = this.supernodeOf[this.rows[first + from]];
        while (to < height && this.rows[first + to] < this.firstColumn[target + 1]) to++;
        updates[target].push(s, from, to);
      }
    }
    return updates;
  }
}

/** Whether the column of a step has the next step's rows and nothing else. */
function joinsNext(below: readonly number[][], step: number, steps: number): boolean {
  if (step >= below.length) return step + 1 < steps;
  return step + 1 < below.length && below[step].length === below[step + 1].length + 1 && below[step].includes(step + 1);
}
