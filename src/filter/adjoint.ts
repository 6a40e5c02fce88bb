import { multiply, transpose } from "../linalg/dense.js";
import { addGram, projectBothSides, subtractSandwich, transformLeading } from "../linalg/symmetric.js";
import { type Entry, SparseTransition } from "../linalg/transition.js";
import type { Belief } from "../models/binding/belief.js";
import type { StateLayout } from "../models/binding/layout.js";

/** What the backward pass needs of an update: the fields of its `Innovation`, and its `Retraction`'s carry. */
export interface UpdateRecord {
  value: Float64Array;
  jacobian: Float64Array;
  spread: Float64Array;
  carry: Float64Array;
}

const NO_NOISE = new Float64Array();

/**
 * What later measurements say about the filter's error, as in the modified Bryson-Frazier smoother: the smoothed
 * correction is P·λ and the smoothed covariance P − P·Λ·P. It equals the Rauch-Tung-Striebel result, but inverts no
 * covariance and goes back through a step at the cost of a prediction.
 */
export class Adjoint {
  /** λ, then Λ. */
  readonly data: Float64Array;
  private readonly vector: Float64Array;
  private readonly matrix: Float64Array;
  private readonly transposedTransition: SparseTransition;
  private readonly filtered: Float64Array;
  private readonly transposedCarry: Float64Array;
  private scratch: Float64Array;

  constructor(
    private readonly layout: StateLayout,
    entries: readonly Entry[],
  ) {
    const n = layout.tangentSize;
    this.data = new Float64Array(n + n * n);
    this.vector = this.data.subarray(0, n);
    this.matrix = this.data.subarray(n);
    this.transposedTransition = SparseTransition.transposed(n, entries);
    this.filtered = new Float64Array(n * n);
    this.transposedCarry = new Float64Array(layout.groupSize ** 2);
    this.scratch = new Float64Array(n * n);
  }

  /** λ ← Fᵀ·λ, Λ ← Fᵀ·Λ·F. */
  backThroughStep(coefficients: Float64Array, offset: number): void {
    const { transposedTransition } = this;
    transposedTransition.load(coefficients, offset);
    transposedTransition.multiply(this.vector, 1);
    transposedTransition.transform(this.matrix, NO_NOISE);
  }

  /** With A = I − K·H: λ ← Aᵀ·λ + Hᵀ·S⁻¹·ν, Λ ← Aᵀ·Λ·A + Hᵀ·S⁻¹·H; the carry is undone first. */
  backThroughUpdate({ value, jacobian, spread, carry }: UpdateRecord): void {
    const { tangentSize: n, groupSize } = this.layout;
    const size = value.length;
    if (this.scratch.length < size * n) this.scratch = new Float64Array(size * n);
    const { vector, matrix, scratch, transposedCarry } = this;
    transpose(carry, transposedCarry, groupSize, groupSize);
    multiply(transposedCarry, vector, scratch, groupSize, groupSize, 1);
    vector.set(scratch.subarray(0, groupSize));
    transformLeading(matrix, n, transposedCarry, groupSize);

    multiply(spread, vector, scratch, size, n, 1);
    for (let k = 0; k < size; k++)
      for (let j = 0; j < n; j++) vector[j] += jacobian[k * n + j] * (value[k] - scratch[k]);
    projectBothSides(matrix, n, jacobian, spread, size);
    addGram(matrix, n, jacobian, size);
  }

  /** Turns the filter's covariance into the smoothed one, and gives the correction to its mean. */
  applyTo({ covariance }: Belief, correction: Float64Array): void {
    const n = this.layout.tangentSize;
    multiply(this.vector, covariance, correction, 1, n, n);
    this.filtered.set(covariance);
    subtractSandwich(covariance, n, this.filtered, this.matrix);
  }
}
