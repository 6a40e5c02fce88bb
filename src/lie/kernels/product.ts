// The direct product of groups. Storage and tangent are the members' in turn; every matrix is block-diagonal.
import type { Vector } from "../../linalg/plain.js";
import type { Block, GroupKernel } from "../kernel.js";
import { copyRange } from "./blocks.js";

/** A member's place in the product, and room for its operands. */
interface Slot {
  readonly kernel: GroupKernel;
  readonly offset: number;
  readonly tangentOffset: number;
  readonly element: Float64Array;
  readonly other: Float64Array;
  readonly tangent: Float64Array;
  matrix?: Float64Array;
}

type MatrixOfTangent = "leftJacobian" | "leftJacobianInverse";
type MatrixOfElement = "adjoint" | "worldAxesFromLeftInvariant" | "leftInvariantFromWorldAxes";

export class ProductKernel implements GroupKernel {
  readonly ambientSize: number = 0;
  readonly tangentSize: number = 0;
  readonly blocks: Block[] = [];
  readonly slots: Slot[] = [];

  constructor(members: readonly GroupKernel[]) {
    for (const kernel of members) {
      const [offset, tangentOffset] = [this.ambientSize, this.tangentSize];
      const element = new Float64Array(kernel.ambientSize);
      const tangent = new Float64Array(kernel.tangentSize);
      this.slots.push({ kernel, offset, tangentOffset, element, other: element.slice(), tangent, matrix: undefined });
      for (const block of kernel.blocks) {
        this.blocks.push({
          ...block,
          offset: offset + block.offset,
          tangentOffset: tangentOffset + block.tangentOffset,
        });
      }
      this.ambientSize += kernel.ambientSize;
      this.tangentSize += kernel.tangentSize;
    }
  }

  identity(out: Vector): void {
    for (const { kernel, offset, element } of this.slots) {
      kernel.identity(element);
      copyRange(element, 0, out, offset, element.length);
    }
  }

  exp(tangent: ArrayLike<number>, out: Vector): void {
    for (const slot of this.slots) {
      copyRange(tangent, slot.tangentOffset, slot.tangent, 0, slot.tangent.length);
      slot.kernel.exp(slot.tangent, slot.element);
      copyRange(slot.element, 0, out, slot.offset, slot.element.length);
    }
  }

  log(x: ArrayLike<number>, out: Vector): void {
    for (const { kernel, offset, tangentOffset, element, tangent } of this.slots) {
      copyRange(x, offset, element, 0, element.length);
      kernel.log(element, tangent);
      copyRange(tangent, 0, out, tangentOffset, tangent.length);
    }
  }

  compose(a: ArrayLike<number>, b: ArrayLike<number>, out: Vector): void {
    for (const { kernel, offset, element, other } of this.slots) {
      copyRange(a, offset, element, 0, element.length);
      copyRange(b, offset, other, 0, other.length);
      kernel.compose(element, other, element);
      copyRange(element, 0, out, offset, element.length);
    }
  }

  inverse(x: ArrayLike<number>, out: Vector): void {
    for (const { kernel, offset, element } of this.slots) {
      copyRange(x, offset, element, 0, element.length);
      kernel.inverse(element, element);
      copyRange(element, 0, out, offset, element.length);
    }
  }

  adjoint(x: ArrayLike<number>, out: Float64Array): void {
    this.assemble("adjoint", x, out);
  }

  leftJacobian(tangent: ArrayLike<number>, out: Float64Array): void {
    this.assemble("leftJacobian", tangent, out);
  }

  leftJacobianInverse(tangent: ArrayLike<number>, out: Float64Array): void {
    this.assemble("leftJacobianInverse", tangent, out);
  }

  worldAxesFromLeftInvariant(x: ArrayLike<number>, out: Float64Array): void {
    this.assemble("worldAxesFromLeftInvariant", x, out);
  }

  leftInvariantFromWorldAxes(x: ArrayLike<number>, out: Float64Array): void {
    this.assemble("leftInvariantFromWorldAxes", x, out);
  }

  private assemble(matrix: MatrixOfElement | MatrixOfTangent, argument: ArrayLike<number>, out: Float64Array): void {
    const n = this.tangentSize;
    const ofTangent = matrix === "leftJacobian" || matrix === "leftJacobianInverse";
    out.fill(0, 0, n * n);
    for (const slot of this.slots) {
      const size = slot.tangent.length;
      const operand = ofTangent ? slot.tangent : slot.element;
      const block = (slot.matrix ??= new Float64Array(size * size));
      copyRange(argument, ofTangent ? slot.tangentOffset : slot.offset, operand, 0, operand.length);
      slot.kernel[matrix](operand, block);
      for (let i = 0; i < size; i++) copyRange(block, i * size, out, slot.tangentOffset * (n + 1) + i * n, size);
    }
  }
}
