import { checkFinite, checkKeys, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { GroupElement, LieGroup } from "../group.js";
import type { GroupKernel } from "../kernel.js";
import { SpatialKernel } from "../kernels/spatial.js";
import { quaternionFromEuler, quaternionToEuler, rotateVector } from "../quaternion.js";
import { copyOf, formatNumbers, normalize } from "../values.js";
import { rigidForm } from "./rigid-form.js";

/** Angles in radians, with R = Rz(yaw)·Ry(pitch)·Rx(roll). */
export interface EulerAngles {
  /** About x; applied first. */
  roll: number;
  /** About y. */
  pitch: number;
  /** About z; applied last. */
  yaw: number;
}

/** A right-handed turn by `angle` radians about `axis`. */
export interface AngleAxis {
  /** In radians. */
  angle: number;
  /** Three numbers of unit length. */
  axis: number[];
}

/** A new vector R·point, for storage that starts with a quaternion. */
export function rotateSpatial(x: number[], point: ArrayLike<number>): number[] {
  checkVector(point, 3, "The point");
  const out = [0.5, 0.5, 0.5];
  rotateVector(x, point, out);
  return out;
}

/** An element of SO(3). */
export class SO3Element extends GroupElement {
  override act(point: ArrayLike<number>): number[] {
    return rotateSpatial(this.data, point);
  }

  /** The Hamilton unit quaternion (w, x, y, z), with w ≥ 0. */
  toQuaternionWxyz(): number[] {
    return this.data[0] < 0 ? this.data.map((value) => 0 - value) : this.data.slice();
  }

  /** The Hamilton unit quaternion (x, y, z, w), with w ≥ 0. */
  toQuaternionXyzw(): number[] {
    const [w, x, y, z] = this.toQuaternionWxyz();
    return [x, y, z, w];
  }

  /** An angle from 0 to π and a unit axis, which is x for the identity. `log()` is their product. */
  toAngleAxis(): AngleAxis {
    const vector = this.log();
    const angle = Math.hypot(...vector);
    return { angle, axis: angle === 0 ? [1, 0, 0] : vector.map((value) => value / angle) };
  }

  /** Roll and yaw from −π to π, pitch from −π/2 to π/2. At either end of the pitch, the roll is 0. */
  toEuler(): EulerAngles {
    const angles = [0.5, 0.5, 0.5];
    quaternionToEuler(this.data, angles);
    return { roll: angles[0], pitch: angles[1], yaw: angles[2] };
  }

  /** @internal */
  override describe(): string {
    return `{ wxyz: ${formatNumbers(this.toQuaternionWxyz())} }`;
  }
}

/** The type of `SO3`. */
export class SO3Group extends LieGroup<SO3> {
  /** @internal */
  constructor() {
    super({ name: "SO3", kernel: new SpatialKernel(0), form: rigidForm(3, 0) }, ["attitude"]);
  }

  /** @internal */
  wrap(data: number[]): SO3 {
    return new SO3Element(this, data);
  }

  /** @internal */
  kernelWith(columnCount: number): GroupKernel {
    return new SpatialKernel(columnCount);
  }

  /** From a Hamilton quaternion (w, x, y, z) of any length but zero. */
  fromQuaternionWxyz(quaternion: ArrayLike<number>): SO3 {
    checkVector(quaternion, 4, "The quaternion");
    return this.fromAmbient(quaternion);
  }

  /** From a Hamilton quaternion (x, y, z, w) of any length but zero. */
  fromQuaternionXyzw(quaternion: ArrayLike<number>): SO3 {
    checkVector(quaternion, 4, "The quaternion");
    return this.fromAmbient([quaternion[3], quaternion[0], quaternion[1], quaternion[2]]);
  }

  /** From an angle in radians and an axis of any length but zero. For their product, use `exp`. */
  fromAngleAxis({ angle, axis }: { angle: number; axis: ArrayLike<number> }): SO3 {
    checkFinite(angle, "The angle");
    checkVector(axis, 3, "The axis");
    const unit = copyOf(axis);
    if (!normalize(unit, 0, 3)) throw new InputError("not-a-rotation", "The axis of a rotation must not be zero.");
    return this.exp(unit.map((value) => angle * value));
  }

  /** Rz(yaw)·Ry(pitch)·Rx(roll), in radians. An angle that is left out is 0. */
  fromEuler(angles: Partial<EulerAngles>): SO3 {
    checkKeys(angles, ["roll", "pitch", "yaw"], "fromEuler");
    const { roll = 0, pitch = 0, yaw = 0 } = angles;
    checkVector([roll, pitch, yaw], 3, "(roll, pitch, yaw)");
    const data = [0.5, 0.5, 0.5, 0.5];
    quaternionFromEuler(roll, pitch, yaw, data);
    return this.wrap(data);
  }

  /** Turns a point by a rotation vector (angle in radians times unit axis). */
  rotate(rotationVector: ArrayLike<number>, point: ArrayLike<number>): number[] {
    return this.exp(rotationVector).act(point);
  }
}

/** A rotation of space. */
export type SO3 = SO3Element;
/** Rotations of space. The tangent is the rotation vector: the angle in radians times the unit axis. */
export const SO3 = /* @__PURE__ */ new SO3Group();
