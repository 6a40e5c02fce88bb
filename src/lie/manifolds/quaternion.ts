import { checkChoice, checkVector } from "../../core/checks.js";
import type { Vector } from "../../linalg/plain.js";
import { SO3 } from "../groups/so3.js";
import type { Manifold } from "../manifold.js";
import { copyOf } from "../values.js";

/** SO(3), with the quaternion's numbers in the user's order. */
class QuaternionManifold implements Manifold {
  readonly ambientSize = 4;
  readonly tangentSize = 3;
  private readonly rotations = SO3.manifold("right-invariant");
  private readonly first = new Float64Array(4);
  private readonly second = new Float64Array(4);
  private readonly jacobian = new Float64Array(12);

  /** `places` says where w, x, y and z are stored. */
  constructor(private readonly places: readonly number[]) {}

  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void {
    this.rotations.plus(this.wxyz(x, this.first), delta, this.first);
    for (let i = 0; i < 4; i++) out[this.places[i]] = this.first[i];
  }

  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    this.rotations.minus(this.wxyz(y, this.first), this.wxyz(x, this.second), out);
  }

  plusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    this.rotations.plusJacobian(this.wxyz(x, this.first), this.jacobian);
    for (let i = 0; i < 4; i++) for (let j = 0; j < 3; j++) out[3 * this.places[i] + j] = this.jacobian[3 * i + j];
  }

  minusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    this.rotations.minusJacobian(this.wxyz(x, this.first), this.jacobian);
    for (let i = 0; i < 3; i++) for (let j = 0; j < 4; j++) out[4 * i + this.places[j]] = this.jacobian[4 * i + j];
  }

  toAmbient(value: number[]): ArrayLike<number> {
    checkVector(value, 4, "The quaternion");
    // Scaling to unit length is the same in either order.
    return SO3.toAmbient(SO3.fromAmbient(value));
  }

  fromAmbient(x: ArrayLike<number>): number[] {
    return copyOf(x, 0, 4);
  }

  private wxyz(x: ArrayLike<number>, out: Float64Array): Float64Array {
    for (let i = 0; i < 4; i++) out[i] = x[this.places[i]];
    return out;
  }
}

const byOrder = /* @__PURE__ */ new Map<string, Manifold>();

/**
 * Hamilton unit quaternions as plain arrays, which step as Exp(δ) ⊗ q. δ is a rotation vector in radians, twice
 * Ceres's. A starting value is scaled to unit length. The same order gives the same object.
 */
export function quaternionManifold(order: "wxyz" | "xyzw"): Manifold {
  checkChoice(order, ["wxyz", "xyzw"], "The quaternion's order");
  const manifold = byOrder.get(order) ?? new QuaternionManifold([..."wxyz"].map((name) => order.indexOf(name)));
  byOrder.set(order, manifold);
  return manifold;
}
