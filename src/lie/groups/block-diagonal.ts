import { checkVector } from "../../core/checks.js";
import { zeros } from "../kernels/blocks.js";

/** A block of a `BlockDiagonal`. */
export interface DiagonalBlock {
  /** Of its first entry, counted from 0. */
  readonly row: number;
  /** Of its first entry, counted from 0. */
  readonly column: number;
  /** Its entries, as rows. */
  readonly matrix: number[][];
}

/** A block-diagonal matrix that stores its blocks only. It is accepted wherever a matrix is. */
export class BlockDiagonal {
  /** The number of rows. */
  readonly rows: number = 0;
  /** The number of columns. */
  readonly columns: number = 0;
  /** The blocks, from the top left. */
  readonly blocks: readonly DiagonalBlock[];

  /** @internal */
  constructor(matrices: readonly number[][][]) {
    const blocks: DiagonalBlock[] = [];
    for (const matrix of matrices) {
      blocks.push({ row: this.rows, column: this.columns, matrix });
      this.rows += matrix.length;
      this.columns += matrix[0]?.length ?? 0;
    }
    this.blocks = blocks;
  }

  /** This matrix times a vector. */
  apply(vector: ArrayLike<number>): number[] {
    checkVector(vector, this.columns, "The vector");
    return this.blocks.flatMap(({ column, matrix }) =>
      matrix.map((row) => row.reduce((sum, value, j) => sum + value * vector[column + j], 0)),
    );
  }

  /** The dense rows. */
  to2DArray(): number[][] {
    return this.blocks.flatMap(({ column, matrix }) =>
      matrix.map((row) => [...zeros(column), ...row, ...zeros(this.columns - column - row.length)]),
    );
  }
}
