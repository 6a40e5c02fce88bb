import { multiply, transpose, type Vector } from "../../linalg/plain.js";
import type { ErrorConvention, GroupKernel } from "../kernel.js";
import { copyRange } from "../kernels/blocks.js";
import { ErrorConversion } from "../kernels/conversion.js";
import { worldAxesMinus, worldAxesPlus } from "../kernels/world-axes.js";
import type { Manifold } from "../manifold.js";

/** What a manifold needs of a group. */
interface Storage<Value> {
  readonly kernel: GroupKernel;
  toAmbient(value: Value): ArrayLike<number>;
  fromAmbient(x: ArrayLike<number>): Value;
}

interface JacobianWorkspace {
  readonly conversion: ErrorConversion;
  readonly converted: Float64Array;
  readonly tall: Float64Array;
  readonly wide: Float64Array;
}

/** A group that steps in one error convention. */
export class GroupManifold<Value> implements Manifold<Value> {
  readonly ambientSize: number;
  readonly tangentSize: number;
  private readonly step: Float64Array;
  private workspace: JacobianWorkspace | undefined;

  constructor(
    private readonly group: Storage<Value>,
    private readonly error: ErrorConvention,
  ) {
    this.ambientSize = group.kernel.ambientSize;
    this.tangentSize = group.kernel.tangentSize;
    this.step = new Float64Array(this.ambientSize);
  }

  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void {
    const { error, step } = this;
    const { kernel } = this.group;
    if (error === "world-axes") return worldAxesPlus(kernel.blocks, x, delta, out);
    kernel.exp(delta, step);
    if (error === "left-invariant") kernel.compose(x, step, out);
    else kernel.compose(step, x, out);
  }

  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    const { error, step } = this;
    const { kernel } = this.group;
    if (error === "world-axes") return worldAxesMinus(kernel.blocks, y, x, out);
    kernel.inverse(x, step);
    if (error === "left-invariant") kernel.compose(step, y, step);
    else kernel.compose(y, step, step);
    kernel.log(step, out);
  }

  plusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    const { conversion, converted, tall } = this.jacobianWorkspace();
    this.worldAxesDirections(x, 0.5, tall);
    conversion.matrix(x, this.error, "world-axes", converted);
    multiply(tall, converted, out, this.ambientSize, this.tangentSize, this.tangentSize);
  }

  minusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    const { conversion, converted, tall, wide } = this.jacobianWorkspace();
    this.worldAxesDirections(x, 2, tall);
    transpose(tall, wide, this.ambientSize, this.tangentSize);
    conversion.matrix(x, "world-axes", this.error, converted);
    multiply(converted, wide, out, this.tangentSize, this.tangentSize, this.ambientSize);
  }

  toAmbient(value: Value): ArrayLike<number> {
    return this.group.toAmbient(value);
  }

  fromAmbient(x: ArrayLike<number>): Value {
    if (x.length === this.ambientSize) return this.group.fromAmbient(x);
    copyRange(x, 0, this.step, 0, this.ambientSize);
    return this.group.fromAmbient(this.step);
  }

  /**
   * The orthonormal directions in which the storage moves with the `world-axes` error, as columns. A quaternion
   * turns at half the rate of its rotation, so its directions are scaled by `quaternionScale`.
   */
  private worldAxesDirections(x: ArrayLike<number>, quaternionScale: number, out: Float64Array): void {
    const n = this.tangentSize;
    out.fill(0);
    for (const { kind, offset, size, tangentOffset } of this.group.kernel.blocks) {
      const corner = offset * n + tangentOffset;
      if (kind === "vector") {
        for (let i = 0; i < size; i++) out[corner + i * n + i] = 1;
      } else if (kind === "rotation2") {
        out[corner] = -x[offset + 1];
        out[corner + n] = x[offset];
      } else {
        // Column i is (0, eᵢ) ⊗ q.
        for (let i = 0; i < 3; i++) {
          const j = 1 + ((i + 1) % 3);
          const k = 1 + ((i + 2) % 3);
          out[corner + i] = -quaternionScale * x[offset + 1 + i];
          out[corner + (1 + i) * n + i] = quaternionScale * x[offset];
          out[corner + j * n + i] = -quaternionScale * x[offset + k];
          out[corner + k * n + i] = quaternionScale * x[offset + j];
        }
      }
    }
  }

  private jacobianWorkspace(): JacobianWorkspace {
    return (this.workspace ??= {
      conversion: new ErrorConversion(this.group.kernel),
      converted: new Float64Array(this.tangentSize ** 2),
      tall: new Float64Array(this.ambientSize * this.tangentSize),
      wide: new Float64Array(this.ambientSize * this.tangentSize),
    });
  }
}
