import { InputError } from "../../core/errors.js";
import { findRow } from "../kernels/factor.js";
import { callKernel } from "../wasm/call.js";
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
 * The layout of a Cholesky factor as supernodes: runs of columns with the same or nearly the same rows below them,
 * each stored as one dense panel. Rows and columns here are scalar and in elimination order.
 */
export class Supernodes {
  /** The first column of each block of the matrix. */
  readonly columnOfBlock: Int32Array;
  // These three have an entry for each supernode, and then the total.
  readonly firstColumn: Int32Array;
  readonly firstRow: Int32Array;
  readonly panelStart: Int32Array;
  /** The rows of every panel in rising order, its own columns first. */
  readonly rows: Int32Array;
  readonly supernodeOf: Int32Array;
  readonly count: number;
  readonly size: number;

  constructor(sizes: Int32Array, { graph, order, parent, height }: Elimination) {
    const n = sizes.length;
    const ofStep = new Int32Array(n);
    const [firstColumn, firstRow, panelStart] = [0, 1, 2].map(() => new Int32Array(n + 1));
    checkFactorSize(
      callKernel((k) => k.groupSteps, 0, n, sizes, order, parent, height, ofStep, firstColumn, firstRow, panelStart),
    );
    this.count = n > 0 ? ofStep[n - 1] + 1 : 0;
    this.size = firstColumn[this.count];
    this.firstColumn = firstColumn.subarray(0, this.count + 1);
    this.firstRow = firstRow.subarray(0, this.count + 1);
    this.panelStart = panelStart.subarray(0, this.count + 1);
    this.rows = new Int32Array(firstRow[this.count]);
    this.supernodeOf = new Int32Array(this.size);
    this.columnOfBlock = new Int32Array(n);
    const results = [this.rows, this.supernodeOf, this.columnOfBlock] as const;
    const { starts, neighbours } = graph;
    callKernel((k) => k.listRows, 4 * n, n, starts, neighbours, sizes, order, parent, ofStep, firstRow, ...results);
  }

  width(s: number): number {
    return this.firstColumn[s + 1] - this.firstColumn[s];
  }

  height(s: number): number {
    return this.firstRow[s + 1] - this.firstRow[s];
  }

  /** The index of `row` in the panel of supernode s, or −1. */
  findRow(s: number, row: number): number {
    return findRow(this.rows, this.firstRow[s], this.firstRow[s + 1], row);
  }

  /** Where a stored entry lies, counted from the first panel. */
  offsetOf(row: number, column: number): number {
    const s = this.supernodeOf[column];
    return this.panelStart[s] + this.findRow(s, row) * this.width(s) + column - this.firstColumn[s];
  }
}
