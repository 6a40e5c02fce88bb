import { InputError } from "../../core/errors.js";
import type { Vector } from "../../linalg/plain.js";
import { copyRange } from "../kernels/blocks.js";
import { Product } from "../kernels/product.js";
import type { Manifold } from "../manifold.js";
import { copyOf } from "../values.js";

export class ProductManifold extends Product<Manifold<unknown>> implements Manifold<unknown[]> {
  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void {
    for (const { member, offset, tangentOffset, element, tangent } of this.slots) {
      copyRange(x, offset, element, 0, element.length);
      copyRange(delta, tangentOffset, tangent, 0, tangent.length);
      member.plus(element, tangent, element);
      copyRange(element, 0, out, offset, element.length);
    }
  }

  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    for (const { member, offset, tangentOffset, element, other, tangent } of this.slots) {
      copyRange(x, offset, element, 0, element.length);
      copyRange(y, offset, other, 0, other.length);
      member.minus(other, element, tangent);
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
    if (values?.length !== this.slots.length) {
      throw new InputError("wrong-size", `A point of this product is a list of ${this.slots.length} values.`);
    }
    return this.slots.flatMap(({ member }, i) => Array.from(member.toAmbient(values[i])));
  }

  fromAmbient(x: ArrayLike<number>): unknown[] {
    return this.slots.map(({ member, offset }) => member.fromAmbient(copyOf(x, offset, member.ambientSize)));
  }

  private assemble(name: "plusJacobian" | "minusJacobian", x: ArrayLike<number>, out: Float64Array): void {
    const isTall = name === "plusJacobian";
    const stride = isTall ? this.tangentSize : this.ambientSize;
    out.fill(0, 0, this.ambientSize * this.tangentSize);
    for (const slot of this.slots) {
      const { offset, tangentOffset, element, tangent } = slot;
      const block = (slot.matrix ??= new Float64Array(element.length * tangent.length));
      copyRange(x, offset, element, 0, element.length);
      slot.member[name](element, block);
      const columns = isTall ? tangent.length : element.length;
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
