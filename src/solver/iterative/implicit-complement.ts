import type { BlockMatrix } from "../../linalg/sparse/block-matrix.js";
import { BlockDiagonal } from "./block-diagonal.js";
import { Columns } from "./columns.js";
import type { Operator } from "../linear/conjugate-gradients.js";

/**
 * For J = [E F], where no row has two blocks of E, the Schur complement S = FᵀF + D − FᵀE·C⁻¹·EᵀF with C = EᵀE + D.
 * Its products are made from J's, so it needs no memory for S.
 */
export class ImplicitComplement implements Operator {
  readonly eliminated: Columns;
  readonly kept: Columns;
  /** C⁻¹. */
  readonly inverse: BlockDiagonal;
  /** Of the kept columns. */
  readonly damping: Float64Array;
  private readonly image: Float64Array;
  /** Over the eliminated columns. */
  private readonly rightHandSide: Float64Array;
  private readonly shift: Float64Array;

  constructor(matrix: BlockMatrix, groupOf: readonly number[]) {
    this.eliminated = new Columns(matrix, (block) => groupOf[block] === 0);
    this.kept = new Columns(matrix, (block) => groupOf[block] !== 0);
    this.inverse = new BlockDiagonal(this.eliminated.sizes);
    this.damping = new Float64Array(this.kept.size);
    this.image = new Float64Array(matrix.rows);
    this.rightHandSide = new Float64Array(this.eliminated.size);
    this.shift = new Float64Array(this.eliminated.size);
  }

  /** Follows a new linearization or damping. False on numerical failure. */
  update(damping: Float64Array): boolean {
    this.kept.gather(damping, 1, this.damping);
    this.eliminated.gather(damping, 1, this.rightHandSide);
    this.eliminated.diagonalBlocks(this.rightHandSide, this.inverse);
    return this.inverse.invert();
  }

  multiply(x: Float64Array, out: Float64Array): void {
    this.kept.addProduct(1, x, this.image.fill(0));
    for (let j = 0; j < x.length; j++) out[j] = this.damping[j] * x[j];
    this.rightHandSide.fill(0);
    this.addRemainder(1, out);
  }

  /** The right-hand side that goes with S, for the whole gradient. */
  reduce(gradient: Float64Array, out: Float64Array): void {
    this.kept.gather(gradient, -1, out);
    this.eliminated.gather(gradient, -1, this.rightHandSide);
    this.image.fill(0);
    this.addRemainder(-1, out);
  }

  /** The whole step, from its kept part. */
  complete(gradient: Float64Array, keptStep: Float64Array, step: Float64Array): void {
    this.kept.addProduct(1, keptStep, this.image.fill(0));
    this.eliminated.gather(gradient, -1, this.rightHandSide);
    this.findShift();
    this.kept.scatter(keptStep, step);
    this.eliminated.scatter(this.shift, step);
  }

  /** shift = C⁻¹·(pull − Eᵀ·image), the step of the eliminated blocks. */
  private findShift(): void {
    this.eliminated.addTransposedProduct(-1, this.image, this.rightHandSide);
    this.inverse.multiply(this.rightHandSide, this.shift);
  }

  /** out += sign·Fᵀ·(image + E·shift). */
  private addRemainder(sign: number, out: Float64Array): void {
    this.findShift();
    this.eliminated.addProduct(1, this.shift, this.image);
    this.kept.addTransposedProduct(sign, this.image, out);
  }
}
