// A group and its elements. They share a file because each type is defined in terms of the other.
import { checkChoice, checkNonNegative, checkVector, checkVersion } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { Random } from "../core/random.js";
import { flatten, type MatrixLike, toRows } from "../linalg/matrix.js";
import { denseJacobians, type Jacobians } from "./jacobians.js";
import { ERROR_CONVENTIONS, type ErrorConvention, type GroupKernel } from "./kernel.js";
import { copyRange, zeros } from "./kernels/blocks.js";
import type { Manifold } from "./manifold.js";
import { GroupManifold } from "./manifolds/group.js";
import { act, algebraAdjoint, type MatrixForm, vee, wedge } from "./matrix-form.js";
import { apply, formatNumbers, normalize } from "./values.js";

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

/** All that makes a group. */
export interface GroupDefinition {
  /** Names it in messages and JSON. */
  readonly name: string;
  /** Its arithmetic. */
  readonly kernel: GroupKernel;
  /** Its matrices. */
  readonly form: MatrixForm;
}

/** How far a typed-in matrix may be from the group, in any entry: two decimals pass, a scale of 1.1 does not. */
export const MATRIX_TOLERANCE = 0.02;

/** A Lie group as a value, such as `SE3`, with elements of type `E`. Tangents are rotation first, in radians. */
export abstract class LieGroup<E extends GroupElement = GroupElement> {
  /** Such as "SE3". */
  readonly name: string;
  /** The degrees of freedom. */
  readonly tangentSize: number;
  /** The length of a point that `act` takes. */
  readonly pointSize: number;
  /** The arithmetic on flat storage, for models and other hot loops. */
  readonly kernel: GroupKernel;
  /** @internal */
  readonly form: MatrixForm;
  private readonly identityData: number[];
  private readonly zero: number[];
  private readonly tangentName: string;
  private readonly tangentCopy: number[];
  private readonly manifolds = new Map<ErrorConvention, Manifold<E>>();

  /** @internal */
  constructor(
    { name, kernel, form }: GroupDefinition,
    /** @internal What a state calls the rotation and the vectors, in tangent order. Only built-in groups name them. */
    readonly blockNames: readonly string[] = [],
  ) {
    this.name = name;
    this.tangentSize = kernel.tangentSize;
    this.pointSize = form.pointRows.length;
    this.kernel = kernel;
    this.form = form;
    this.identityData = zeros(kernel.ambientSize);
    kernel.identity(this.identityData);
    this.zero = zeros(kernel.tangentSize);
    this.tangentName = `A tangent of ${name}`;
    this.tangentCopy = zeros(kernel.tangentSize);
  }

  /** @internal An element that takes over `data`, unchecked. */
  abstract wrap(data: number[]): E;

  /** The element that changes nothing. */
  identity(): E {
    return this.wrap(this.identityData);
  }

  /** Rotations uniform over all orientations, after a step along the other axes that is Gaussian with this `sigma`. */
  random(random: Random, sigma = 1): E {
    checkNonNegative(sigma, "The sigma");
    const rotations = this.identityData.slice();
    const tangent = this.zeroTangent();
    for (const { kind, offset, size, tangentOffset } of this.kernel.blocks) {
      // A user's group may not reach every vector, so vectors come through the exponential.
      if (kind === "vector") for (let i = 0; i < size; i++) tangent[tangentOffset + i] = sigma * random.normal();
      else for (let i = 0; i < size; i++) rotations[offset + i] = random.normal();
    }
    return this.exp(tangent).compose(this.fromAmbient(rotations));
  }

  /** The exponential of a tangent. */
  exp(tangent: ArrayLike<number>): E {
    const out = this.identityData.slice();
    this.kernel.exp(this.checkedTangent(tangent), out);
    return this.wrapFinite(out);
  }

  /** The matrix ξ^ of the Lie algebra, as rows. */
  wedge(tangent: ArrayLike<number>): number[][] {
    return toRows(wedge(this.form, this.checkedTangent(tangent)), this.form.size, this.form.size);
  }

  /** The inverse of `wedge`. A matrix outside the algebra is projected onto it. */
  vee(matrix: MatrixLike): number[] {
    return vee(this.form, this.checkedMatrix(matrix), this.tangentSize);
  }

  /** The algebra's adjoint: the matrix ad with ad(a)·b = bracket(a, b). */
  algebraAdjoint(tangent: ArrayLike<number>): number[][] {
    return toRows(algebraAdjoint(this.form, this.checkedTangent(tangent)), this.tangentSize, this.tangentSize);
  }

  /** The Lie bracket vee(a^·b^ − b^·a^). */
  bracket(a: ArrayLike<number>, b: ArrayLike<number>): number[] {
    checkVector(b, this.tangentSize, this.tangentName);
    return apply(this.algebraAdjoint(a), b);
  }

  /** J with Exp(ξ + δ) ≈ Exp(J·δ)·Exp(ξ). */
  leftJacobian(tangent: ArrayLike<number>): number[][] {
    return this.tangentMatrix((out) => this.kernel.leftJacobian(this.checkedTangent(tangent), out));
  }

  /** The inverse of `leftJacobian`, which exists for angles below 2π. */
  leftJacobianInverse(tangent: ArrayLike<number>): number[][] {
    return this.tangentMatrix((out) => this.kernel.leftJacobianInverse(this.checkedTangent(tangent), out));
  }

  /** J with Exp(ξ + δ) ≈ Exp(ξ)·Exp(J·δ). */
  rightJacobian(tangent: ArrayLike<number>): number[][] {
    return this.leftJacobian(this.checkedTangent(tangent).map((value) => -value));
  }

  /** The inverse of `rightJacobian`, which exists for angles below 2π. */
  rightJacobianInverse(tangent: ArrayLike<number>): number[][] {
    return this.leftJacobianInverse(this.checkedTangent(tangent).map((value) => -value));
  }

  /** The Jacobians of every operation, with each element perturbed in the given convention. */
  jacobians(error: ErrorConvention): Jacobians<E> {
    checkChoice(error, ERROR_CONVENTIONS, "The error");
    return denseJacobians(this, error);
  }

  /** The group as a space for the solver, stepping as `plus(δ, error)` does. */
  manifold(error: ErrorConvention): Manifold<E> {
    let manifold = this.manifolds.get(error);
    if (!manifold) {
      checkChoice(error, ERROR_CONVENTIONS, "The error");
      this.manifolds.set(error, (manifold = new GroupManifold(this, error)));
    }
    return manifold;
  }

  /** Whether `value` is an element of this group. */
  has(value: unknown): value is E {
    return value instanceof GroupElement && value.group === (this as LieGroup);
  }

  /** The element nearest to a matrix, which may be rounded to two decimals. Anything further off is refused. */
  fromMatrix(matrix: MatrixLike): E {
    const { size } = this.form;
    const given = this.checkedMatrix(matrix);
    const data = this.form.fromMatrix(given);
    const nearest = this.form.toMatrix(data);
    const at = given.findIndex((value, i) => Math.abs(value - nearest[i]) > MATRIX_TOLERANCE);
    if (at < 0) return this.fromAmbient(data);
    const entry = `(${Math.floor(at / size)}, ${at % size})`;
    throw new InputError(
      "invalid-argument",
      `Entry ${entry} of a matrix of ${this.name} must be ${nearest[at]}, but is ${given[at]}. Is it transposed?`,
    );
  }

  /** Reads what an element's `toJSON` gave, after `JSON.parse`. */
  fromJSON(json: unknown): E {
    checkVersion(json, `The JSON of an element of ${this.name}`);
    const { group, data } = json as ElementJson;
    if (group !== this.name) throw new InputError("group-mismatch", `The JSON holds ${group}, not ${this.name}.`);
    return this.fromAmbient(data);
  }

  /** An element from a copy of its storage (see `kernel`). Rotations are scaled to unit length. */
  fromAmbient(x: ArrayLike<number>): E {
    checkVector(x, this.kernel.ambientSize, `The storage of ${this.name}`);
    const data = this.identityData.slice();
    copyRange(x, 0, data, 0, data.length);
    for (const { kind, offset, size } of this.kernel.blocks) {
      if (kind === "vector" || normalize(data, offset, size)) continue;
      if (kind === "rotation3") throw new InputError("zero-quaternion", "A zero quaternion is no rotation.");
      throw new InputError("not-a-rotation", "A cosine and a sine that are both zero are no rotation.");
    }
    return this.wrap(data);
  }

  /** The storage of an element, to read only. Another group's element is refused. */
  toAmbient(element: E): ArrayLike<number> {
    if (element?.group !== (this as LieGroup)) this.refuse(element);
    return element.data;
  }

  /** The group's name. */
  toString(): string {
    return this.name;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `[LieGroup ${this.name}]`;
  }

  /** @internal */
  zeroTangent(): number[] {
    return this.zero.slice();
  }

  /** @internal A copy that lasts until the next call, so that kernels never see the user's kind of array. */
  checkedTangent(tangent: ArrayLike<number>): number[] {
    const copy = this.tangentCopy;
    checkVector(tangent, copy.length, this.tangentName);
    for (let i = 0; i < copy.length; i++) copy[i] = tangent[i];
    return copy;
  }

  /** @internal As `wrap`, for the result of an exponential, whose squared angle may have overflowed. */
  wrapFinite(data: number[]): E {
    for (let i = 0; i < data.length; i++) {
      if (!Number.isFinite(data[i])) throw new InputError("too-large", `${this.tangentName} is too large to follow.`);
    }
    return this.wrap(data);
  }

  /** @internal The rows of a tangentSize × tangentSize matrix that a kernel writes. */
  tangentMatrix(write: (out: Float64Array) => void): number[][] {
    const n = this.tangentSize;
    const out = new Float64Array(n * n);
    write(out);
    return toRows(out, n, n);
  }

  private checkedMatrix(matrix: MatrixLike): Float64Array {
    return flatten(matrix, this.form.size, this.form.size, `a matrix of ${this.name}`);
  }

  private refuse(value: unknown): never {
    const found = value instanceof GroupElement ? `one of ${value.group.name}` : "something that is no group element";
    throw new InputError("group-mismatch", `Expected an element of ${this.name}, but got ${found}.`);
  }
}

class UserGroup extends LieGroup {
  wrap(data: number[]): GroupElement {
    return new GroupElement(this, data);
  }
}

/** A group of your own, which works wherever the built-in ones do. Test it with `checkGroupLaws`. */
export function defineGroup(definition: GroupDefinition): LieGroup {
  return new UserGroup(definition);
}
