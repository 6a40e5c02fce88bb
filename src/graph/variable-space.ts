import { checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import { GroupElement, type LieGroup } from "../lie/group.js";
import type { ErrorConvention, Invariance } from "../lie/kernel.js";
import { conversionMatrix } from "../lie/kernels/conversion.js";
import type { Manifold } from "../lie/manifold.js";
import { State } from "../lie/state.js";
import { type Vector, multiplyInKernel, setIdentity } from "../linalg/dense.js";
import { placeBlock } from "../linalg/plain.js";
import { GroupChart } from "../estimation/group-chart.js";
import { type AugmentedPart, addKeepingPositive } from "../estimation/layout.js";

/** Named vectors with no group element, such as a sensor's calibration. */
export type NamedVectors = Readonly<Record<string, number[]>>;

/** What a variable can hold. A state's covariance is not part of the variable. */
export type VariableValue = number[] | GroupElement | State | NamedVectors;

type Form = "vector" | "element" | "state" | "parts";

function isSame(a: Float64Array, b: Float64Array, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return false;
  return true;
}

const NO_GROUP = {};
const spaces = new WeakMap<object, Map<string, VariableSpace>>();

/** @internal The manifold of a variable: a group element in its `GroupChart`, then Euclidean parts. Either may be missing. */
export class VariableSpace implements Manifold<VariableValue> {
  readonly ambientSize: number;
  readonly tangentSize: number;
  /** The sizes of the group alone. */
  readonly groupSize: number;
  private readonly groupAmbientSize: number;
  private readonly positives: boolean[];
  private readonly chart: GroupChart | undefined;
  /** A change of chart: of the group, and of the whole. */
  private readonly change: Float64Array;
  private readonly wholeChange: Float64Array;
  /** A matrix and an element of the group, for `transport`. */
  private readonly factor: Float64Array;
  private readonly step: Float64Array;

  private constructor(
    readonly form: Form,
    readonly group: LieGroup | undefined,
    readonly parts: readonly AugmentedPart[],
  ) {
    this.positives = parts.flatMap(({ size, positive = false }) => new Array<boolean>(size).fill(positive));
    this.groupSize = group?.tangentSize ?? 0;
    this.groupAmbientSize = group?.kernel.ambientSize ?? 0;
    this.ambientSize = this.groupAmbientSize + this.positives.length;
    this.tangentSize = this.groupSize + this.positives.length;
    this.chart = group && new GroupChart(group.kernel);
    this.change = new Float64Array(this.groupSize ** 2);
    [this.factor, this.step] = [this.change.slice(), new Float64Array(this.groupAmbientSize)];
    this.wholeChange = new Float64Array(group ? this.tangentSize ** 2 : 0);
  }

  /** The same arguments give the same object. */
  static get(form: Form, group: LieGroup | undefined, parts: readonly AugmentedPart[]): VariableSpace {
    const known = spaces.get(group ?? NO_GROUP) ?? new Map<string, VariableSpace>();
    const key = JSON.stringify([form, parts.map(({ name, size, positive = false }) => [name, size, positive])]);
    const space = known.get(key) ?? new VariableSpace(form, group, parts);
    spaces.set(group ?? NO_GROUP, known.set(key, space));
    return space;
  }

  static of(value: VariableValue | ArrayLike<number>): VariableSpace {
    if (value instanceof GroupElement) return VariableSpace.get("element", value.group, []);
    if (value instanceof State) {
      return VariableSpace.get(
        "state",
        value.group,
        value.partNames.map((name) => ({ name, size: value.part(name).length })),
      );
    }
    const size = value?.length;
    if (typeof size === "number" && size > 0) return VariableSpace.get("vector", undefined, [{ name: "", size }]);
    const parts = Object.entries(value ?? {}).map(([name, part]) => ({
      name,
      size: (part as number[] | undefined)?.length ?? 0,
    }));
    if (parts.length && parts.every((part) => part.size > 0)) return VariableSpace.get("parts", undefined, parts);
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
    const { groupSize, positives } = this;
    this.chart?.plus(x, delta, out);
    for (let i = 0, at = this.groupAmbientSize; i < positives.length; i++, at++) {
      out[at] = positives[i] ? addKeepingPositive(x[at], delta[groupSize + i]) : x[at] + delta[groupSize + i];
    }
  }

  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    this.chart?.minus(y, x, out);
    for (let i = this.groupSize, at = this.groupAmbientSize; i < this.tangentSize; i++, at++) out[i] = y[at] - x[at];
  }

  /**
   * Multiplies a Jacobian (rows × tangentSize) from the right by M = ∂(x ⊟ anchor)/∂x, in place; or by M⁻¹. That turns
   * one in the chart around `anchor` into one at x, and back.
   */
  changeChart(jacobian: Float64Array, rows: number, x: Float64Array, anchor: Float64Array, inverse = false): void {
    const { chart, change, wholeChange, tangentSize: n } = this;
    if (!chart || isSame(x, anchor, this.groupAmbientSize)) return;
    chart.findMinusJacobian(x, anchor, inverse, change);
    multiplyInKernel(jacobian, this.padded(change, this.groupSize, wholeChange), jacobian, rows, n, n, 1, n);
  }

  /**
   * Turns a Jacobian at `anchor` into the one at x that has the same entries in an invariant error, in place. It is
   * multiplied by T(anchor)·K·T(x)⁻¹, where T leads from the left-invariant error to `world-axes`, and K is I for that
   * error and Ad(anchor⁻¹·x) for the right-invariant one.
   */
  transport(jacobian: Float64Array, rows: number, x: Float64Array, anchor: Float64Array, error: Invariance): void {
    const { group, change, wholeChange, factor, step, groupSize: g, tangentSize: n } = this;
    if (!group || isSame(x, anchor, this.groupAmbientSize)) return;
    const { kernel } = group;
    const multiplyByFactor = (): void => multiplyInKernel(change, factor, change, g, g, g, 1, g);
    kernel.worldAxesFromLeftInvariant(anchor, change);
    if (error === "right-invariant") {
      kernel.inverse(anchor, step);
      kernel.compose(step, x, step);
      kernel.adjoint(step, factor);
      multiplyByFactor();
    }
    kernel.leftInvariantFromWorldAxes(x, factor);
    multiplyByFactor();
    multiplyInKernel(jacobian, this.padded(change, g, wholeChange), jacobian, rows, n, n, 1, n);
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
    const block = new Float64Array(this.groupAmbientSize * this.groupSize);
    this.group?.manifold("world-axes").plusJacobian(x, block);
    this.padded(block, this.groupSize, out);
  }

  minusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    const block = new Float64Array(this.groupAmbientSize * this.groupSize);
    this.group?.manifold("world-axes").minusJacobian(x, block);
    this.padded(block, this.groupAmbientSize, out);
  }

  toAmbient(value: VariableValue): ArrayLike<number> {
    // Estimators hand over their own flat numbers.
    if (value instanceof Float64Array && value.length === this.ambientSize) return value;
    const given = VariableSpace.of(value);
    if (given.describe() !== this.describe())
      throw new InputError("group-mismatch", `Expected ${this.describe()}, but got ${given.describe()}.`);
    if (value instanceof GroupElement) return value.data;
    if (value instanceof State) return [...value.element.data, ...value.partNames.flatMap((name) => value.part(name))];
    const numbers =
      this.form === "vector"
        ? Array.from(value as number[])
        : Object.values(value as NamedVectors).flatMap((part) => Array.from(part));
    checkVector(numbers, this.ambientSize, "The value");
    return numbers;
  }

  fromAmbient(x: ArrayLike<number>): VariableValue {
    const numbers = Array.from(x);
    let at = this.groupAmbientSize;
    const parts = this.parts.map(({ name, size }) => [name, numbers.slice(at, (at += size))] as const);
    if (!this.group) return this.form === "vector" ? numbers : Object.fromEntries(parts);
    return this.form === "element" ? this.group.fromAmbient(numbers) : State.fromFlat(this.group, numbers, parts);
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
    placeBlock(block, height, width, out, 0, stride);
    for (let i = 0; i < extra; i++) out[(height + i) * stride + width + i] = 1;
    return out;
  }
}
