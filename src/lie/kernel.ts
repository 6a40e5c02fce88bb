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
  /** Where it starts in the storage. */
  readonly offset: number;
  /** How many numbers it stores. */
  readonly size: number;
  /** Where it starts in the tangent. */
  readonly tangentOffset: number;
  /** Its degrees of freedom. */
  readonly tangentSize: number;
}

/**
 * A group's arithmetic on flat storage, for hot loops: no checks and no allocation. An element output may alias an
 * element input. Matrix outputs are row-major, tangentSize × tangentSize, and written in full.
 */
export interface GroupKernel {
  /** Numbers stored for an element. SE_K(n) stores its rotation, then each column. */
  readonly ambientSize: number;
  /** The degrees of freedom. */
  readonly tangentSize: number;
  /** The rotations and vectors that make up the storage, in tangent order. */
  readonly blocks: readonly Block[];
  /** out = the identity. */
  identity(out: Vector): void;
  /** out = Exp(tangent). */
  exp(tangent: ArrayLike<number>, out: Vector): void;
  /** out = Log(x), with angles of at most π. */
  log(x: ArrayLike<number>, out: Vector): void;
  /** out = a·b. */
  compose(a: ArrayLike<number>, b: ArrayLike<number>, out: Vector): void;
  /** out = x⁻¹. */
  inverse(x: ArrayLike<number>, out: Vector): void;
  /** out = Ad, with x·Exp(ξ) = Exp(Ad·ξ)·x. */
  adjoint(x: ArrayLike<number>, out: Float64Array): void;
  /** out = J, with Exp(ξ + δ) ≈ Exp(J·δ)·Exp(ξ). The right Jacobian at ξ is the left one at −ξ. */
  leftJacobian(tangent: ArrayLike<number>, out: Float64Array): void;
  /** The inverse of `leftJacobian`. */
  leftJacobianInverse(tangent: ArrayLike<number>, out: Float64Array): void;
  /** T with δ = T·ξ, for a small left-invariant error ξ at x and the same error δ in `world-axes`. */
  worldAxesFromLeftInvariant(x: ArrayLike<number>, out: Float64Array): void;
  /** T⁻¹. */
  leftInvariantFromWorldAxes(x: ArrayLike<number>, out: Float64Array): void;
}
