import { InputError } from "../../core/errors.js";
import type { Vector } from "../../linalg/plain.js";
import { copyRange } from "../kernels/blocks.js";
import type { Manifold } from "../manifold.js";
import { copyOf } from "../values.js";

/** A factor's place in the product, and room for its operands. */
interface Factor {
  readonly manifold: Manifold<unknown>;
  readonly offset: number;
  readonly tangentOffset: number;
  readonly point: Float64Array;
  readonly other: Float64Array;
  readonly tangent: Float64Array;
  jacobian: Float64Array | undefined;
}

class ProductManifold implements Manifold<unknown[]> {
  readonly ambientSize: number = 0;
  readonly tangentSize: number = 0;
  private readonly factors: Factor[] = [];

  constructor(manifolds: readonly Manifold<unknown>[]) {
    for (const manifold of manifolds) {
      this.factors.push({
        manifold,
        offset: this.ambientSize,
        tangentOffset: this.tangentSize,
        point: new Float64Array(manifold.ambientSize),
        other: new Float64Array(manifold.ambientSize),
        tangent: new Float64Array(manifold.tangentSize),
        jacobian: undefined,
      });
      this.ambientSize += manifold.ambientSize;
      this.tangentSize += manifold.tangentSize;
    }
  }

  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void {
    for (const { manifold, offset, tangentOffset, point, tangent } of this.factors) {
      copyRange(x, offset, point, 0, point.length);
      copyRange(delta, tangentOffset, tangent, 0, tangent.length);
      manifold.plus(point, tangent, point);
      copyRange(point, 0, out, offset, point.length);
    }
  }

  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    for (const { manifold, offset, tangentOffset, point, other, tangent } of this.factors) {
      copyRange(x, offset, point, 0, point.length);
      copyRange(y, offset, other, 0, other.length);
      manifold.minus(other, point, tangent);
      copyRange(tangent, 0, out, tangentOffset, tangent.length);
    }
  }

  plusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    this.assemble("plusJacobian", x, out);
  }

  minusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    this.assemble("minusJacobian", x, out);
  }

  toAmbient(values: unknown[]): ArrayLike<number> {
    if (values?.length !== this.factors.length) {
      throw new InputError("wrong-size", `A point of this product is a list of ${this.factors.length} values.`);
    }
    return this.factors.flatMap(({ manifold }, i) => Array.from(manifold.toAmbient(values[i])));
  }

  fromAmbient(x: ArrayLike<number>): unknown[] {
    return this.factors.map(({ manifold, offset }) => manifold.fromAmbient(copyOf(x, offset, manifold.ambientSize)));
  }

  private assemble(name: "plusJacobian" | "minusJacobian", x: ArrayLike<number>, out: Float64Array): void {
    const isTall = name === "plusJacobian";
    const stride = isTall ? this.tangentSize : this.ambientSize;
    out.fill(0, 0, this.ambientSize * this.tangentSize);
    for (const factor of this.factors) {
      const { offset, tangentOffset, point, tangent } = factor;
      const block = (factor.jacobian ??= new Float64Array(point.length * tangent.length));
      copyRange(x, offset, point, 0, point.length);
      factor.manifold[name](point, block);
      const columns = isTall ? tangent.length : point.length;
      const corner = isTall ? offset * stride + tangentOffset : tangentOffset * stride + offset;
      for (let i = 0; i * columns < block.length; i++) copyRange(block, i * columns, out, corner + i * stride, columns);
    }
  }
}

/** Several manifolds side by side. A value is the list of their values; storage and tangent are theirs in turn. */
export function productManifold<Values extends unknown[]>(
  ...manifolds: { [I in keyof Values]: Manifold<Values[I]> }
): Manifold<Values>;
export function productManifold(...manifolds: Manifold<unknown>[]): Manifold<unknown[]> {
  if (manifolds.length === 0 || !manifolds.every((manifold) => typeof manifold?.plusJacobian === "function")) {
    throw new InputError("invalid-argument", "A product takes one or more manifolds, each as its own argument.");
  }
  return new ProductManifold(manifolds);
}
