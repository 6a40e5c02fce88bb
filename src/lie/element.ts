import { checkNonNegative, checkVector } from "../core/checks.js";
import { toRows } from "../linalg/matrix.js";
import type { LieGroup } from "./group.js";
import type { ErrorConvention } from "./kernel.js";
import { act } from "./matrix-form.js";
import { formatNumbers } from "./values.js";

/** The stored form of an element. */
export interface ElementJson {
  /** Of this format. */
  version: 1;
  /** The `name` of its group. */
  group: string;
  /** Its storage, in tangent order: a quaternion is (w, x, y, z), and a planar rotation (cos, sin). */
  data: number[];
}

/** An immutable element of a Lie group. Its group makes it: `SE3.exp(…)`, `SE3.from(…)`, `SE3.identity()`. */
export class GroupElement {
  // Declared and not defined, so that making an element writes each field once.
  /** The group that this element belongs to. */
  declare readonly group: LieGroup<this>;
  /** @internal */
  declare readonly data: number[];

  /** @internal */
  constructor(group: LieGroup<GroupElement>, data: number[]) {
    this.group = group as LieGroup<this>;
    this.data = data;
  }

  /** this · other: `worldFromBody.compose(bodyFromCamera)` is `worldFromCamera`. */
  compose(other: this): this {
    const { group, data } = this;
    const out = data.slice();
    group.kernel.compose(data, group.toAmbient(other), out);
    return group.wrap(out);
  }

  /** this⁻¹: the inverse of `worldFromBody` is `bodyFromWorld`. */
  inverse(): this {
    const out = this.data.slice();
    this.group.kernel.inverse(this.data, out);
    return this.group.wrap(out);
  }

  /** this⁻¹ · other: `worldFromA.between(worldFromB)` is `aFromB`. */
  between(other: this): this {
    return this.inverse().compose(other);
  }

  /** The tangent whose `exp` is this element, rotation first; its angle is at most π. */
  log(): number[] {
    const out = this.group.zeroTangent();
    this.group.kernel.log(this.data, out);
    return out;
  }

  /** A step: this · Exp(δ) for `left-invariant`, Exp(δ) · this for `right-invariant`, by block for `world-axes`. */
  plus(delta: ArrayLike<number>, error: ErrorConvention): this {
    const out = this.data.slice();
    this.group.manifold(error).plus(this.data, this.group.checkedTangent(delta), out);
    return this.group.wrapFinite(out);
  }

  /** The step from `other` to this element: `other.plus(this.minus(other, error), error)` is this element. */
  minus(other: this, error: ErrorConvention): number[] {
    const out = this.group.zeroTangent();
    this.group.manifold(error).minus(this.data, this.group.toAmbient(other), out);
    return out;
  }

  /** Moves a point: `worldFromBody.act(pointInBody)` is the point in the world. */
  act(point: ArrayLike<number>): number[] {
    checkVector(point, this.group.pointSize, "The point");
    return act(this.group.form, this.data, point);
  }

  /** The matrix Ad with this · Exp(ξ) = Exp(Ad·ξ) · this, as rows. */
  adjoint(): number[][] {
    return this.group.tangentMatrix((out) => this.group.kernel.adjoint(this.data, out));
  }

  /** Whether no component of the `world-axes` difference (radians, and the columns' units) is above `tolerance`. */
  isClose(other: this, tolerance = 1e-9): boolean {
    checkNonNegative(tolerance, "The tolerance");
    return this.minus(other, "world-axes").every((difference) => Math.abs(difference) <= tolerance);
  }

  /** The group's matrix, as rows. */
  toMatrix(): number[][] {
    const { form } = this.group;
    return toRows(form.toMatrix(this.data), form.size, form.size);
  }

  /** What `JSON.stringify` writes, and the group's `fromJSON` reads back exactly. */
  toJSON(): ElementJson {
    return { version: 1, group: this.group.name, data: this.data.slice() };
  }

  /** A short form for people, which `console.log` shows too. */
  toString(): string {
    return `${this.group.name} ${this.describe()}`;
  }

  /** @internal */
  describe(): string {
    return formatNumbers(this.data);
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}
