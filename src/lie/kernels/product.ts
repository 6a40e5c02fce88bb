// The direct product of groups. Every matrix is block-diagonal.
import { placeBlock, type Vector } from "../../linalg/plain.js";
import type { Block, GroupKernel } from "../kernel.js";
import { copyRange } from "./blocks.js";

/** A member's place in a product of groups or manifolds, and buffers for its operands. */
export interface Slot<Member> {
  readonly member: Member;
  readonly offset: number;
  readonly tangentOffset: number;
  readonly element: Float64Array;
  readonly other: Float64Array;
  readonly tangent: Float64Array;
  matrix: Float64Array | undefined;
}

/** Storage and tangent are the members' in turn. */
export class Product<Member extends { readonly ambientSize: number; readonly tangentSize: number }> {
  readonly ambientSize: number = 0;
  readonly tangentSize: number = 0;
  readonly slots: Slot<Member>[] = [];

  constructor(members: readonly Member[]) {
    for (const member of members) {
      const [offset, tangentOffset] = [this.ambientSize, this.tangentSize];
      const element = new Float64Array(member.ambientSize);
      const tangent = new Float64Array(member.tangentSize);
      this.slots.push({ member, offset, tangentOffset, element, other: element.slice(), tangent, matrix: undefined });
      this.ambientSize += member.ambientSize;
      this.tangentSize += member.tangentSize;
    }
  }
}

type MatrixOfTangent = "leftJacobian" | "leftJacobianInverse";
type MatrixOfElement = "adjoint" | "worldAxesFromLeftInvariant" | "leftInvariantFromWorldAxes";

export class ProductKernel extends Product<GroupKernel> implements GroupKernel {
  readonly blocks: readonly Block[] = this.slots.flatMap(({ member, offset, tangentOffset }) =>
    member.blocks.map((block) => ({
      ...block,
      offset: offset + block.offset,
      tangentOffset: tangentOffset + block.tangentOffset,
    })),
  );
  readonly adjoint = this.blockDiagonal("adjoint");
  readonly leftJacobian = this.blockDiagonal("leftJacobian");
  readonly leftJacobianInverse = this.blockDiagonal("leftJacobianInverse");
  readonly worldAxesFromLeftInvariant = this.blockDiagonal("worldAxesFromLeftInvariant");
  readonly leftInvariantFromWorldAxes = this.blockDiagonal("leftInvariantFromWorldAxes");

  identity(out: Vector): void {
    for (const { member, offset, element } of this.slots) {
      member.identity(element);
      copyRange(element, 0, out, offset, element.length);
    }
  }

  exp(tangent: ArrayLike<number>, out: Vector): void {
    for (const slot of this.slots) {
      copyRange(tangent, slot.tangentOffset, slot.tangent, 0, slot.tangent.length);
      slot.member.exp(slot.tangent, slot.element);
      copyRange(slot.element, 0, out, slot.offset, slot.element.length);
    }
  }

  log(x: ArrayLike<number>, out: Vector): void {
    for (const { member, offset, tangentOffset, element, tangent } of this.slots) {
      copyRange(x, offset, element, 0, element.length);
      member.log(element, tangent);
      copyRange(tangent, 0, out, tangentOffset, tangent.length);
    }
  }

  compose(a: ArrayLike<number>, b: ArrayLike<number>, out: Vector): void {
    for (const { member, offset, element, other } of this.slots) {
      copyRange(a, offset, element, 0, element.length);
      copyRange(b, offset, other, 0, other.length);
      member.compose(element, other, element);
      copyRange(element, 0, out, offset, element.length);
    }
  }

  inverse(x: ArrayLike<number>, out: Vector): void {
    for (const { member, offset, element } of this.slots) {
      copyRange(x, offset, element, 0, element.length);
      member.inverse(element, element);
      copyRange(element, 0, out, offset, element.length);
    }
  }

  private blockDiagonal(matrix: MatrixOfElement | MatrixOfTangent): GroupKernel["adjoint"] {
    const n = this.tangentSize;
    const ofTangent = matrix === "leftJacobian" || matrix === "leftJacobianInverse";
    return (argument, out) => {
      out.fill(0, 0, n * n);
      for (const slot of this.slots) {
        const size = slot.tangent.length;
        const operand = ofTangent ? slot.tangent : slot.element;
        const block = (slot.matrix ??= new Float64Array(size * size));
        copyRange(argument, ofTangent ? slot.tangentOffset : slot.offset, operand, 0, operand.length);
        slot.member[matrix](operand, block);
        placeBlock(block, size, size, out, slot.tangentOffset * (n + 1), n);
      }
    };
  }
}
