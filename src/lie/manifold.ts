import type { Vector } from "../linalg/plain.js";

/**
 * A space that the solver can step in. A point is stored as `ambientSize` numbers and moves in `tangentSize`
 * directions. `Value` is the type that users see. Matrices are row-major and written in full.
 */
export interface Manifold<Value = number[]> {
  /** How many numbers a point stores. */
  readonly ambientSize: number;
  /** The degrees of freedom. */
  readonly tangentSize: number;
  /** out = x ⊞ delta. `out` may be `x`. */
  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void;
  /** out = y ⊟ x, so that x ⊞ out = y. */
  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void;
  /** ∂(x ⊞ δ)/∂δ at δ = 0; ambientSize × tangentSize. */
  plusJacobian(x: ArrayLike<number>, out: Float64Array): void;
  /** ∂(y ⊟ x)/∂y at y = x, for y moving on the manifold; tangentSize × ambientSize. */
  minusJacobian(x: ArrayLike<number>, out: Float64Array): void;
  /** The stored numbers of a value; refuses one that is not on the manifold. */
  toAmbient(value: Value): ArrayLike<number>;
  /** A value that shares no storage with `x`. */
  fromAmbient(x: ArrayLike<number>): Value;
}
