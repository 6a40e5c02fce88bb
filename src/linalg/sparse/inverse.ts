import { invertFromRoot } from "../symmetric.js";
import { filled } from "../vectors.js";
import type { NormalCholesky } from "./cholesky.js";
import { selectedInverse } from "./selected-inverse.js";

/**
 * Reads square parts Eᵀ·Σ·E of Σ = (L·Lᵀ)⁻¹, where E picks columns.
 *
 * Forward substitution on E visits only the supernodes above the picked columns. At any point of it,
 * Eᵀ·Σ·E = YᵀY + Fᵀ·Σ·F, with Y the rows solved so far and F the front of rows still open. Alone it runs to the root.
 * Once reads have cost as much as the selected inverse would, that is computed, and a read stops as soon as its
 * front lies within one panel. So one read is cheap, and a read for every state of a chain takes linear time in all.
 */
export class InverseReader {
  private selected: Float64Array | undefined;
  private generation = -1;
  private spent = 0;
  private readonly selectedCost: number = 0;
  /** The open rows, and for each row of L its numbers if it is open. Closed rows' arrays are used again. */
  private open: number[] = [];
  private readonly front: (number[] | undefined)[];
  private readonly pool: number[][] = [];

  constructor(private readonly cholesky: NormalCholesky) {
    const nodes = cholesky.supernodes;
    this.front = filled(nodes.size, 0).map(() => undefined);
    for (let s = 0; s < nodes.count; s++) this.selectedCost += (nodes.width(s) * nodes.height(s) ** 2) / 2;
  }

  /** Writes Σ on the given columns of J, row-major. A column of −1 gives zeros. */
  read(columns: readonly number[], out: Float64Array): void {
    const { supernodes: nodes, permutation, generation } = this.cholesky;
    if (this.generation !== generation) [this.generation, this.selected, this.spent] = [generation, undefined, 0];
    if (this.spent > this.selectedCost) this.selected ??= selectedInverse(this.cholesky);
    const n = columns.length;
    if (columns.every((column, j) => permutation[column] === nodes.size - n + j) && this.readLast(n, out)) return;
    out.fill(0, 0, n * n);
    for (let j = 0; j < n; j++) if (columns[j] >= 0) this.openRow(permutation[columns[j]], n)[j] = 1;
    while (this.open.length > 0) {
      const s = nodes.supernodeOf[this.open.reduce((a, b) => Math.min(a, b))];
      if (this.selected && this.open.every((row) => nodes.findRow(s, row) >= 0)) this.finish(this.selected, n, out);
      else this.substitute(s, n, out);
    }
    for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) out[j * n + i] = out[i * n + j];
  }

  /** Σ on the last n columns of L, as for the newest state of a chain. False unless they are in one panel. */
  private readLast(n: number, out: Float64Array): boolean {
    const { supernodes: nodes, matrix, start } = this.cholesky;
    const width = n > 0 ? nodes.width(nodes.count - 1) : -1;
    if (n > width) return false;
    const { data } = matrix.arena;
    const corner = start + nodes.panelStart[nodes.count - 1] + (width - n) * (width + 1);
    for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) out[i * n + j] = data[corner + i * width + j];
    invertFromRoot(out, n);
    return true;
  }

  private blank(n: number): number[] {
    const values = this.pool.pop() ?? [];
    for (let j = 0; j < n; j++) values[j] = 0;
    return values;
  }

  private openRow(row: number, n: number): number[] {
    const known = this.front[row];
    if (known) return known;
    this.open.push(row);
    return (this.front[row] = this.blank(n));
  }

  /** Closes the open rows before `end`. */
  private close(end: number): void {
    for (const row of this.open) {
      if (row >= end) continue;
      this.pool.push(this.front[row]!);
      this.front[row] = undefined;
    }
    this.open = this.open.filter((row) => row >= end);
  }

  /** Solves the rows of supernode s, adds their YᵀY, and passes them on to the rows below. */
  private substitute(s: number, n: number, out: Float64Array): void {
    const { supernodes: nodes, matrix, start } = this.cholesky;
    const data = matrix.arena.data;
    const width = nodes.width(s);
    const height = nodes.height(s);
    const first = nodes.firstColumn[s];
    let skipped = 0;
    while (this.front[first + skipped] === undefined) skipped++;
    for (let i = skipped; i < height; i++) {
      const values = this.openRow(nodes.rows[nodes.firstRow[s] + i], n);
      const row = start + nodes.panelStart[s] + i * width;
      for (let k = skipped; k < i && k < width; k++) addMultiple(values, -data[row + k], this.front[first + k]!, n);
      if (i >= width) continue;
      for (let j = 0; j < n; j++) values[j] /= data[row + i];
      addOuterProduct(out, values, values, n);
    }
    this.spent += (width - skipped) * (height + n) * n;
    this.close(first + width);
  }

  /** Adds Fᵀ·Σ·F for a front within one panel. */
  private finish(selected: Float64Array, n: number, out: Float64Array): void {
    const nodes = this.cholesky.supernodes;
    const open = this.open.sort((a, b) => a - b);
    const products = open.map(() => this.blank(n));
    for (let j = 0; j < open.length; j++) {
      const stride = nodes.width(nodes.supernodeOf[open[j]]);
      for (let i = j, at = 0; i < open.length; i++) {
        at = i > j && open[i] === open[i - 1] + 1 ? at + stride : nodes.offsetOf(open[i], open[j]);
        addMultiple(products[i], selected[at], this.front[open[j]]!, n);
        if (i > j) addMultiple(products[j], selected[at], this.front[open[i]]!, n);
      }
      addOuterProduct(out, this.front[open[j]]!, products[j], n);
      this.pool.push(products[j]);
    }
    this.close(Infinity);
  }
}

function addMultiple(target: number[], factor: number, source: number[], n: number): void {
  if (factor !== 0) for (let j = 0; j < n; j++) target[j] += factor * source[j];
}

/** Adds the lower triangle of a·bᵀ. */
function addOuterProduct(out: Float64Array, a: number[], b: number[], n: number): void {
  for (let i = 0; i < n; i++) {
    const factor = a[i];
    if (factor !== 0) for (let j = 0; j <= i; j++) out[i * n + j] += factor * b[j];
  }
}
