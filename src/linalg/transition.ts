/** Entry (row, column) of a matrix is found at `source` in an array of coefficients. */
export interface Entry {
  row: number;
  column: number;
  source: number;
}

/**
 * An n × n matrix F that is the identity except at fixed entries, and the product F·P·Fᵀ that uses this.
 * E = F − I is kept in tiles of three rows; a tile lists the columns in which it has entries.
 */
export class SparseTransition {
  /** Rows from here on are the identity's. */
  private readonly rows: number;
  private readonly tileStarts: Int32Array;
  private readonly tileColumns: Int32Array;
  /** Three values for each item of `tileColumns`. */
  private readonly packed: Float64Array;
  private readonly sources: Int32Array;
  private readonly targets: Int32Array;
  private readonly diagonalTargets: Int32Array;
  /** E·P and E·P·Eᵀ, with rows padded to whole tiles. */
  private readonly once: Float64Array;
  private readonly twice: Float64Array;

  /** @param noiseSize The size of the leading block to which `transform` adds. */
  constructor(
    private readonly n: number,
    entries: readonly Entry[],
    private readonly noiseSize = 0,
  ) {
    this.rows = entries.reduce((rows, { row }) => Math.max(rows, row + 1), noiseSize);
    const tiles = Array.from({ length: Math.ceil(this.rows / 3) }, (_, tile) => {
      const columns = entries.filter(({ row }) => Math.floor(row / 3) === tile).map(({ column }) => column);
      return [...new Set(columns)].sort((a, b) => a - b);
    });
    this.tileStarts = new Int32Array(tiles.length + 1);
    tiles.forEach((columns, tile) => (this.tileStarts[tile + 1] = this.tileStarts[tile] + columns.length));
    this.tileColumns = Int32Array.from(tiles.flat());
    const targetOf = ({ row, column }: Entry): number => {
      const tile = Math.floor(row / 3);
      return 3 * (this.tileStarts[tile] + tiles[tile].indexOf(column)) + (row % 3);
    };
    this.sources = Int32Array.from(entries, ({ source }) => source);
    this.targets = Int32Array.from(entries, targetOf);
    this.diagonalTargets = Int32Array.from(
      entries.filter(({ row, column }) => row === column),
      targetOf,
    );
    this.packed = new Float64Array(3 * this.tileColumns.length);
    this.once = new Float64Array(3 * tiles.length * (n + 2));
    this.twice = new Float64Array(3 * tiles.length * (n + 2));
  }

  /** Fᵀ, for the same entries and coefficients. */
  static transposed(n: number, entries: readonly Entry[]): SparseTransition {
    return new SparseTransition(
      n,
      entries.map(({ row, column, source }) => ({ row: column, column: row, source })),
    );
  }

  /** Takes F's entries from `coefficients`, whose part for this matrix begins at `offset`. */
  load(coefficients: Float64Array, offset = 0): void {
    const { packed, sources, targets, diagonalTargets } = this;
    for (let i = 0; i < sources.length; i++) packed[targets[i]] = coefficients[offset + sources[i]];
    for (let i = 0; i < diagonalTargets.length; i++) packed[diagonalTargets[i]] -= 1;
  }

  /** Replaces a (n × columns, with columns ≤ n) by F·a. */
  multiply(a: Float64Array, columns: number): void {
    const { once, rows } = this;
    const stride = this.n + 2;
    this.multiplyTiles(a, columns);
    for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) a[i * columns + j] += once[i * stride + j];
  }

  /** Replaces the symmetric p by F·p·Fᵀ + noise = p + E·p + (E·p)ᵀ + E·p·Eᵀ + noise. Reads noise's lower triangle. */
  transform(p: Float64Array, noise: Float64Array): void {
    const { n, rows, once, twice, noiseSize } = this;
    const stride = n + 2;
    this.multiplyTiles(p, n);
    this.multiplyTilesTransposed();
    for (let i = 0; i < rows; i++) {
      const row = i * n;
      const tileRow = i * stride;
      for (let j = 0; j <= i; j++) {
        let change = once[tileRow + j] + once[j * stride + i] + twice[tileRow + j];
        if (i < noiseSize) change += noise[i * noiseSize + j];
        p[j * n + i] = p[row + j] += change;
      }
      for (let j = rows; j < n; j++) p[j * n + i] = p[row + j] += once[tileRow + j];
    }
  }

  /** once = E·a, in 3 × 3 blocks that stay in registers. */
  private multiplyTiles(a: Float64Array, columns: number): void {
    const { tileStarts, tileColumns, packed, once } = this;
    const stride = this.n + 2;
    // A last block that would stick out overlaps the one before. Below three columns, it repeats the last column.
    const [second, third] = [Math.min(1, columns - 1), Math.min(2, columns - 1)];
    const lastBlock = Math.max(0, columns - 3);
    for (let tile = 0; tile < tileStarts.length - 1; tile++) {
      const end = tileStarts[tile + 1];
      for (let block = 0; block < columns; block += 3) {
        const j = Math.min(block, lastBlock);
        // prettier-ignore
        let s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
        // prettier-ignore
        for (let k = tileStarts[tile]; k < end; k++) {
          const at = tileColumns[k] * columns + j;
          const a0 = a[at], a1 = a[at + second], a2 = a[at + third];
          const e0 = packed[3 * k], e1 = packed[3 * k + 1], e2 = packed[3 * k + 2];
          s00 += e0 * a0; s01 += e0 * a1; s02 += e0 * a2;
          s10 += e1 * a0; s11 += e1 * a1; s12 += e1 * a2;
          s20 += e2 * a0; s21 += e2 * a1; s22 += e2 * a2;
        }
        // prettier-ignore
        {
          const r0 = 3 * tile * stride + j, r1 = r0 + stride, r2 = r1 + stride;
          once[r0] = s00; once[r0 + 1] = s01; once[r0 + 2] = s02;
          once[r1] = s10; once[r1 + 1] = s11; once[r1 + 2] = s12;
          once[r2] = s20; once[r2 + 1] = s21; once[r2 + 2] = s22;
        }
      }
    }
  }

  /** twice = once·Eᵀ, on and below the diagonal. */
  private multiplyTilesTransposed(): void {
    const { tileStarts, tileColumns, packed, once, twice } = this;
    const stride = this.n + 2;
    for (let tile = 0; tile < tileStarts.length - 1; tile++) {
      // prettier-ignore
      const r0 = 3 * tile * stride, r1 = r0 + stride, r2 = r1 + stride;
      // prettier-ignore
      for (let other = 0; other <= tile; other++) {
        const end = tileStarts[other + 1], j = 3 * other;
        let s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
        for (let k = tileStarts[other]; k < end; k++) {
          const at = tileColumns[k];
          const a0 = once[r0 + at], a1 = once[r1 + at], a2 = once[r2 + at];
          const e0 = packed[3 * k], e1 = packed[3 * k + 1], e2 = packed[3 * k + 2];
          s00 += a0 * e0; s01 += a0 * e1; s02 += a0 * e2;
          s10 += a1 * e0; s11 += a1 * e1; s12 += a1 * e2;
          s20 += a2 * e0; s21 += a2 * e1; s22 += a2 * e2;
        }
        twice[r0 + j] = s00; twice[r0 + j + 1] = s01; twice[r0 + j + 2] = s02;
        twice[r1 + j] = s10; twice[r1 + j + 1] = s11; twice[r1 + j + 2] = s12;
        twice[r2 + j] = s20; twice[r2 + j + 1] = s21; twice[r2 + j + 2] = s22;
      }
    }
  }
}
