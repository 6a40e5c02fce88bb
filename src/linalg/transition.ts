import type { Doubles, Ints } from "./kernels/memory.js";
import { applyTransition, transformByTransition, workStride } from "./kernels/transition.js";
import { startsOf } from "./vectors.js";
import { scratchSpace, type Space } from "./wasm/space.js";

/** Entry (row, column) of a matrix is found at `source` in an array of coefficients. */
export interface Entry {
  row: number;
  column: number;
  source: number;
}

/** The kernels' arguments in a space. */
interface Stage extends Record<"weights" | "added" | "work" | "turned", Doubles> {
  space: Space;
  tiles: Ints;
}

/**
 * An n × n matrix F that is the identity except at fixed entries, and the product F·P·Fᵀ that uses this.
 * E = F − I is kept in tiles of three rows; a tile lists the columns in which it has entries.
 */
export class SparseTransition {
  /** Rows from here on are the identity's. */
  private readonly rows: number;
  /** `weights` and then `tiles`, so that one copy hands both to the kernels. */
  private readonly packed: Float64Array;
  private readonly weights: Float64Array;
  private readonly tiles: Int32Array;
  /** Pairs of a coefficient and its weight: where three in a row go to three adjacent columns, and for the others. */
  private readonly triples: Int32Array;
  private readonly singles: Int32Array;
  private readonly diagonalTargets: Int32Array;
  private readonly work: Float64Array;
  private readonly turned: Float64Array;
  /** False where only a small part of a large matrix changes. */
  private readonly worthCopying: boolean;
  private staged: Stage | undefined;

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
    const starts = startsOf(tiles.map((columns) => columns.length));
    const picks = tiles.flat();
    // The tiles' starts come first, and point at their columns in the same array. Weights follow that numbering.
    const numbers = [...starts.map((start) => starts.length + start), ...picks];
    this.packed = new Float64Array(3 * numbers.length + Math.ceil(numbers.length / 2));
    this.weights = this.packed.subarray(0, 3 * numbers.length);
    this.tiles = new Int32Array(this.packed.buffer, this.weights.byteLength);
    this.tiles.set(numbers);
    const targetOf = ({ row, column }: Entry): number => {
      const tile = Math.floor(row / 3);
      return 3 * (numbers[tile] + tiles[tile].indexOf(column)) + (row % 3);
    };
    const [triples, singles]: number[][] = [[], []];
    for (let i = 0; i < entries.length; i++) {
      const [{ source }, target] = [entries[i], targetOf(entries[i])];
      const follows = (k: number): boolean =>
        entries[i + k]?.source === source + k && targetOf(entries[i + k]) === target + 3 * k;
      const isTriple = follows(1) && follows(2);
      (isTriple ? triples : singles).push(source, target);
      if (isTriple) i += 2;
    }
    [this.triples, this.singles] = [new Int32Array(triples), new Int32Array(singles)];
    this.diagonalTargets = Int32Array.from(
      entries.filter(({ row, column }) => row === column),
      targetOf,
    );
    this.work = new Float64Array(3 * tiles.length * workStride(n));
    this.turned = new Float64Array(n * this.rows);
    this.worthCopying = n >= 6 && n <= 3 * picks.length;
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
    const { weights, triples, singles, diagonalTargets } = this;
    // The `| 0` spares overflow checks.
    for (let i = 0; i < triples.length; i += 2) {
      const from = (offset + triples[i]) | 0;
      const to = triples[i + 1];
      weights[to] = coefficients[from];
      weights[(to + 3) | 0] = coefficients[(from + 1) | 0];
      weights[(to + 6) | 0] = coefficients[(from + 2) | 0];
    }
    for (let i = 0; i < singles.length; i += 2) weights[singles[i + 1]] = coefficients[offset + singles[i]];
    for (let i = 0; i < diagonalTargets.length; i++) weights[diagonalTargets[i]] -= 1;
  }

  /** Replaces a (n × columns, with columns ≤ n) by F·a. */
  multiply(a: Float64Array, columns: number): void {
    const { n, rows } = this;
    if (!this.worthCopying || columns < 3)
      return applyTransition(this.tiles, this.weights, rows, a, columns, this.work);
    const { space, tiles, weights, work } = this.stage();
    space.put(a, 0, n * columns);
    space.kernels.applyTransition(tiles, weights, rows, space.base, columns, work);
    space.take(0, rows * columns, a);
  }

  /** Replaces the symmetric p by F·p·Fᵀ + noise. Reads noise's lower triangle. */
  transform(p: Float64Array, noise: Float64Array): void {
    const { n, rows, noiseSize } = this;
    if (!this.worthCopying) {
      return transformByTransition(this.tiles, this.weights, rows, p, n, noise, noiseSize, this.work, this.turned);
    }
    const { space, tiles, weights, added, work, turned } = this.stage();
    space.put(p, 0, n * n);
    space.put(noise, n * n, noiseSize * noiseSize);
    space.kernels.transformByTransition(tiles, weights, rows, space.base, n, added, noiseSize, work, turned);
    space.take(0, n * n, p);
  }

  /** Copies F into the scratch space, behind the places of a matrix and of its noise. */
  private stage(): Stage {
    const { n, packed, work } = this;
    const packedAt = n * n + this.noiseSize * this.noiseSize;
    const workAt = packedAt + packed.length;
    const space = scratchSpace(workAt + work.length + this.turned.length);
    space.data.set(packed, packedAt);
    if (this.staged?.space === space) return this.staged;
    return (this.staged = {
      space,
      tiles: space.intsAt(2 * (packedAt + this.weights.length)),
      weights: space.doublesAt(packedAt),
      added: space.doublesAt(n * n),
      work: space.doublesAt(workAt),
      turned: space.doublesAt(workAt + work.length),
    });
  }
}
