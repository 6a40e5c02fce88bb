import type { Arena } from "../kernels/arena.js";
import { filled, startsOf } from "../vectors.js";

/** Which cells of a block matrix are not zero. */
export interface BlockPattern {
  readonly rowSizes: readonly number[];
  readonly columnSizes: readonly number[];
  /** Block row i has the cells from `firstCell[i]` up to `firstCell[i + 1]`. */
  readonly firstCell: readonly number[];
  /** The block column of each cell; none comes twice in a row. */
  readonly cellColumns: readonly number[];
}

/** For each vertex, its neighbours. */
export type Graph = readonly (readonly number[])[];

/** A block-sparse matrix J. Cells are stored column by column, so that JᵀJ is a product of contiguous runs. */
export class BlockMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly rowStarts: number[];
  readonly columnStarts: number[];
  /** Where each cell lies in the arena. The cells of a row follow one another. */
  readonly cellOffsets: number[] = [];
  /** Stored numbers. */
  readonly entries: number;

  constructor(
    readonly pattern: BlockPattern,
    readonly arena: Arena,
  ) {
    const { rowSizes, columnSizes, firstCell, cellColumns } = pattern;
    this.rowStarts = startsOf(rowSizes);
    this.columnStarts = startsOf(columnSizes);
    this.rows = this.rowStarts[rowSizes.length];
    this.columns = this.columnStarts[columnSizes.length];
    const start = arena.reserve(0);
    for (let row = 0; row < rowSizes.length; row++) {
      for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
        this.cellOffsets.push(arena.reserve(rowSizes[row] * columnSizes[cellColumns[cell]]));
      }
    }
    this.entries = arena.reserve(0) - start;
  }

  /** out = J·x. */
  multiply(x: Float64Array, out: Float64Array): void {
    const { rowSizes, firstCell, cellColumns } = this.pattern;
    const { cellOffsets, columnStarts } = this;
    const data = this.arena.data;
    out.fill(0);
    for (let row = 0; row < rowSizes.length; row++) {
      const top = this.rowStarts[row];
      const height = rowSizes[row];
      for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
        const first = columnStarts[cellColumns[cell]];
        const end = columnStarts[cellColumns[cell] + 1];
        for (let i = 0; i < height; i++) {
          let sum = 0;
          for (let j = first, at = cellOffsets[cell] + i; j < end; j++, at += height) sum += data[at] * x[j];
          out[top + i] += sum;
        }
      }
    }
  }

  /** out = Jᵀ·y. The same pass can give the squared length of each column. */
  multiplyTransposed(y: Float64Array, out: Float64Array, squaredLengths?: Float64Array): void {
    const { rowSizes, firstCell, cellColumns } = this.pattern;
    const { cellOffsets, columnStarts } = this;
    const data = this.arena.data;
    out.fill(0);
    squaredLengths?.fill(0);
    for (let row = 0; row < rowSizes.length; row++) {
      const top = this.rowStarts[row];
      const bottom = top + rowSizes[row];
      for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
        const end = columnStarts[cellColumns[cell] + 1];
        for (let j = columnStarts[cellColumns[cell]], at = cellOffsets[cell]; j < end; j++) {
          let sum = 0;
          let squares = 0;
          for (let i = top; i < bottom; i++) {
            const entry = data[at++];
            sum += entry * y[i];
            squares += entry * entry;
          }
          out[j] += sum;
          if (squaredLengths !== undefined) squaredLengths[j] += squares;
        }
      }
    }
  }

  /** Calls `visit` for each column of each cell, whose entries from row `top` down lie at `at`. */
  forEachRun(visit: (column: number, top: number, height: number, at: number) => void): void {
    const { rowSizes, columnSizes, firstCell, cellColumns } = this.pattern;
    rowSizes.forEach((height, row) => {
      for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
        for (let j = 0; j < columnSizes[cellColumns[cell]]; j++) {
          const column = this.columnStarts[cellColumns[cell]] + j;
          visit(column, this.rowStarts[row], height, this.cellOffsets[cell] + j * height);
        }
      }
    });
  }

  /** Copies the stored entries into a row-major matrix at `start` of `out`, whose other entries stay. */
  writeDense(out: Float64Array, start: number, stride: number): void {
    const data = this.arena.data;
    this.forEachRun((column, top, height, at) => {
      for (let i = 0; i < height; i++) out[start + (top + i) * stride + column] = data[at + i];
    });
  }

  /** The pattern of JᵀJ: block columns are neighbours if they share a row. */
  columnGraph(): Graph {
    const { columnSizes, firstCell, cellColumns } = this.pattern;
    const graph = columnSizes.map((): number[] => []);
    for (let row = 0; row + 1 < firstCell.length; row++) {
      for (let a = firstCell[row]; a < firstCell[row + 1]; a++) {
        for (let b = firstCell[row]; b < a; b++) {
          graph[cellColumns[a]].push(cellColumns[b]);
          graph[cellColumns[b]].push(cellColumns[a]);
        }
      }
    }
    const seenBy = filled(graph.length, -1);
    graph.forEach((neighbours, vertex) => {
      let kept = 0;
      for (const other of neighbours) {
        if (seenBy[other] !== vertex) neighbours[kept++] = other;
        seenBy[other] = vertex;
      }
      if (kept < neighbours.length) neighbours.length = kept;
    });
    return graph;
  }
}
