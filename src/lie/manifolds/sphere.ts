// Spheres, and lines, whose directions lie on one.
import { checkCount, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { Vector } from "../../linalg/plain.js";
import type { Block } from "../kernel.js";
import type { Manifold } from "../manifold.js";
import { cosine, sinc } from "../series.js";
import { copyOf } from "../values.js";

/**
 * An orthonormal basis B of the directions at right angles to a vector: all columns but the last of the Householder
 * reflection I − 2·v·vᵀ/vᵀv that takes the vector onto the last axis. Methods take where their operands start.
 */
class NormalBasis {
  /** The length of the vector. */
  length = 1;
  /** 2/vᵀv. */
  private scale = 1;
  private readonly v: Float64Array;

  constructor(private readonly size: number) {
    this.v = new Float64Array(size);
  }

  moveTo(x: ArrayLike<number>, at: number): void {
    const { v, size } = this;
    let squared = 0;
    for (let i = 0; i < size; i++) squared += x[at + i] * x[at + i];
    this.length = Math.sqrt(squared);
    for (let i = 0; i < size; i++) v[i] = x[at + i] / this.length;
    // Of the two reflections, the one that does not cancel.
    v[size - 1] += v[size - 1] < 0 ? -1 : 1;
    this.scale = 1 / Math.abs(v[size - 1]);
  }

  /** out = keep·x + gain·B·δ. */
  step(keep: number, x: ArrayLike<number>, gain: number, delta: ArrayLike<number>, out: Vector, slot: Slot): void {
    const { v, size } = this;
    const { offset, tangentOffset } = slot;
    let along = 0;
    for (let i = 0; i < size - 1; i++) along += this.scale * v[i] * delta[tangentOffset + i];
    for (let i = 0; i < size; i++) {
      out[offset + i] = keep * x[offset + i] + gain * ((i < size - 1 ? delta[tangentOffset + i] : 0) - along * v[i]);
    }
  }

  /** out = Bᵀ·(y − x). */
  project(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector, { offset, tangentOffset }: Slot): void {
    const { v, size } = this;
    let along = 0;
    for (let i = 0; i < size; i++) along += this.scale * v[i] * (y[offset + i] - x[offset + i]);
    for (let i = 0; i < size - 1; i++) out[tangentOffset + i] = y[offset + i] - x[offset + i] - along * v[i];
  }

  /** Writes gain·B to a matrix whose entries are `ambientStride` and `tangentStride` apart. */
  write(gain: number, out: Float64Array, ambientStride: number, tangentStride: number, slot: Slot): void {
    const { v, size } = this;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size - 1; j++) {
        const at = (slot.offset + i) * ambientStride + (slot.tangentOffset + j) * tangentStride;
        out[at] = gain * ((i === j ? 1 : 0) - this.scale * v[i] * v[j]);
      }
    }
  }
}

/** Where a vector starts in the storage, and its step in the tangent. */
type Slot = Pick<Block, "offset" | "tangentOffset">;

const FIRST: Slot = { offset: 0, tangentOffset: 0 };

/** A direction of constant length, after an origin that moves at right angles to it if this is a line. */
class DirectionManifold implements Manifold {
  readonly ambientSize: number;
  readonly tangentSize: number;
  private readonly basis: NormalBasis;
  private readonly direction: Slot;

  constructor(
    size: number,
    private readonly hasOrigin: boolean,
  ) {
    this.direction = hasOrigin ? { offset: size, tangentOffset: size - 1 } : FIRST;
    this.ambientSize = this.direction.offset + size;
    this.tangentSize = this.direction.tangentOffset + size - 1;
    this.basis = new NormalBasis(size);
  }

  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void {
    const { basis, direction } = this;
    basis.moveTo(x, direction.offset);
    if (this.hasOrigin) basis.step(1, x, 1, delta, out, FIRST);
    const theta2 = this.squaredAngle(delta);
    basis.step(cosine(theta2), x, basis.length * sinc(theta2), delta, out, direction);
  }

  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    const { basis, direction } = this;
    basis.moveTo(x, direction.offset);
    if (this.hasOrigin) basis.project(y, x, out, FIRST);
    basis.project(y, x, out, direction);
    let along = 0;
    for (let i = direction.offset; i < this.ambientSize; i++) along += (x[i] * y[i]) / basis.length;
    const across = Math.sqrt(this.squaredAngle(out));
    const angle = Math.atan2(across, along);
    // Every direction leads to the opposite point.
    if (across === 0) out[direction.tangentOffset] = angle;
    else for (let i = direction.tangentOffset; i < this.tangentSize; i++) out[i] *= angle / across;
  }

  plusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    this.jacobian(x, 1, out, this.tangentSize, 1);
  }

  minusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    this.jacobian(x, -1, out, 1, this.ambientSize);
  }

  toAmbient(value: number[]): ArrayLike<number> {
    const what = this.hasOrigin ? "The line (origin, then direction)" : "The point on a sphere";
    checkVector(value, this.ambientSize, what);
    this.basis.moveTo(value, this.direction.offset);
    if (!(this.basis.length > 0 && this.basis.length < Infinity)) {
      throw new InputError("out-of-range", `${what} has no direction: its length is ${this.basis.length}.`);
    }
    return value;
  }

  fromAmbient(x: ArrayLike<number>): number[] {
    return copyOf(x, 0, this.ambientSize);
  }

  private squaredAngle(delta: ArrayLike<number>): number {
    let squared = 0;
    for (let i = this.direction.tangentOffset; i < this.tangentSize; i++) squared += delta[i] * delta[i];
    return squared;
  }

  /** B for the origin, and B times a power of the length for the direction. */
  private jacobian(
    x: ArrayLike<number>,
    power: 1 | -1,
    out: Float64Array,
    ambientStride: number,
    tangentStride: number,
  ): void {
    const { basis, direction } = this;
    out.fill(0, 0, this.ambientSize * this.tangentSize);
    basis.moveTo(x, direction.offset);
    if (this.hasOrigin) basis.write(1, out, ambientStride, tangentStride, FIRST);
    basis.write(basis.length ** power, out, ambientStride, tangentStride, direction);
  }
}

/** Vectors of `size` numbers that keep the length they start with. A step is an angle, in radians. */
export function sphereManifold(size: number): Manifold {
  checkCount(size, 2, "The size of a sphere's vectors");
  return new DirectionManifold(size, false);
}

/**
 * Lines in a space of `dimension`, stored as an origin and then a direction. A step moves the origin at right angles
 * to the line, and then turns the direction as on a sphere.
 */
export function lineManifold(dimension: number): Manifold {
  checkCount(dimension, 2, "The dimension of a line's space");
  return new DirectionManifold(dimension, true);
}
