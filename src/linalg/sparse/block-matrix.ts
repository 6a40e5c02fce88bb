import type { Ints } from "../kernels/memory.js";
import { asInts, longStarts } from "../long-vectors.js";
import type { Arena } from "../wasm/arena.js";
import { callKernel } from "../wasm/call.js";
import type { Space } from "../wasm/space.js";
import { type Graph, graphOfCliques } from "./graph.js";

/** Which cells of a block matrix are not zero. */
export interface BlockPattern<Integers = Int32Array> {
  readonly rowSizes: Integers;
  readonly columnSizes: Integers;
  /** Block row i has the cells from `firstCell[i]` up to `firstCell[i + 1]`. */
  readonly firstCell: Integers;
  /** The block column of each cell; none comes twice in a row. */
  readonly cellColumns: Integers;
}

/** A pattern as the kernels take it: the number of block rows, `rowStarts`, `columnStarts`, `firstCell`, `cellColumns`. */
type PatternArguments = [number, Ints, Ints, Ints, Ints];

/** Cells within these sizes are transposed by the kernel. */
const [LARGE_CELL, LARGEST_CELL] = [80, 1024];

/** A block-sparse matrix J. Cells are stored column by column, so that JᵀJ is a product of contiguous runs. */
export class BlockMatrix {
  readonly pattern: BlockPattern;
  readonly rows: number;
  readonly columns: number;
  readonly rowStarts: Int32Array;
  readonly columnStarts: Int32Array;
  /** Where each cell lies in the arena. The cells of a row follow one another. */
  readonly cellOffsets: Int32Array;
  /** Stored numbers. */
  readonly entries: number;
  /** The pairs of cells that share a row, each cell with itself included. */
  readonly pairs: number;
  /** Where the first cell lies in the arena. */
  readonly start: number;
  /** Where the pattern's arrays lie in the arena. */
  private readonly tables: number[];
  /** The arena offset of a vector with an entry for each row, which every product overwrites. */
  readonly rowVector: number;
  /** The offset of two vectors with an entry for each column. */
  private readonly columnVectors: number;
  /** The offset of a buffer for one cell. */
  private readonly staging: number;

  constructor(
    pattern: BlockPattern<ArrayLike<number>>,
    readonly arena: Arena,
  ) {
    const [rowSizes, columnSizes] = [asInts(pattern.rowSizes), asInts(pattern.columnSizes)];
    const [firstCell, cellColumns] = [asInts(pattern.firstCell), asInts(pattern.cellColumns)];
    this.pattern = { rowSizes, columnSizes, firstCell, cellColumns };
    this.rowStarts = longStarts(rowSizes);
    this.columnStarts = longStarts(columnSizes);
    this.rows = this.rowStarts[rowSizes.length];
    this.columns = this.columnStarts[columnSizes.length];
    const tables = [this.rowStarts, this.columnStarts, firstCell, cellColumns] as const;
    this.start = arena.reserve(0);
    this.cellOffsets = new Int32Array(cellColumns.length);
    this.entries = callKernel((k) => k.placeCells, 0, this.start, rowSizes.length, ...tables, this.cellOffsets);
    this.pairs = callKernel((k) => k.countPairs, 0, rowSizes.length, tables[2]);
    arena.reserve(this.entries);
    this.tables = tables.map((table) => arena.storeInts(table));
    this.rowVector = arena.reserve(this.rows);
    this.columnVectors = arena.reserve(2 * this.columns);
    this.staging = arena.reserve(Math.min(this.entries, LARGEST_CELL));
  }

  /** Stores a row-major cell at `at`, zeroes the buffer for its next use, and returns where the next cell starts. */
  takeCell(buffer: Float64Array, height: number, at: number): number {
    const { data, kernels, base } = this.arena.space;
    const size = buffer.length;
    const width = (size / height) | 0;
    if (size >= LARGE_CELL && size <= LARGEST_CELL) {
      data.set(buffer, this.staging);
      kernels.transposeRows(base, this.staging, height, width, base, at, height);
      buffer.fill(0);
      return at + size;
    }
    for (let j = 0; j < width; j++) {
      for (let from = j; from < size; from += width) {
        data[at++] = buffer[from];
        buffer[from] = 0;
      }
    }
    return at;
  }

  patternIn(space: Space): PatternArguments {
    const { tables } = this;
    const rows = this.pattern.rowSizes.length;
    return [rows, space.intsAt(tables[0]), space.intsAt(tables[1]), space.intsAt(tables[2]), space.intsAt(tables[3])];
  }

  /** out = J·x. */
  multiply(x: Float64Array, out: Float64Array): void {
    this.multiplyInArena(x).take(this.rowVector, this.rows, out);
  }

  /** ‖J·x‖². */
  squaredImage(x: Float64Array): number {
    const space = this.multiplyInArena(x);
    const image = space.doublesAt(this.rowVector);
    return space.kernels.dotProduct(this.rows, image, image);
  }

  private multiplyInArena(x: Float64Array): Space {
    const { space } = this.arena;
    space.put(x, this.columnVectors, this.columns);
    space.kernels.multiplyBlocks(space.base, this.start, ...this.patternIn(space), this.columnVectors, this.rowVector);
    return space;
  }

  /** out = Jᵀ·y. The same pass can give the squared length of each column. */
  multiplyTransposed(y: Float64Array, out: Float64Array, squaredLengths?: Float64Array): void {
    const { columns, rowVector, columnVectors: product } = this;
    const { space } = this.arena;
    const squares = product + columns;
    space.put(y, rowVector, this.rows);
    space.data.fill(0, product, squares + columns);
    space.kernels.multiplyBlocksTransposed(
      space.base,
      this.start,
      ...this.patternIn(space),
      rowVector,
      product,
      squares,
    );
    space.take(product, columns, out);
    if (squaredLengths) space.take(squares, columns, squaredLengths);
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
    return graphOfCliques(columnSizes.length, firstCell, cellColumns);
  }
}
