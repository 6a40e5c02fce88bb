import { checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import { GroupElement, type LieGroup } from "../lie/group.js";
import type { ErrorConvention } from "../lie/kernel.js";
import { conversionMatrix } from "../lie/kernels/conversion.js";
import type { Manifold } from "../lie/manifold.js";
import { State } from "../lie/state.js";
import { type Vector, multiply, setIdentity } from "../linalg/dense.js";
import { type AugmentedPart, addKeepingPositive } from "../models/binding/layout.js";

/** Named vectors with no group element, such as a sensor's calibration. */
export type Parts = Readonly<Record<string, number[]>>;

/** What a variable can hold. A state's covariance is not part of the variable. */
export type VariableValue = number[] | GroupElement | State | Parts;

type Form = "vector" | "element" | "state" | "parts";

function isSame(a: Float64Array, b: Float64Array, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return false;
  return true;
}

const NO_GROUP = {};
const spaces = new WeakMap<object, Map<string, Space>>();

/**
 * The manifold of a variable: a group element, then Euclidean parts; either may be missing. It steps along the group's
 * exponential, which is the same curve for both errors, but measures steps in `world-axes`, as the models do.
 */
export class Space implements Manifold<VariableValue> {
  readonly ambientSize: number;
  readonly tangentSize: number;
  /** The tangent size of the group alone. */
  readonly groupSize: number;
  private readonly positives: boolean[];
  private readonly step: Float64Array;
  private readonly tangent: Float64Array;
  private readonly matrices: Float64Array[];

  private constructor(
    readonly form: Form,
    readonly group: LieGroup | undefined,
    readonly parts: readonly AugmentedPart[],
  ) {
    this.positives = parts.flatMap(({ size, positive = false }) => new Array<boolean>(size).fill(positive));
    this.groupSize = group?.tangentSize ?? 0;
    this.step = new Float64Array(group?.kernel.ambientSize ?? 0);
    this.tangent = new Float64Array(this.groupSize);
    this.matrices = Array.from({ length: 3 }, () => new Float64Array(this.groupSize ** 2));
    this.ambientSize = this.step.length + this.positives.length;
    this.tangentSize = this.groupSize + this.positives.length;
  }

  /** The same arguments give the same object. */
  static get(form: Form, group: LieGroup | undefined, parts: readonly AugmentedPart[]): Space {
    const known = spaces.get(group ?? NO_GROUP) ?? new Map<string, Space>();
    const key = JSON.stringify([form, parts.map(({ name, size, positive = false }) => [name, size, positive])]);
    const space = known.get(key) ?? new Space(form, group, parts);
    spaces.set(group ?? NO_GROUP, known.set(key, space));
    return space;
  }

  static of(value: VariableValue | ArrayLike<number>): Space {
    if (value instanceof GroupElement) return Space.get("element", value.group, []);
    if (value instanceof State) {
      return Space.get(
        "state",
        value.group,
        value.partNames.map((name) => ({ name, size: value.part(name).length })),
      );
    }
    const size = value?.length;
    if (typeof size === "number" && size > 0) return Space.get("vector", undefined, [{ name: "", size }]);
    const parts = Object.entries(value ?? {}).map(([name, part]) => ({
      name,
      size: (part as number[] | undefined)?.length ?? 0,
    }));
    if (parts.length && parts.every((part) => part.size > 0)) return Space.get("parts", undefined, parts);
    throw new InputError(
      "invalid-argument",
      "A variable's value must be a vector, a group element, a State, or vectors by name.",
    );
  }

  describe(): string {
    const parts = this.parts.map(({ name, size }) => `${name || "a vector"} of ${size}`);
    return [...(this.group ? [this.group.name] : []), ...parts].join(" with ");
  }

  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void {
    const { group, groupSize: size, tangent, step, positives } = this;
    if (group) {
      const axes = this.matrices[0];
      group.kernel.leftInvariantFromWorldAxes(x, axes);
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let j = 0; j < size; j++) sum += axes[i * size + j] * delta[j];
        tangent[i] = sum;
      }
      group.kernel.exp(tangent, step);
      group.kernel.compose(x, step, out);
    }
    for (let i = 0, at = step.length; i < positives.length; i++, at++) {
      out[at] = positives[i] ? addKeepingPositive(x[at], delta[size + i]) : x[at] + delta[size + i];
    }
  }

  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    const { group, groupSize: size, tangent, step } = this;
    if (group) {
      const axes = this.matrices[0];
      this.logBetween(group, x, y);
      group.kernel.worldAxesFromLeftInvariant(x, axes);
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let j = 0; j < size; j++) sum += axes[i * size + j] * tangent[j];
        out[i] = sum;
      }
    }
    for (let i = size, at = step.length; i < this.tangentSize; i++, at++) out[i] = y[at] - x[at];
  }

  /**
   * Multiplies a Jacobian (rows × tangentSize) from the right by M = ∂(x ⊟ anchor)/∂x, in place; or by M⁻¹. That turns
   * one in the chart around `anchor` into one at x, and back.
   */
  changeChart(jacobian: Float64Array, rows: number, x: Float64Array, anchor: Float64Array, inverse = false): void {
    const { group, groupSize: size, tangent, tangentSize: n } = this;
    if (!group || isSame(x, anchor, this.step.length)) return;
    const [first, second, product] = this.matrices;
    const { kernel } = group;
    // M = T(anchor)·Jᵣ⁻¹(ξ)·T(x)⁻¹ with ξ = Log(anchor⁻¹·x), and Jᵣ(ξ) = Jₗ(−ξ).
    this.logBetween(group, x, anchor);
    if (inverse) kernel.leftJacobian(tangent, first);
    else kernel.leftJacobianInverse(tangent, first);
    kernel.leftInvariantFromWorldAxes(inverse ? anchor : x, second);
    multiply(first, second, product, size, size, size);
    kernel.worldAxesFromLeftInvariant(inverse ? x : anchor, first);
    multiply(first, product, second, size, size, size);
    for (let row = 0; row < rows * n; row += n) {
      for (let k = 0; k < size; k++) tangent[k] = jacobian[row + k];
      for (let j = 0; j < size; j++) {
        let sum = 0;
        for (let k = 0; k < size; k++) sum += tangent[k] * second[k * size + j];
        jacobian[row + j] = sum;
      }
    }
  }

  /** A new matrix T, with (error in `to`) = T·(error in `from`) at x. */
  conversion(x: Float64Array, from: ErrorConvention, to: ErrorConvention): Float64Array {
    const n = this.tangentSize;
    return this.padded(
      this.group && conversionMatrix(this.group.kernel, x, from, to),
      this.groupSize,
      new Float64Array(n * n),
    );
  }

  plusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    const block = new Float64Array(this.step.length * this.groupSize);
    this.group?.manifold("world-axes").plusJacobian(x, block);
    this.padded(block, this.groupSize, out);
  }

  minusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    const block = new Float64Array(this.step.length * this.groupSize);
    this.group?.manifold("world-axes").minusJacobian(x, block);
    this.padded(block, this.step.length, out);
  }

  toAmbient(value: VariableValue): ArrayLike<number> {
    // Estimators hand over their own flat numbers.
    if (value instanceof Float64Array && value.length === this.ambientSize) return value;
    const given = Space.of(value);
    if (given.describe() !== this.describe())
      throw new InputError("group-mismatch", `Expected ${this.describe()}, but got ${given.describe()}.`);
    if (value instanceof GroupElement) return value.data;
    if (value instanceof State) return [...value.element.data, ...value.partNames.flatMap((name) => value.part(name))];
    const numbers =
      this.form === "vector"
        ? Array.from(value as number[])
        : Object.values(value as Parts).flatMap((part) => Array.from(part));
    checkVector(numbers, this.ambientSize, "The value");
    return numbers;
  }

  fromAmbient(x: ArrayLike<number>): VariableValue {
    const numbers = Array.from(x);
    let at = this.step.length;
    const parts = this.parts.map(({ name, size }) => [name, numbers.slice(at, (at += size))] as const);
    if (!this.group) return this.form === "vector" ? numbers : Object.fromEntries(parts);
    return this.form === "element" ? this.group.fromAmbient(numbers) : State.fromFlat(this.group, numbers, parts);
  }

  /** tangent = Log(a⁻¹·b). */
  private logBetween({ kernel }: LieGroup, a: ArrayLike<number>, b: ArrayLike<number>): void {
    kernel.inverse(a, this.step);
    kernel.compose(this.step, b, this.step);
    kernel.log(this.step, this.tangent);
  }

  /** out = the group's block (of this width), followed by the identity for the parts. */
  private padded(block: Float64Array | undefined, width: number, out: Float64Array): Float64Array {
    const extra = this.positives.length;
    if (!block?.length) {
      setIdentity(out, extra);
      return out;
    }
    const [height, stride] = [block.length / width, width + extra];
    out.fill(0);
    for (let i = 0; i < height; i++) out.set(block.subarray(i * width, (i + 1) * width), i * stride);
    for (let i = 0; i < extra; i++) out[(height + i) * stride + width + i] = 1;
    return out;
  }
}
