// Products with a block-sparse matrix J, whose cells lie one after another from `at` on, each column by column.
import type { Doubles, int, Ints } from "./memory.js";

/** out = J·x. */
// prettier-ignore
export function multiplyBlocks(
  data: Doubles, at: int, rows: int, rowStarts: Ints, columnStarts: Ints, firstCell: Ints, cellColumns: Ints,
  x: int, out: int,
): void {
  data.fill(0, out, out + rowStarts[rows]);
  for (let row = 0; row < rows; row++) {
    const height = rowStarts[row + 1] - rowStarts[row];
    for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
      const first = columnStarts[cellColumns[cell]];
      const width = columnStarts[cellColumns[cell] + 1] - first;
      addCellProduct(data, at, height, width, x + first, out + rowStarts[row]);
      at += height * width;
    }
  }
}

function addCellProduct(data: Doubles, cell: int, height: int, width: int, x: int, out: int): void {
  for (let i = 0; i < height; i++) {
    let sum: number = 0;
    for (let j = 0, at = cell + i; j < width; j++, at += height) sum += data[at] * data[x + j];
    data[out + i] += sum;
  }
}

/** Adds Jᵀ·y to `out`, and the squared length of each column to `squaredLengths`. */
// prettier-ignore
export function multiplyBlocksTransposed(
  data: Doubles, at: int, rows: int, rowStarts: Ints, columnStarts: Ints, firstCell: Ints, cellColumns: Ints,
  y: int, out: int, squaredLengths: int,
): void {
  for (let row = 0; row < rows; row++) {
    const height = rowStarts[row + 1] - rowStarts[row];
    for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
      const first = columnStarts[cellColumns[cell]];
      const width = columnStarts[cellColumns[cell] + 1] - first;
      addTransposedCellProduct(data, at, height, width, y + rowStarts[row], out + first, squaredLengths + first);
      at += height * width;
    }
  }
}

function addTransposedCellProduct(
  data: Doubles,
  at: int,
  height: int,
  width: int,
  y: int,
  out: int,
  lengths: int,
): void {
  for (let j = 0; j < width; j++) {
    let sum: number = 0;
    let squares: number = 0;
    for (let i = 0; i < height; i++) {
      const entry = data[at++];
      sum += entry * data[y + i];
      squares += entry * entry;
    }
    data[out + j] += sum;
    data[lengths + j] += squares;
  }
}

/** Writes where each cell lies, from `at` on. Returns the numbers in all cells. */
// prettier-ignore
export function placeCells(
  at: int, rows: int, rowStarts: Ints, columnStarts: Ints, firstCell: Ints, cellColumns: Ints, offsets: Ints,
): number {
  let entries: number = 0;
  for (let row = 0; row < rows; row++) {
    for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
      const size = (rowStarts[row + 1] - rowStarts[row]) * (columnStarts[cellColumns[cell] + 1] - columnStarts[cellColumns[cell]]);
      offsets[cell] = at;
      at += size;
      entries += size;
    }
  }
  return entries;
}

/** The pairs of cells that share a row, each cell with itself included. */
export function countPairs(rows: int, firstCell: Ints): number {
  let pairs: number = 0;
  for (let row = 0; row < rows; row++) {
    const cells: number = firstCell[row + 1] - firstCell[row];
    pairs += (cells * (cells + 1)) / 2;
  }
  return pairs;
}
