import type { Ints } from "../kernels/memory.js";
import type { Space } from "../wasm/space.js";
import type { BlockMatrix } from "./block-matrix.js";
import type { Elimination } from "./elimination.js";
import { Supernodes } from "./supernodes.js";

/**
 * Supernodal Cholesky factorization L·Lᵀ = P·(JᵀJ + diag(damping))·Pᵀ, in the arena of J. The constructor does all
 * the analysis; nothing after it allocates.
 */
export class NormalCholesky {
  readonly supernodes: Supernodes;
  /** The arena offset of the first panel. */
  readonly start: number;
  /** The column of L for each column of J. */
  readonly permutation: Int32Array;
  /** The smallest pivot over its diagonal entry in the last factorization; 0 if a free direction was pinned. */
  smallestPivot = NaN;
  /** Counts factorizations, so that a reader can tell when the factor has been overwritten. */
  generation = 0;
  // Offsets in the arena: two vectors, the supernodes' tables, and the other arrays of integers.
  private readonly diagonal: number;
  private readonly vector: number;
  private readonly tables: number[];
  private readonly at: Record<"supernodeOf" | "targets" | "permutation" | "lists" | "localRow" | "map", number>;

  constructor(
    readonly matrix: BlockMatrix,
    elimination: Elimination,
  ) {
    const { arena } = matrix;
    const { columnSizes } = matrix.pattern;
    const nodes = (this.supernodes = new Supernodes(columnSizes, elimination));
    this.start = arena.reserve(nodes.panelStart[nodes.count]);
    this.diagonal = arena.reserve(nodes.size);
    this.vector = arena.reserve(nodes.size);
    this.tables = [nodes.firstColumn, nodes.firstRow, nodes.panelStart, nodes.rows].map((table) =>
      arena.storeInts(table),
    );
    const at = (this.at = {
      supernodeOf: arena.storeInts(nodes.supernodeOf),
      targets: arena.reserveInts(2 * matrix.pairs),
      permutation: arena.reserveInts(nodes.size),
      lists: arena.reserveInts(3 * nodes.count),
      localRow: arena.reserveInts(nodes.size),
      map: arena.reserveInts(nodes.size),
    });
    const columnOfBlock = arena.storeInts(nodes.columnOfBlock);
    const { space } = arena;
    const [rows, , ...pattern] = matrix.patternIn(space);
    space.kernels.planProducts(
      rows,
      columnSizes.length,
      ...pattern,
      space.intsAt(columnOfBlock),
      ...this.layoutIn(space),
      space.intsAt(at.supernodeOf),
      space.intsAt(at.targets),
      space.intsAt(at.permutation),
    );
    this.permutation = space.ints.slice(at.permutation, at.permutation + nodes.size);
  }

  /** False if the numbers overflow. A singular matrix does not fail: see `smallestPivot`. */
  factor(damping?: Float64Array): boolean {
    const { supernodes: nodes, matrix, start, diagonal, vector, at } = this;
    const { space } = matrix.arena;
    const { kernels, base } = space;
    this.generation++;
    // The diagonal follows the panels.
    space.data.fill(0, start, diagonal + nodes.size);
    kernels.assemble(base, start, matrix.start, ...matrix.patternIn(space), space.intsAt(at.targets));
    if (damping) {
      space.put(damping, vector, nodes.size);
      kernels.scatter(base, diagonal, vector, space.intsAt(at.permutation), nodes.size);
    }
    this.smallestPivot = kernels.factorSupernodes(
      base,
      start,
      diagonal,
      nodes.count,
      ...this.layoutIn(space),
      space.intsAt(at.supernodeOf),
      space.intsAt(at.lists),
      space.intsAt(at.localRow),
      space.intsAt(at.map),
    );
    return this.smallestPivot >= 0;
  }

  /** x ← (JᵀJ + diag(damping))⁻¹·x; or half of that, Pᵀ·L⁻¹·P·x for "lower" and Pᵀ·L⁻ᵀ·P·x for "upper". */
  solve(x: Float64Array, half?: "lower" | "upper"): void {
    const { start, vector, diagonal: work } = this;
    const { count, size } = this.supernodes;
    const { space } = this.matrix.arena;
    const permutation = space.intsAt(this.at.permutation);
    space.put(x, vector, size);
    space.kernels.solveSupernodes(
      space.base,
      start,
      count,
      ...this.layoutIn(space),
      permutation,
      vector,
      work,
      half !== "upper",
      half !== "lower",
    );
    space.take(vector, size, x);
  }

  private layoutIn(space: Space): [firstColumn: Ints, firstRow: Ints, panelStart: Ints, rows: Ints] {
    const { tables } = this;
    return [space.intsAt(tables[0]), space.intsAt(tables[1]), space.intsAt(tables[2]), space.intsAt(tables[3])];
  }
}
