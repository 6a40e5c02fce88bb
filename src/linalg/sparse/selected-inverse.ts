import { NO_INTS } from "../kernels/memory.js";
import { invertTriangle } from "../kernels/panel.js";
import { addProduct } from "../kernels/product.js";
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
  const data = new Float64Array(panel + 2 * nodes.maxHeight ** 2);
  const local = new Int32Array(nodes.maxHeight);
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
    invertTriangle(data, panel, width, triangle);
    gatherLater(nodes, s, data, later, local);
    addProduct(data, 1, u, rest, NO_INTS, triangle, panel + width * width, width, width, rest, width);
    addProduct(data, -1, cross, rest, NO_INTS, u, later, rest, width, rest, rest);
    addProduct(data, 1, own, width, NO_INTS, triangle, triangle, width, width, width, width);
    addProduct(data, -1, own, width, NO_INTS, u, cross, rest, width, width, rest);
    for (let i = 0; i < rest; i++) {
      for (let j = 0; j < width; j++) data[own + (width + i) * width + j] = data[cross + j * rest + i];
    }
  }
  return data;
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
