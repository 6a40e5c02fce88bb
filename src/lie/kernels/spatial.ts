// SE_K(3), and SO(3) as K = 0.
//   storage  quaternion (w, x, y, z), then each column
//   matrix   [R x₁ … x_K; 0 I]
//   tangent  φ, then ρ₁ … ρ_K;  Exp gives R = Γ₀(φ), x_k = Γ₁(φ)·ρ_k
import type { Vector } from "../../linalg/plain.js";
import type { Block, GroupKernel } from "../kernel.js";
import {
  quaternionConjugate,
  quaternionExp,
  quaternionLog,
  quaternionProduct,
  quaternionToMatrix,
  rotateVector,
} from "../quaternion.js";
import { addCross3, apply3, layOutBlocks, multiply3, setBlock3, setDiagonalBlocks3 } from "./blocks.js";
import { gamma1, gamma1Inverse, gammaDerivative } from "./gamma.js";

const diagonal = /* @__PURE__ */ new Float64Array(9);
const diagonalInverse = /* @__PURE__ */ new Float64Array(9);
const coupling = /* @__PURE__ */ new Float64Array(9);
const product = /* @__PURE__ */ new Float64Array(9);
const column = /* @__PURE__ */ new Float64Array(3);
const conjugate = /* @__PURE__ */ new Float64Array(4);

/** out = the left Jacobian's block from φ to the column at tangent[from…]: ∂(Γ₁ρ)/∂φ + (Γ₁ρ)^·Γ₁. */
export function columnCoupling(tangent: ArrayLike<number>, from: number, gamma: Float64Array, out: Float64Array): void {
  gammaDerivative(1, tangent, from, out);
  apply3(gamma, tangent, from, column, 0);
  addCross3(column, 0, gamma, out, 0, 3);
}

export class SpatialKernel implements GroupKernel {
  readonly ambientSize: number;
  readonly tangentSize: number;
  readonly blocks: readonly Block[];

  constructor(columnCount: number) {
    this.ambientSize = 4 + 3 * columnCount;
    this.tangentSize = 3 + 3 * columnCount;
    this.blocks = layOutBlocks("rotation3", new Array<number>(columnCount).fill(3));
  }

  identity(out: Vector): void {
    out[0] = 1;
    for (let i = 1; i < this.ambientSize; i++) out[i] = 0;
  }

  exp(tangent: ArrayLike<number>, out: Vector): void {
    if (this.tangentSize > 3) gamma1(tangent, diagonal);
    for (let at = 3; at < this.tangentSize; at += 3) apply3(diagonal, tangent, at, out, at + 1);
    quaternionExp(tangent, out);
  }

  log(x: ArrayLike<number>, out: Vector): void {
    quaternionLog(x, out);
    if (this.tangentSize > 3) gamma1Inverse(out, diagonalInverse);
    for (let at = 3; at < this.tangentSize; at += 3) apply3(diagonalInverse, x, at + 1, out, at);
  }

  compose(a: ArrayLike<number>, b: ArrayLike<number>, out: Vector): void {
    for (let at = 4; at < this.ambientSize; at += 3) {
      const x = a[at];
      const y = a[at + 1];
      const z = a[at + 2];
      rotateVector(a, b, out, at, at);
      out[at] += x;
      out[at + 1] += y;
      out[at + 2] += z;
    }
    quaternionProduct(a, b, out);
  }

  inverse(x: ArrayLike<number>, out: Vector): void {
    quaternionConjugate(x, out);
    for (let at = 4; at < this.ambientSize; at += 3) rotateVector(out, x, out, at, at);
    for (let i = 4; i < this.ambientSize; i++) out[i] = -out[i];
  }

  adjoint(x: ArrayLike<number>, out: Float64Array): void {
    const n = this.tangentSize;
    quaternionToMatrix(x, diagonal);
    setDiagonalBlocks3(diagonal, out, n);
    for (let at = 3; at < n; at += 3) addCross3(x, at + 1, diagonal, out, at * n, n);
  }

  leftJacobian(tangent: ArrayLike<number>, out: Float64Array): void {
    const n = this.tangentSize;
    gamma1(tangent, diagonal);
    setDiagonalBlocks3(diagonal, out, n);
    for (let at = 3; at < n; at += 3) {
      columnCoupling(tangent, at, diagonal, coupling);
      setBlock3(coupling, out, n, at, 0);
    }
  }

  leftJacobianInverse(tangent: ArrayLike<number>, out: Float64Array): void {
    const n = this.tangentSize;
    gamma1Inverse(tangent, diagonalInverse);
    setDiagonalBlocks3(diagonalInverse, out, n);
    if (n > 3) gamma1(tangent, diagonal);
    for (let at = 3; at < n; at += 3) {
      columnCoupling(tangent, at, diagonal, coupling);
      multiply3(coupling, diagonalInverse, product);
      multiply3(diagonalInverse, product, product);
      setBlock3(product, out, n, at, 0, -1);
    }
  }

  worldAxesFromLeftInvariant(x: ArrayLike<number>, out: Float64Array): void {
    quaternionToMatrix(x, diagonal);
    setDiagonalBlocks3(diagonal, out, this.tangentSize);
  }

  leftInvariantFromWorldAxes(x: ArrayLike<number>, out: Float64Array): void {
    quaternionConjugate(x, conjugate);
    this.worldAxesFromLeftInvariant(conjugate, out);
  }
}
