import type { GroupKernel } from "../lie/kernel.js";
import { type Vector, multiply, multiplyVector } from "../linalg/dense.js";

/** The coordinates in which a covariance is left as it is while its mean moves, or "reset" to transform it. */
export type ResetRule = "left-invariant" | "right-invariant" | "reset";

/**
 * Steps along a group's exponential, which is the same curve for both errors, measured in `world-axes` as the models
 * measure them. It reads and writes only the group's share at the start of each array. T is the kernel's
 * `worldAxesFromLeftInvariant`.
 */
export class GroupChart {
  private readonly size: number;
  /** The last step in `world-axes`, as the left-invariant ξ, and as Exp(ξ). */
  private readonly delta: Float64Array;
  private readonly tangent: Float64Array;
  private readonly step: Float64Array;
  private readonly axes: Float64Array;
  private readonly factor: Float64Array;
  private readonly product: Float64Array;

  constructor(private readonly kernel: GroupKernel) {
    const size = (this.size = kernel.tangentSize);
    [this.delta, this.tangent] = [new Float64Array(size), new Float64Array(size)];
    this.step = new Float64Array(kernel.ambientSize);
    [this.axes, this.factor, this.product] = Array.from({ length: 3 }, () => new Float64Array(size * size));
  }

  /** out = x·Exp(T(x)⁻¹·delta). `out` may be `x`. */
  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void {
    const { kernel, size, tangent, step, axes } = this;
    for (let i = 0; i < size; i++) this.delta[i] = delta[i];
    kernel.leftInvariantFromWorldAxes(x, axes);
    multiplyVector(axes, size, 0, size, 0, size, this.delta, tangent);
    kernel.exp(tangent, step);
    kernel.compose(x, step, out);
  }

  /** out = the delta with which `plus` takes x to y. */
  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    const { size, tangent, axes, delta } = this;
    this.findStep(x, y);
    this.kernel.worldAxesFromLeftInvariant(x, axes);
    multiplyVector(axes, size, 0, size, 0, size, tangent, delta);
    for (let i = 0; i < size; i++) out[i] = delta[i];
  }

  /** out = the map from errors before the last `plus`, which gave y, to errors after it. For "reset", its Jacobian. */
  findResetJacobian(y: Float64Array, rule: ResetRule, out: Float64Array): void {
    const { kernel, size, tangent, step, axes, factor, product } = this;
    if (rule === "reset") {
      for (let i = 0; i < size; i++) tangent[i] = -tangent[i];
      kernel.leftJacobian(tangent, factor);
    } else if (rule === "right-invariant") {
      kernel.inverse(step, step);
      kernel.adjoint(step, factor);
    }
    if (rule === "left-invariant") product.set(axes);
    else multiply(factor, axes, product, size, size, size);
    this.turnToWorldAxes(y, out);
  }

  /** out = ∂(y ⊟ x)/∂y = T(x)·Jᵣ⁻¹(ξ)·T(y)⁻¹ with ξ = Log(x⁻¹·y), or its inverse. Jᵣ(ξ) is Jₗ(−ξ). */
  findMinusJacobian(y: Float64Array, x: Float64Array, inverse: boolean, out: Float64Array): void {
    const { kernel, size, tangent, axes, factor, product } = this;
    this.findStep(y, x);
    if (inverse) kernel.leftJacobian(tangent, factor);
    else kernel.leftJacobianInverse(tangent, factor);
    kernel.leftInvariantFromWorldAxes(inverse ? x : y, axes);
    multiply(factor, axes, product, size, size, size);
    this.turnToWorldAxes(inverse ? y : x, out);
  }

  /** tangent = Log(from⁻¹·to). */
  private findStep(from: ArrayLike<number>, to: ArrayLike<number>): void {
    const { kernel, step } = this;
    kernel.inverse(from, step);
    kernel.compose(step, to, step);
    kernel.log(step, this.tangent);
  }

  /** out = T(at)·product. */
  private turnToWorldAxes(at: Float64Array, out: Float64Array): void {
    const { size, axes } = this;
    this.kernel.worldAxesFromLeftInvariant(at, axes);
    multiply(axes, this.product, out, size, size, size);
  }
}
