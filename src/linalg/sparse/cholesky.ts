import { NO_INTS } from "../kernels/memory.js";
import { factorPanel, solvePanel, solvePanelTransposed } from "../kernels/panel.js";
import { addProduct } from "../kernels/product.js";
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
  private readonly diagonal: number;
  private readonly vector: number;
  /** For each pair of cells in a row of J: the two cells, and the offset and stride of their product in L. */
  private readonly products: Int32Array;
  private readonly localRow: Int32Array;
  private readonly map: Int32Array;

  constructor(
    readonly matrix: BlockMatrix,
    elimination: Elimination,
  ) {
    const nodes = (this.supernodes = new Supernodes(matrix.pattern.columnSizes, elimination));
    this.start = matrix.arena.reserve(nodes.panelStart[nodes.count]);
    this.diagonal = matrix.arena.reserve(nodes.size);
    this.vector = matrix.arena.reserve(nodes.size);
    this.localRow = new Int32Array(nodes.size);
    this.map = new Int32Array(nodes.maxHeight);
    this.permutation = new Int32Array(nodes.size);
    matrix.pattern.columnSizes.forEach((size, block) => {
      for (let j = 0; j < size; j++) this.permutation[matrix.columnStarts[block] + j] = nodes.columnOfBlock[block] + j;
    });
    this.products = this.planProducts();
  }

  /** False if the numbers overflow. A singular matrix does not fail: see `smallestPivot`. */
  factor(damping?: Float64Array): boolean {
    const { supernodes: nodes, localRow, map, start } = this;
    const { rows, firstRow, firstColumn, panelStart } = nodes;
    const data = this.matrix.arena.data;
    this.generation++;
    this.assemble(data);
    for (let j = 0; j < nodes.size; j++) data[this.diagonal + this.permutation[j]] = damping ? damping[j] : 0;
    let smallest = 1;
    for (let s = 0; s < nodes.count; s++) {
      const panel = start + panelStart[s];
      const width = nodes.width(s);
      const height = nodes.height(s);
      const diagonal = this.diagonal + firstColumn[s];
      for (let j = 0; j < width; j++) data[diagonal + j] = data[panel + j * width + j] += data[diagonal + j];
      const updates = nodes.updates[s];
      if (updates.length > 0) for (let i = 0; i < height; i++) localRow[rows[firstRow[s] + i]] = i;
      for (let u = 0; u < updates.length; u += 3) {
        const source = updates[u];
        const from = updates[u + 1];
        const depth = nodes.width(source);
        const count = nodes.height(source) - from;
        for (let i = 0, at = firstRow[source] + from; i < count; i++) map[i] = localRow[rows[at++]];
        const part = start + panelStart[source] + from * depth;
        addProduct(data, -1, panel, width, map, part, part, depth, count, updates[u + 2] - from, depth);
      }
      smallest = Math.min(smallest, factorPanel(data, panel, height, width, diagonal));
    }
    this.smallestPivot = smallest;
    return smallest >= 0;
  }

  /** x ← (JᵀJ + diag(damping))⁻¹·x. */
  solve(x: Float64Array): void {
    this.solveLower(x);
    this.solveUpper(x);
  }

  /** x ← Pᵀ·L⁻¹·P·x. */
  solveLower(x: Float64Array): void {
    const nodes = this.supernodes;
    const data = this.load(x);
    for (let s = 0; s < nodes.count; s++) {
      const panel = this.start + nodes.panelStart[s];
      solvePanel(data, panel, nodes.height(s), nodes.width(s), this.vector, nodes.rows, nodes.firstRow[s]);
    }
    this.store(data, x);
  }

  /** x ← Pᵀ·L⁻ᵀ·P·x. */
  solveUpper(x: Float64Array): void {
    const nodes = this.supernodes;
    const data = this.load(x);
    for (let s = nodes.count - 1; s >= 0; s--) {
      const panel = this.start + nodes.panelStart[s];
      solvePanelTransposed(data, panel, nodes.height(s), nodes.width(s), this.vector, nodes.rows, nodes.firstRow[s]);
    }
    this.store(data, x);
  }

  private load(x: Float64Array): Float64Array {
    const data = this.matrix.arena.data;
    for (let j = 0; j < x.length; j++) data[this.vector + this.permutation[j]] = x[j];
    return data;
  }

  private store(data: Float64Array, x: Float64Array): void {
    for (let j = 0; j < x.length; j++) x[j] = data[this.vector + this.permutation[j]];
  }

  private planProducts(): Int32Array {
    const { firstCell, cellColumns } = this.matrix.pattern;
    const nodes = this.supernodes;
    let pairs = 0;
    for (let row = 1; row < firstCell.length; row++) {
      const cells = firstCell[row] - firstCell[row - 1];
      pairs += (cells * (cells + 1)) / 2;
    }
    const plan = new Int32Array(4 * pairs);
    for (let row = 0, at = 0; row + 1 < firstCell.length; row++) {
      for (let a = firstCell[row]; a < firstCell[row + 1]; a++) {
        for (let b = firstCell[row]; b < firstCell[row + 1]; b++) {
          const top = nodes.columnOfBlock[cellColumns[a]];
          const left = nodes.columnOfBlock[cellColumns[b]];
          if (top < left) continue;
          plan[at++] = a;
          plan[at++] = b;
          plan[at++] = this.start + nodes.offsetOf(top, left);
          plan[at++] = nodes.width(nodes.supernodeOf[left]);
        }
      }
    }
    return plan;
  }

  /** Writes the lower triangle of JᵀJ into the panels. */
  private assemble(data: Float64Array): void {
    const { products, supernodes } = this;
    const { cellOffsets, pattern } = this.matrix;
    const { rowSizes, columnSizes, firstCell, cellColumns } = pattern;
    data.fill(0, this.start, this.start + supernodes.panelStart[supernodes.count]);
    for (let at = 0, row = 0; at < products.length; at += 4) {
      const a = products[at];
      const b = products[at + 1];
      while (a >= firstCell[row + 1]) row++;
      const k = rowSizes[row];
      const m = columnSizes[cellColumns[a]];
      const n = columnSizes[cellColumns[b]];
      addProduct(data, 1, products[at + 2], products[at + 3], NO_INTS, cellOffsets[a], cellOffsets[b], k, m, n, k);
    }
  }
}
