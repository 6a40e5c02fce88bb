import type { Doubles, Ints } from "./kernels/memory.js";
import { startsOf } from "./vectors.js";
import { type SlabArray, WasmSlab } from "./wasm/slab.js";

/** Entry (row, column) of a matrix is found at `source` in an array of coefficients. */
export interface Entry {
  row: number;
  column: number;
  source: number;
}

/**
 * An n × n matrix F that is the identity except at fixed entries, and the product F·P·Fᵀ that uses this. It owns the
 * arrays that it works on, so that a step copies nothing. E = F − I is kept in tiles of three rows.
 */
export class SparseTransition {
  /** What `load` reads. */
  readonly coefficients: Float64Array;
  /** What `transform` adds to the leading block of the covariance. Its lower triangle is read. */
  readonly noise: Float64Array;
  /** What `transform` changes. */
  readonly covariance: Float64Array;
  /** Rows from here on are the identity's. */
  private readonly rows: number;
  private readonly slab: WasmSlab;
  private readonly addresses: Record<"coefficients" | "noise" | "covariance" | "weights" | "work", Doubles>;
  private readonly tiles: Ints;
  private readonly pairs: Ints;
  private readonly diagonalCount: number;
  private readonly entryCount: number;
  private readonly staging: SlabArray | undefined;

  constructor(
    private readonly n: number,
    entries: readonly Entry[],
    coefficientCount: number,
    private readonly noiseSize = 0,
  ) {
    const rows = (this.rows = entries.reduce((most, { row }) => Math.max(most, row + 1), noiseSize));
    const tiles = Array.from({ length: Math.ceil(rows / 3) }, (_, tile) => {
      const columns = entries.filter(({ row }) => Math.floor(row / 3) === tile).map(({ column }) => column);
      return [...new Set(columns)].sort((a, b) => a - b);
    });
    const starts = startsOf(tiles.map((columns) => columns.length));
    // The tiles' starts come first, and point at their columns in the same array. Weights follow that numbering.
    const numbers = [...starts.map((start) => starts.length + start), ...tiles.flat()];
    const diagonal = entries.filter(({ row, column }) => row === column);
    const pairs = [...diagonal, ...entries.filter(({ row, column }) => row !== column)].flatMap((entry) => {
      const tile = Math.floor(entry.row / 3);
      return [3 * (numbers[tile] + tiles[tile].indexOf(entry.column)) + (entry.row % 3), entry.source];
    });
    [this.diagonalCount, this.entryCount] = [diagonal.length, entries.length];

    const lengths = [coefficientCount, noiseSize ** 2, n * n, 3 * numbers.length, rows * n];
    const slab = (this.slab = new WasmSlab(lengths.reduce((a, b) => a + b, n * n + numbers.length + pairs.length)));
    const [coefficients, noise, covariance, weights, work] = lengths.map((length) => slab.doubles(length));
    [this.coefficients, this.noise, this.covariance] = [coefficients.values, noise.values, covariance.values];
    this.addresses = {
      coefficients: coefficients.address,
      noise: noise.address,
      covariance: covariance.address,
      weights: weights.address,
      work: work.address,
    };
    [this.tiles, this.pairs] = [slab.ints(numbers), slab.ints(pairs)];
    this.staging = slab.isPlain ? undefined : slab.doubles(n * n);
  }

  /** Fᵀ, for the same entries and coefficients. */
  static transposed(n: number, entries: readonly Entry[], coefficientCount: number): SparseTransition {
    const turned = entries.map(({ row, column, source }) => ({ row: column, column: row, source }));
    return new SparseTransition(n, turned, coefficientCount);
  }

  /** An n × n matrix that `multiply` works on without a copy. `multiply` of any other matrix overwrites it. */
  ownSquare(): Float64Array {
    return this.staging?.values ?? new Float64Array(this.n * this.n);
  }

  /** Takes F's entries from `coefficients`. */
  load(): void {
    const { weights, coefficients } = this.addresses;
    this.slab.kernels.loadTransition(weights, coefficients, this.pairs, this.diagonalCount, this.entryCount);
  }

  /** Replaces the n × n matrix a by F·a. */
  multiply(a: Float64Array): void {
    const { staging, tiles, rows, n } = this;
    const { weights, work } = this.addresses;
    const isForeign = staging !== undefined && staging.values !== a;
    if (isForeign) staging.values.set(a);
    this.slab.kernels.applyTransition(tiles, weights, rows, staging?.address ?? a, n, work);
    if (isForeign) a.set(staging.values);
  }

  /** Replaces `covariance` by F·covariance·Fᵀ + noise. */
  transform(): void {
    const { tiles, rows, n, noiseSize } = this;
    const { weights, covariance, noise, work } = this.addresses;
    this.slab.kernels.transformByTransition(tiles, weights, rows, covariance, n, noise, noiseSize, work);
  }
}
