import { multiply, setIdentity } from "../../linalg/plain.js";
import type { ErrorConvention, GroupKernel } from "../kernel.js";

/** Maps between the coordinates of a small error at an element. It allocates when it is made, and not after. */
export class ErrorConversion {
  private readonly inverse: Float64Array;
  private readonly intoLeft: Float64Array;
  private readonly outOfLeft: Float64Array;

  constructor(private readonly kernel: GroupKernel) {
    this.inverse = new Float64Array(kernel.ambientSize);
    this.intoLeft = new Float64Array(kernel.tangentSize ** 2);
    this.outOfLeft = new Float64Array(kernel.tangentSize ** 2);
  }

  /**
   * out = T, with (error in `to`) = T·(error in `from`) at x. The way leads through the left-invariant error:
   * the right-invariant one grows with the distance from the origin, and would cost digits.
   */
  matrix(x: ArrayLike<number>, from: ErrorConvention, to: ErrorConvention, out: Float64Array): void {
    const n = this.kernel.tangentSize;
    if (from === to) return setIdentity(out, n);
    if (from === "left-invariant") return this.fromLeftInvariant(x, to, out);
    if (to === "left-invariant") return this.toLeftInvariant(x, from, out);
    this.toLeftInvariant(x, from, this.intoLeft);
    this.fromLeftInvariant(x, to, this.outOfLeft);
    multiply(this.outOfLeft, this.intoLeft, out, n, n, n);
  }

  private fromLeftInvariant(x: ArrayLike<number>, to: ErrorConvention, out: Float64Array): void {
    if (to === "world-axes") this.kernel.worldAxesFromLeftInvariant(x, out);
    else this.kernel.adjoint(x, out);
  }

  private toLeftInvariant(x: ArrayLike<number>, from: ErrorConvention, out: Float64Array): void {
    if (from === "world-axes") return this.kernel.leftInvariantFromWorldAxes(x, out);
    this.kernel.inverse(x, this.inverse);
    this.kernel.adjoint(this.inverse, out);
  }
}

/** A new matrix T, with (error in `to`) = T·(error in `from`) at x. */
export function conversionMatrix(
  kernel: GroupKernel,
  x: ArrayLike<number>,
  from: ErrorConvention,
  to: ErrorConvention,
): Float64Array {
  const out = new Float64Array(kernel.tangentSize ** 2);
  new ErrorConversion(kernel).matrix(x, from, to, out);
  return out;
}
