// The few operations in which the plane and space differ, so that one model serves both.
import { InputError } from "../core/errors.js";
import { gamma1 } from "../lie/kernels/gamma.js";
import { quaternionExp, quaternionToMatrix, rotateVector } from "../lie/quaternion.js";
import { multiply, transpose } from "../linalg/dense.js";

/** 2 for a body in the plane, 3 for one in space. */
export type Dimension = 2 | 3;

export interface Geometry {
  readonly dimension: Dimension;
  /** How a sensor asks for a rotation. */
  readonly rotation: "rotation2" | "rotation3";
  /** The length of a rotation's tangent. */
  readonly angles: number;
  rotate(rotation: Float64Array, v: Float64Array, out: Float64Array): void;
  matrix(rotation: Float64Array, out: Float64Array): void;
  exp(angles: ArrayLike<number>, out: Float64Array): void;
  leftJacobian(angles: ArrayLike<number>, out: Float64Array): void;
  /** out (dimension × angles) = ∂(Exp(δ)·v)/∂δ. Entries that are always zero are not written. */
  turning(v: Float64Array, out: Float64Array): void;
}

const PLANE: Geometry = {
  dimension: 2,
  rotation: "rotation2",
  angles: 1,
  rotate(r, v, out) {
    const x = v[0];
    out[0] = r[0] * x - r[1] * v[1];
    out[1] = r[1] * x + r[0] * v[1];
  },
  matrix(r, out) {
    out[0] = out[3] = r[0];
    out[1] = -(out[2] = r[1]);
  },
  exp(angles, out) {
    out[0] = Math.cos(angles[0]);
    out[1] = Math.sin(angles[0]);
  },
  leftJacobian: (_, out) => void (out[0] = 1),
  turning(v, out) {
    out[0] = -v[1];
    out[1] = v[0];
  },
};

/** out = −[v]×, the derivative of a turned vector v with respect to the turn. Its diagonal is not written. */
export function setNegativeSkew(v: Float64Array, out: Float64Array): void {
  out[1] = v[2];
  out[2] = -v[1];
  out[3] = -v[2];
  out[5] = v[0];
  out[6] = v[1];
  out[7] = -v[0];
}

const SPACE: Geometry = {
  dimension: 3,
  rotation: "rotation3",
  angles: 3,
  rotate: rotateVector,
  matrix: quaternionToMatrix,
  exp: quaternionExp,
  leftJacobian: gamma1,
  turning: setNegativeSkew,
};

export function geometryOf(dimension: Dimension = 3): Geometry {
  if (dimension === 2 || dimension === 3) return dimension === 2 ? PLANE : SPACE;
  throw new InputError("invalid-argument", `dimension is ${String(dimension)}; it must be 2 or 3.`);
}

/** The angle from −π to π that is the same turn. */
export function wrapAngle(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/** A vector as a turned frame sees it, Rᵀ·v, and the derivatives of that. */
export class TurnedView {
  /** Rᵀ·v. */
  readonly seen: Float64Array;
  /** Rᵀ, which is the derivative by v. */
  readonly byVector: Float64Array;
  private readonly rotation = new Float64Array(4);
  private readonly matrix = new Float64Array(9);
  private readonly turning = new Float64Array(9);
  private readonly product = new Float64Array(9);

  constructor(private readonly geometry: Geometry) {
    this.seen = new Float64Array(geometry.dimension);
    this.byVector = new Float64Array(geometry.dimension ** 2);
  }

  look(rotation: Float64Array, v: Float64Array): Float64Array {
    const { dimension } = this.geometry;
    this.geometry.matrix(rotation, this.matrix);
    transpose(this.matrix, this.byVector, dimension, dimension);
    multiply(this.byVector, v, this.seen, dimension, dimension, 1);
    return this.seen;
  }

  /** For R = Exp(angles), as of a mounting. */
  lookAlong(angles: Float64Array, v: Float64Array): Float64Array {
    this.geometry.exp(angles, this.rotation);
    return this.look(this.rotation, v);
  }

  /** out = the derivative of the last view by δ in Exp(δ)·R. */
  byTurn(out: Float64Array): void {
    const { geometry, turning, byVector, product } = this;
    const { dimension, angles } = geometry;
    // Rᵀ·[v]× = [Rᵀ·v]×·Rᵀ; in the plane, turns commute.
    geometry.turning(this.seen, turning);
    if (dimension === 3) multiply(turning, byVector, product, 3, 3, 3);
    const found = dimension === 3 ? product : turning;
    for (let i = 0; i < dimension * angles; i++) out[i] = -found[i];
  }

  /** out = the derivative of the last `lookAlong` by its angles. */
  byAngles(angles: Float64Array, out: Float64Array): void {
    const { geometry, product, matrix } = this;
    this.byTurn(product);
    geometry.leftJacobian(angles, matrix);
    multiply(product, matrix, out, geometry.dimension, geometry.angles, geometry.angles);
  }
}
