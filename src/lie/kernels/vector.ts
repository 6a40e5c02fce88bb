// Rⁿ under addition. Storage and tangent are the vector itself; the matrix is [I x; 0 1].
import { setIdentity, type Vector } from "../../linalg/plain.js";
import type { Block, GroupKernel } from "../kernel.js";
import { copyRange, layOutBlocks } from "./blocks.js";

export class VectorKernel implements GroupKernel {
  readonly ambientSize: number;
  readonly tangentSize: number;
  readonly blocks: readonly Block[];

  constructor(size: number) {
    this.ambientSize = this.tangentSize = size;
    this.blocks = layOutBlocks(undefined, [size]);
  }

  identity(out: Vector): void {
    out.fill(0, 0, this.ambientSize);
  }

  exp(tangent: ArrayLike<number>, out: Vector): void {
    copyRange(tangent, 0, out, 0, this.ambientSize);
  }

  log(x: ArrayLike<number>, out: Vector): void {
    copyRange(x, 0, out, 0, this.ambientSize);
  }

  compose(a: ArrayLike<number>, b: ArrayLike<number>, out: Vector): void {
    for (let i = 0; i < this.ambientSize; i++) out[i] = a[i] + b[i];
  }

  inverse(x: ArrayLike<number>, out: Vector): void {
    for (let i = 0; i < this.ambientSize; i++) out[i] = -x[i];
  }

  // The group is commutative and flat, so each of its matrices is the identity.
  readonly adjoint = (_x: ArrayLike<number>, out: Float64Array): void => setIdentity(out, this.tangentSize);
  readonly leftJacobian = this.adjoint;
  readonly leftJacobianInverse = this.adjoint;
  readonly worldAxesFromLeftInvariant = this.adjoint;
  readonly leftInvariantFromWorldAxes = this.adjoint;
}
