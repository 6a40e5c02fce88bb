// SE_K(2), and SO(2) as K = 0. Vectors are treated as complex numbers, so a 2×2 block [a −b; b a] is a + ib.
//   storage  (cos θ, sin θ), then each column
//   matrix   [R x₁ … x_K; 0 I]
//   tangent  θ, then ρ₁ … ρ_K;  Exp gives x_k = V·ρ_k, with V = (e^(iθ) − 1)/(iθ)
import type { Vector } from "../../linalg/plain.js";
import type { Block, GroupKernel } from "../kernel.js";
import { cosineRemainder2, cotangentRemainder, sinc, sineRemainder3 } from "../series.js";
import { layOutBlocks } from "./blocks.js";

export class PlanarKernel implements GroupKernel {
  readonly ambientSize: number;
  readonly tangentSize: number;
  readonly blocks: readonly Block[];

  constructor(columnCount: number) {
    this.ambientSize = 2 + 2 * columnCount;
    this.tangentSize = 1 + 2 * columnCount;
    this.blocks = layOutBlocks("rotation2", new Array<number>(columnCount).fill(2));
  }

  identity(out: Vector): void {
    out[0] = 1;
    for (let i = 1; i < this.ambientSize; i++) out[i] = 0;
  }

  exp(tangent: ArrayLike<number>, out: Vector): void {
    const theta = tangent[0];
    if (this.tangentSize > 1) {
      this.multiplyColumns(sinc(theta * theta), theta * cosineRemainder2(theta * theta), tangent, 1, out, 2);
    }
    out[0] = Math.cos(theta);
    out[1] = Math.sin(theta);
  }

  log(x: ArrayLike<number>, out: Vector): void {
    const theta = Math.atan2(x[1], x[0]);
    out[0] = theta;
    if (this.tangentSize > 1) {
      this.multiplyColumns(1 - theta * theta * cotangentRemainder(theta * theta), -theta / 2, x, 2, out, 1);
    }
  }

  compose(a: ArrayLike<number>, b: ArrayLike<number>, out: Vector): void {
    const cos = a[0];
    const sin = a[1];
    for (let at = 2; at < this.ambientSize; at += 2) {
      const x = b[at];
      const y = b[at + 1];
      out[at] = a[at] + (cos * x - sin * y);
      out[at + 1] = a[at + 1] + (sin * x + cos * y);
    }
    const re = cos * b[0] - sin * b[1];
    const im = sin * b[0] + cos * b[1];
    // One Newton step keeps the length at 1.
    const scale = 1.5 - 0.5 * (re * re + im * im);
    out[0] = scale * re;
    out[1] = scale * im;
  }

  inverse(x: ArrayLike<number>, out: Vector): void {
    this.multiplyColumns(-x[0], x[1], x, 2, out, 2);
    out[0] = x[0];
    out[1] = -x[1];
  }

  adjoint(x: ArrayLike<number>, out: Float64Array): void {
    this.setDiagonal(x[0], x[1], out);
    this.setFirstColumn(0, -1, x, 2, out);
  }

  leftJacobian(tangent: ArrayLike<number>, out: Float64Array): void {
    const theta = tangent[0];
    const c2 = cosineRemainder2(theta * theta);
    this.setDiagonal(sinc(theta * theta), theta * c2, out);
    // ∂(Vρ)/∂θ − i·Vρ = (θ·c₃ − i·c₂)·ρ
    this.setFirstColumn(theta * sineRemainder3(theta * theta), -c2, tangent, 1, out);
  }

  leftJacobianInverse(tangent: ArrayLike<number>, out: Float64Array): void {
    const theta = tangent[0];
    const remainder = theta * cotangentRemainder(theta * theta);
    this.setDiagonal(1 - theta * remainder, -theta / 2, out);
    this.setFirstColumn(remainder, 0.5, tangent, 1, out);
  }

  worldAxesFromLeftInvariant(x: ArrayLike<number>, out: Float64Array): void {
    this.setDiagonal(x[0], x[1], out);
  }

  leftInvariantFromWorldAxes(x: ArrayLike<number>, out: Float64Array): void {
    this.setDiagonal(x[0], -x[1], out);
  }

  /** Each column of out[to…] = (re + i·im) times that of source[from…]. */
  private multiplyColumns(
    re: number,
    im: number,
    source: ArrayLike<number>,
    from: number,
    out: Vector,
    to: number,
  ): void {
    for (let i = 0; i < this.tangentSize - 1; i += 2) {
      const x = source[from + i];
      const y = source[from + i + 1];
      out[to + i] = re * x - im * y;
      out[to + i + 1] = im * x + re * y;
    }
  }

  /** out = diag(1, re + i·im, re + i·im, …). */
  private setDiagonal(re: number, im: number, out: Float64Array): void {
    const n = this.tangentSize;
    out.fill(0, 0, n * n);
    out[0] = 1;
    for (let row = 1; row < n; row += 2) {
      const at = row * n + row;
      out[at] = out[at + n + 1] = re;
      out[at + 1] = -im;
      out[at + n] = im;
    }
  }

  /** Below its first entry, the first column of `out` = (re + i·im) times each column of source[from…]. */
  private setFirstColumn(re: number, im: number, source: ArrayLike<number>, from: number, out: Float64Array): void {
    const n = this.tangentSize;
    for (let row = 1, at = from; row < n; row += 2, at += 2) {
      out[row * n] = re * source[at] - im * source[at + 1];
      out[row * n + n] = im * source[at] + re * source[at + 1];
    }
  }
}
