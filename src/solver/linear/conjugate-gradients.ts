import { checkCount, checkKeys, checkNonNegative } from "../../core/checks.js";
import { dot } from "../../linalg/vectors.js";

/** A symmetric positive definite matrix, known by its products. */
export interface Operator {
  /** out = this·x, where `out` is not `x`. */
  multiply(x: Float64Array, out: Float64Array): void;
}

/** An approximate inverse. */
export interface Preconditioner extends Operator {
  /** Follows a new linearization or damping. False on numerical failure. */
  update(damping: Float64Array): boolean;
}

export const IDENTITY: Preconditioner = { update: () => true, multiply: (x, out) => out.set(x) };

/** How exactly each linearized problem is solved. */
export interface InexactOptions {
  /**
   * Conjugate gradients stop at iteration i when it adds less than `forcing`/i of the fall in the linearized cost so
   * far (Nash and Sofer's forcing sequence). Default 0.1; 0 solves to rounding.
   */
  forcing?: number;
  /** For each step. Default 500. */
  maxIterations?: number;
}

/** Refuses wrong options, given the keys that the solver adds. */
export function checkInexact(options: InexactOptions, own: readonly string[], solver: string): void {
  checkKeys(options, [...own, "forcing", "maxIterations"], solver);
  checkNonNegative(options.forcing ?? 0, "forcing");
  checkCount(options.maxIterations ?? 1, 1, "maxIterations");
}

/** Below this share of its first value, rᵀ·M·r is rounding. */
const SOLVED = 1e-30;

/** Preconditioned conjugate gradients. Every iteration lowers xᵀ·A·x/2 − bᵀ·x, so any of them is a step downhill. */
export class ConjugateGradients {
  /** Over all solves. */
  iterations = 0;
  private readonly direction: Float64Array;
  private readonly image: Float64Array;

  constructor(
    size: number,
    private readonly options: InexactOptions,
  ) {
    this.direction = new Float64Array(size);
    this.image = new Float64Array(size);
  }

  /** x ≈ A⁻¹·b, from the best multiple of `guess`·b if given. `residual` comes as b. False on numerical failure. */
  solve(
    matrix: Operator,
    preconditioner: Operator,
    residual: Float64Array,
    x: Float64Array,
    guess?: Operator,
  ): boolean {
    const { direction, image } = this;
    const { forcing = 0.1, maxIterations = 500 } = this.options;
    x.fill(0);
    guess?.multiply(residual, direction);
    let fall = guess ? this.advance(matrix, residual, x) || 0 : 0;
    for (let i = 1, first = NaN, previous = NaN; i <= maxIterations; i++) {
      preconditioner.multiply(residual, image);
      const size = dot(residual, image);
      if (i === 1) first = size;
      if (!(size > SOLVED * first)) return size === 0 || fall > 0;
      if (i === 1) direction.set(image);
      else for (let j = 0; j < x.length; j++) direction[j] = image[j] + (size / previous) * direction[j];
      previous = size;
      this.iterations++;
      const gain = this.advance(matrix, residual, x);
      if (Number.isNaN(gain)) break;
      fall += gain;
      if (i * gain <= forcing * fall) break;
    }
    return fall > 0;
  }

  /** Moves to the lowest point along the direction and returns the fall; NaN, and no move, if there is none. */
  private advance(matrix: Operator, residual: Float64Array, x: Float64Array): number {
    const { direction, image } = this;
    matrix.multiply(direction, image);
    const slope = dot(residual, direction);
    const curvature = dot(direction, image);
    if (!(curvature > 0 && curvature < Infinity)) return NaN;
    const length = slope / curvature;
    for (let j = 0; j < x.length; j++) {
      x[j] += length * direction[j];
      residual[j] -= length * image[j];
    }
    return (length * slope) / 2;
  }
}
