import { scratchSpace } from "../wasm/space.js";
import type { NormalCholesky } from "./cholesky.js";
import type { Supernodes } from "./supernodes.js";

/**
 * The entries of Σ = (L·Lᵀ)⁻¹ on the pattern of L, laid out like L, for about twice the work of factoring
 * (Takahashi's recurrence). For a supernode with triangle D and rows B below it, and U = D⁻ᵀ·Bᵀ:
 * Σ₁₂ = −U·Σ₂₂ and Σ₁₁ = D⁻ᵀ·D⁻¹ − U·Σ₁₂ᵀ, where Σ₂₂ lies in later supernodes.
 */
export function selectedInverse(cholesky: NormalCholesky): Float64Array {
  const nodes = cholesky.supernodes;
  const factor = cholesky.matrix.arena.data;
  const panel = nodes.panelStart[nodes.count];
  let maxHeight = 0;
  for (let s = 0; s < nodes.count; s++) maxHeight = Math.max(maxHeight, nodes.height(s));
  const { data, base, kernels } = scratchSpace(panel + 2 * maxHeight ** 2);
  data.fill(0, 0, panel);
  /** C (m × n) += sign·A·Bᵀ, where both have k columns. */
  const addProduct = (sign: number, c: number, a: number, b: number, m: number, n: number, k: number): void =>
    kernels.addStridedProduct(base, sign, c, m, n, k, a === b, a, k, 1, b, k, 1);
  const local = new Int32Array(maxHeight);
  for (let s = nodes.count - 1; s >= 0; s--) {
    const width = nodes.width(s);
    const rest = nodes.height(s) - width;
    const own = nodes.panelStart[s];
    const triangle = panel + (width + rest) * width;
    const u = triangle + width * width;
    const cross = u + width * rest;
    const later = cross + width * rest;
    for (let i = panel, from = cholesky.start + own; i < triangle; i++) data[i] = factor[from++];
    data.fill(0, u, later);
    kernels.invertTriangle(base, panel, width, triangle);
    gatherLater(nodes, s, data, later, local);
    addProduct(1, u, triangle, panel + width * width, width, rest, width);
    addProduct(-1, cross, u, later, width, rest, rest);
    addProduct(1, own, triangle, triangle, width, width, width);
    addProduct(-1, own, u, cross, width, width, rest);
    for (let i = 0; i < rest; i++) {
      for (let j = 0; j < width; j++) data[own + (width + i) * width + j] = data[cross + j * rest + i];
    }
  }
  return data.slice(0, panel);
}

/** Writes Σ on the rows below supernode s as a full square at `out`. */
function gatherLater(nodes: Supernodes, s: number, data: Float64Array, out: number, local: Int32Array): void {
  const { rows } = nodes;
  const first = nodes.firstRow[s] + nodes.width(s);
  const count = nodes.firstRow[s + 1] - first;
  for (let j = 0, owner = -1; j < count; j++) {
    if (nodes.supernodeOf[rows[first + j]] !== owner) {
      owner = nodes.supernodeOf[rows[first + j]];
      for (let i = j; i < count; i++) {
        const follows = i > j && rows[first + i] === rows[first + i - 1] + 1;
        local[i] = follows ? local[i - 1] + 1 : nodes.findRow(owner, rows[first + i]);
      }
    }
    const column = nodes.panelStart[owner] + local[j];
    const stride = nodes.width(owner);
    for (let i = j; i < count; i++)
      data[out + i * count + j] = data[out + j * count + i] = data[column + local[i] * stride];
  }
}
