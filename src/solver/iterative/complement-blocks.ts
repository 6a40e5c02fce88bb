import { checkFactorSize } from "../../linalg/sparse/supernodes.js";
import { filled, startsOf } from "../../linalg/vectors.js";
import { BlockDiagonal } from "./block-diagonal.js";
import { addCellProduct } from "./columns.js";
import type { Operator } from "../linear/conjugate-gradients.js";
import type { ImplicitComplement } from "./implicit-complement.js";

/** Forms blocks of a Schur complement: its diagonal alone, or all of it, in which case it can be multiplied by. */
export class ComplementBlocks implements Operator {
  readonly diagonal: BlockDiagonal;
  /** For each kept block, where its row's blocks left of the diagonal lie in `lower`. Empty for the diagonal alone. */
  private readonly offsets: Map<number, number>[] = [];
  private readonly lower: Float64Array;
  /** Eliminated block e is in the block rows `rows[firstRow[e]]` up to `rows[firstRow[e + 1]]`, at the cells `cells`. */
  private readonly firstRow: number[];
  private readonly rows: Int32Array;
  private readonly cells: Int32Array;
  /** The kept blocks that share a row with the eliminated block in hand, and where each one's FᵀE is in `coupling`. */
  private readonly neighbours: number[] = [];
  private readonly slotOf: number[];
  private readonly coupling: Float64Array;
  private readonly weighted: Float64Array;

  constructor(
    private readonly complement: ImplicitComplement,
    private readonly whole: boolean,
  ) {
    const { eliminated, kept } = complement;
    const { rowSizes, firstCell, cellColumns } = kept.matrix.pattern;
    const counts = filled(eliminated.sizes.length, 0);
    for (const block of cellColumns) if (eliminated.numberOf[block] >= 0) counts[eliminated.numberOf[block]]++;
    this.firstRow = startsOf(counts);
    const next = this.firstRow.slice();
    this.rows = new Int32Array(next[counts.length]);
    this.cells = new Int32Array(next[counts.length]);
    for (let row = 0; row < rowSizes.length; row++) {
      for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
        const e = eliminated.numberOf[cellColumns[cell]];
        if (e < 0) continue;
        this.rows[next[e]] = row;
        this.cells[next[e]++] = cell;
      }
    }
    this.slotOf = filled(kept.sizes.length, -1);
    const length = counts.reduce((most, _, e) => Math.max(most, this.findNeighbours(e)), 0);
    this.coupling = new Float64Array(length);
    this.weighted = new Float64Array(length);
    this.diagonal = new BlockDiagonal(kept.sizes);
    this.lower = new Float64Array(whole ? this.placeLower() : 0);
  }

  /** Follows the complement's last update. */
  assemble(): void {
    const { kept, eliminated, damping } = this.complement;
    kept.diagonalBlocks(damping, this.diagonal);
    if (this.whole) this.startLower();
    for (let e = 0; e < eliminated.sizes.length; e++) {
      this.couple(e);
      for (const f of this.neighbours) {
        this.subtract(e, f, f, this.diagonal.data, this.diagonal.offsets[f]);
        if (!this.whole) continue;
        for (const g of this.neighbours) if (g < f) this.subtract(e, f, g, this.lower, this.offsets[f].get(g)!);
      }
    }
  }

  multiply(x: Float64Array, out: Float64Array): void {
    const { starts } = this.complement.kept;
    const { lower } = this;
    this.diagonal.multiply(x, out);
    this.offsets.forEach((row, f) =>
      row.forEach((at, g) => {
        for (let i = starts[f]; i < starts[f + 1]; i++) {
          let sum = 0;
          for (let j = starts[g]; j < starts[g + 1]; j++, at++) {
            sum += lower[at] * x[j];
            out[j] += lower[at] * x[i];
          }
          out[i] += sum;
        }
      }),
    );
  }

  /** Fills `neighbours` and `slotOf`, and returns the room that they need. */
  private findNeighbours(e: number): number {
    const { eliminated, kept } = this.complement;
    const { firstCell, cellColumns } = kept.matrix.pattern;
    while (this.neighbours.length > 0) this.slotOf[this.neighbours.pop()!] = -1;
    let length = 0;
    for (let k = this.firstRow[e]; k < this.firstRow[e + 1]; k++) {
      for (let cell = firstCell[this.rows[k]]; cell < firstCell[this.rows[k] + 1]; cell++) {
        const f = kept.numberOf[cellColumns[cell]];
        if (f < 0 || this.slotOf[f] >= 0) continue;
        this.neighbours.push(f);
        this.slotOf[f] = length;
        length += kept.sizes[f] * eliminated.sizes[e];
      }
    }
    return length;
  }

  /** Calls `visit` for each pair of cells in a row of F, with their blocks f > g. */
  private forEachPair(visit: (f: number, g: number, a: number, b: number, height: number) => void): void {
    const { numberOf, matrix } = this.complement.kept;
    const { rowSizes, firstCell, cellColumns } = matrix.pattern;
    rowSizes.forEach((height, row) => {
      for (let a = firstCell[row]; a < firstCell[row + 1]; a++) {
        for (let b = firstCell[row]; b < firstCell[row + 1]; b++) {
          const f = numberOf[cellColumns[a]];
          const g = numberOf[cellColumns[b]];
          if (g >= 0 && g < f) visit(f, g, a, b, height);
        }
      }
    });
  }

  /** Fills `offsets`, and returns the size of `lower`. */
  private placeLower(): number {
    const { kept, eliminated } = this.complement;
    let size = 0;
    const place = (f: number, g: number): void => {
      if (this.offsets[f].has(g)) return;
      this.offsets[f].set(g, size);
      checkFactorSize((size += kept.sizes[f] * kept.sizes[g]));
    };
    kept.sizes.forEach(() => this.offsets.push(new Map()));
    this.forEachPair(place);
    for (let e = 0; e < eliminated.sizes.length; e++) {
      this.findNeighbours(e);
      for (const f of this.neighbours) for (const g of this.neighbours) if (g < f) place(f, g);
    }
    return size;
  }

  /** lower = that part of FᵀF. */
  private startLower(): void {
    const { sizes, matrix } = this.complement.kept;
    const { cellOffsets, arena } = matrix;
    this.lower.fill(0);
    this.forEachPair((f, g, a, b, height) => {
      const to = this.offsets[f].get(g)!;
      addCellProduct(arena.data, cellOffsets[a], sizes[f], cellOffsets[b], sizes[g], height, this.lower, to);
    });
  }

  /** coupling = FᵀE and weighted = FᵀE·C⁻¹, for one eliminated block and all its neighbours. */
  private couple(e: number): void {
    const { eliminated, kept, inverse } = this.complement;
    const { cellOffsets, pattern, arena } = kept.matrix;
    const { coupling, weighted } = this;
    const data = arena.data;
    const width = eliminated.sizes[e];
    const length = this.findNeighbours(e);
    coupling.fill(0, 0, length);
    for (let k = this.firstRow[e]; k < this.firstRow[e + 1]; k++) {
      const row = this.rows[k];
      const own = cellOffsets[this.cells[k]];
      for (let cell = pattern.firstCell[row]; cell < pattern.firstCell[row + 1]; cell++) {
        const f = kept.numberOf[pattern.cellColumns[cell]];
        if (f < 0) continue;
        addCellProduct(
          data,
          cellOffsets[cell],
          kept.sizes[f],
          own,
          width,
          pattern.rowSizes[row],
          coupling,
          this.slotOf[f],
        );
      }
    }
    for (let first = 0; first < length; first += width) {
      for (let j = 0, at = inverse.offsets[e]; j < width; j++) {
        let sum = 0;
        for (let k = 0; k < width; k++) sum += coupling[first + k] * inverse.data[at++];
        weighted[first + j] = sum;
      }
    }
  }

  /** Takes the share of eliminated block e from the block (f, g) of S at `to`. */
  private subtract(e: number, f: number, g: number, out: Float64Array, to: number): void {
    const { coupling, weighted, slotOf } = this;
    const { sizes } = this.complement.kept;
    const width = this.complement.eliminated.sizes[e];
    const end = slotOf[g] + sizes[g] * width;
    for (let i = 0, first = slotOf[f]; i < sizes[f]; i++, first += width) {
      if (width === 3) {
        // Points: a loop this short would cost more than its work.
        const x = weighted[first];
        const y = weighted[first + 1];
        const z = weighted[first + 2];
        for (let at = slotOf[g]; at < end; at += 3)
          out[to++] -= x * coupling[at] + y * coupling[at + 1] + z * coupling[at + 2];
        continue;
      }
      for (let at = slotOf[g]; at < end; to++) {
        for (let k = 0; k < width; k++) out[to] -= weighted[first + k] * coupling[at++];
      }
    }
  }
}
