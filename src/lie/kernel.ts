import type { Vector } from "../linalg/plain.js";

/** Where the error sits: `right-invariant` is X = Exp(ξ)·X̂, `left-invariant` is X = X̂·Exp(ξ). */
export type Invariance = "left-invariant" | "right-invariant";

/**
 * The coordinates of a covariance or a Jacobian. Besides the two invariant errors there is `world-axes`:
 * every rotation is perturbed as R = Exp(δ)·R̂, and every vector by addition.
 */
export type ErrorConvention = Invariance | "world-axes";

export const INVARIANCES: readonly Invariance[] = ["left-invariant", "right-invariant"];
export const ERROR_CONVENTIONS: readonly ErrorConvention[] = ["left-invariant", "right-invariant", "world-axes"];

/** A rotation or a vector inside an element: the unit that `world-axes` perturbs and that models read. */
export interface Block {
  /** `rotation2` is stored as (cos, sin), `rotation3` as a unit quaternion (w, x, y, z). */
  readonly kind: "rotation2" | "rotation3" | "vector";
  readonly offset: number;
  readonly size: number;
  readonly tangentOffset: number;
  readonly tangentSize: number;
}

/**
 * A group's arithmetic on flat storage, for hot loops: no checks and no allocation. An element output may alias an
 * element input. Matrix outputs are row-major, tangentSize × tangentSize, and written in full.
 */
export interface GroupKernel {
  /** Numbers stored for an element. SE_K(n) stores its rotation, then each column. */
  readonly ambientSize: number;
  readonly tangentSize: number;
  readonly blocks: readonly Block[];
  identity(out: Vector): void;
  exp(tangent: ArrayLike<number>, out: Vector): void;
  log(x: ArrayLike<number>, out: Vector): void;
  compose(a: ArrayLike<number>, b: ArrayLike<number>, out: Vector): void;
  inverse(x: ArrayLike<number>, out: Vector): void;
  adjoint(x: ArrayLike<number>, out: Float64Array): void;
  /** The right Jacobian at ξ is the left one at −ξ. */
  leftJacobian(tangent: ArrayLike<number>, out: Float64Array): void;
  leftJacobianInverse(tangent: ArrayLike<number>, out: Float64Array): void;
  /** T with δ = T·ξ, for a small left-invariant error ξ at x and the same error δ in `world-axes`. */
  worldAxesFromLeftInvariant(x: ArrayLike<number>, out: Float64Array): void;
  /** T⁻¹. */
  leftInvariantFromWorldAxes(x: ArrayLike<number>, out: Float64Array): void;
}
