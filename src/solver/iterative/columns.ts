import type { BlockMatrix } from "../../linalg/sparse/block-matrix.js";
import { filled, startsOf } from "../../linalg/vectors.js";
import type { BlockDiagonal } from "./block-diagonal.js";

/** The numbers that describe a cell: its offset in the arena, top row, height, and block among the chosen columns. */
const CELL = 4;

/** Some block columns A of a Jacobian, read in place and numbered on their own. */
export class Columns {
  readonly sizes: number[];
  readonly starts: number[];
  readonly size: number;
  /** For each block column of the Jacobian, its number here or −1. */
  readonly numberOf: number[];
  private readonly blocks: number[];
  private readonly cells: Int32Array;

  constructor(
    readonly matrix: BlockMatrix,
    chosen: (block: number) => boolean,
  ) {
    const { rowSizes, columnSizes, firstCell, cellColumns } = matrix.pattern;
    this.blocks = [...columnSizes.keys()].filter(chosen);
    this.sizes = this.blocks.map((block) => columnSizes[block]);
    this.starts = startsOf(this.sizes);
    this.size = this.starts[this.sizes.length];
    const numberOf = (this.numberOf = filled(columnSizes.length, -1));
    this.blocks.forEach((block, number) => (numberOf[block] = number));
    const cells = new Int32Array(CELL * cellColumns.reduce((sum, block) => sum + (numberOf[block] < 0 ? 0 : 1), 0));
    for (let row = 0, at = 0; row < rowSizes.length; row++) {
      for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
        if (numberOf[cellColumns[cell]] < 0) continue;
        cells[at++] = matrix.cellOffsets[cell];
        cells[at++] = matrix.rowStarts[row];
        cells[at++] = rowSizes[row];
        cells[at++] = numberOf[cellColumns[cell]];
      }
    }
    this.cells = cells;
  }

  /** part = sign times these columns' entries of a vector over all columns. */
  gather(whole: Float64Array, sign: number, part: Float64Array): void {
    const { blocks, sizes, matrix } = this;
    for (let b = 0, at = 0; b < blocks.length; b++) {
      for (let j = 0; j < sizes[b]; j++) part[at++] = sign * whole[matrix.columnStarts[blocks[b]] + j];
    }
  }

  scatter(part: Float64Array, whole: Float64Array): void {
    const { blocks, sizes, matrix } = this;
    for (let b = 0, at = 0; b < blocks.length; b++) {
      for (let j = 0; j < sizes[b]; j++) whole[matrix.columnStarts[blocks[b]] + j] = part[at++];
    }
  }

  /** out += sign·A·x. */
  addProduct(sign: number, x: Float64Array, out: Float64Array): void {
    this.addCells(false, sign, x, out);
  }

  /** out += sign·Aᵀ·y. */
  addTransposedProduct(sign: number, y: Float64Array, out: Float64Array): void {
    this.addCells(true, sign, y, out);
  }

  /** out = the diagonal blocks of AᵀA + diag(damping). */
  diagonalBlocks(damping: Float64Array, out: BlockDiagonal): void {
    const { cells, sizes } = this;
    const data = this.matrix.arena.data;
    out.setDiagonal(damping);
    for (let c = 0; c < cells.length; c += CELL) {
      const block = cells[c + 3];
      addCellProduct(data, cells[c], sizes[block], cells[c], sizes[block], cells[c + 2], out.data, out.offsets[block]);
    }
  }

  private addCells(transposed: boolean, sign: number, x: Float64Array, out: Float64Array): void {
    const { cells, starts } = this;
    const data = this.matrix.arena.data;
    for (let c = 0; c < cells.length; c += CELL) {
      const first = starts[cells[c + 3]];
      const end = starts[cells[c + 3] + 1];
      if (transposed) addTransposedCell(data, cells[c], cells[c + 1], cells[c + 2], first, end, sign, x, out);
      else addCell(data, cells[c], cells[c + 1], cells[c + 2], first, end, sign, x, out);
    }
  }
}

/** out += sign·A·x for one cell, which spans the columns from `first` up to `end`; two rows at a time. */
// prettier-ignore
function addCell(
  data: Float64Array, cell: number, top: number, height: number, first: number, end: number,
  sign: number, x: Float64Array, out: Float64Array,
): void {
  for (let i = 1; i < height; i += 2) {
    let upper = 0, lower = 0;
    for (let j = first, at = cell + i; j < end; j++, at += height) {
      upper += data[at - 1] * x[j];
      lower += data[at] * x[j];
    }
    out[top + i - 1] += sign * upper;
    out[top + i] += sign * lower;
  }
  if (height % 2 === 0) return;
  let last = 0;
  for (let j = first, at = cell + height - 1; j < end; j++, at += height) last += data[at] * x[j];
  out[top + height - 1] += sign * last;
}

/** out += sign·Aᵀ·y, likewise. */
// prettier-ignore
function addTransposedCell(
  data: Float64Array, cell: number, top: number, height: number, first: number, end: number,
  sign: number, y: Float64Array, out: Float64Array,
): void {
  for (let i = 1; i < height; i += 2) {
    const upper = sign * y[top + i - 1], lower = sign * y[top + i];
    for (let j = first, at = cell + i; j < end; j++, at += height) out[j] += data[at - 1] * upper + data[at] * lower;
  }
  if (height % 2 === 0) return;
  const last = sign * y[top + height - 1];
  for (let j = first, at = cell + height - 1; j < end; j++, at += height) out[j] += data[at] * last;
}

/** Adds AᵀB to the row-major matrix at `to`, for cells of the given widths at `a` and `b`. */
export function addCellProduct(
  data: Float64Array,
  a: number,
  aWidth: number,
  b: number,
  bWidth: number,
  height: number,
  out: Float64Array,
  to: number,
): void {
  for (let i = 0; i < aWidth; i++, a += height) {
    if (height === 2) {
      // Pixels: a loop this short would cost more than its work.
      const upper = data[a];
      const lower = data[a + 1];
      for (let at = b; at < b + 2 * bWidth; at += 2) out[to++] += upper * data[at] + lower * data[at + 1];
      continue;
    }
    for (let j = 0, at = b; j < bWidth; j++) {
      let sum = 0;
      for (let k = 0; k < height; k++) sum += data[a + k] * data[at++];
      out[to++] += sum;
    }
  }
}
