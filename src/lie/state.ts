import { checkChoice, checkIndex, checkKeys, checkVector, checkVersion } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { Random } from "../core/random.js";
import { type MatrixLike, toRows } from "../linalg/matrix.js";
import { type ElementJson, GroupElement, type LieGroup } from "./group.js";
import { resizedGroup } from "./groups/many-columns.js";
import type { Pose } from "./groups/pose.js";
import type { SO2 } from "./groups/so2.js";
import type { SO3 } from "./groups/so3.js";
import { ERROR_CONVENTIONS, type ErrorConvention } from "./kernel.js";
import { conversionMatrix } from "./kernels/conversion.js";
import type { AddedUncertainty, FlatCovariance, Noise } from "./uncertain/covariance.js";
import { appended, drawGaussian, flattenNoise, selected, transformed } from "./uncertain/covariance.js";
import { type Span, sigmasByName, spanOf, spansOf } from "./uncertain/names.js";
import { checkedPart, combineParts, mapParts, type Parts } from "./uncertain/parts.js";
import { copyOf, formatNumbers, range } from "./values.js";

/** What a `State` holds besides its element. With neither `sigma` nor `covariance`, it has no covariance. */
export interface StateOptions {
  /** Named Euclidean vectors, such as biases. Their order is their order in the tangent. */
  parts?: Record<string, ArrayLike<number>>;
  /**
   * Standard deviations: one for all axes, one for each, or by name, as in `{ attitude: 0.02, position: [1, 1, 3] }`.
   * The names are those that `State.sigma` takes, and each is needed. Rotations are in radians.
   */
  sigma?: number | ArrayLike<number> | Readonly<Record<string, number | ArrayLike<number>>>;
  /** In place of `sigma`: the whole matrix, over the element's tangent and then the parts. */
  covariance?: MatrixLike;
  /** The coordinates of `sigma` or `covariance`, which need it. */
  error?: ErrorConvention;
}

/** The stored form of a `State`. */
export interface StateJson {
  /** Of this format. */
  version: 1;
  /** The group element. */
  element: ElementJson;
  /** In tangent order. */
  parts: { name: string; value: number[] }[];
  /** As rows, in the convention that it was given in. */
  covariance?: { error: ErrorConvention; matrix: number[][] };
}

/**
 * An immutable group element with named Euclidean parts and an optional covariance. Its tangent is the element's,
 * then each part. The covariance is kept in the convention that it was given in, and converted on request.
 */
export class State<E extends GroupElement = GroupElement> {
  /** The group element. */
  readonly element: E;
  /** @internal */
  parts: Parts;
  private stored: FlatCovariance | undefined;

  /** Copies its options. A `sigma` or a `covariance` must name its `error`; there is no default. */
  constructor(
    element: E,
    options: StateOptions & ({ error: ErrorConvention } | { sigma?: undefined; covariance?: undefined }) = {},
  ) {
    if (!(element instanceof GroupElement)) {
      throw new InputError("invalid-argument", "A state needs a group element, such as SE3.identity().");
    }
    checkKeys(options, ["parts", "sigma", "covariance", "error"], "A state");
    const { parts = {}, sigma, covariance, error } = options;
    this.element = element;
    this.parts = new Map(Object.entries(parts).map(([name, value]) => [name, checkedPart(name, value)]));
    if (sigma === undefined && covariance === undefined && error === undefined) return;
    checkChoice(error, ERROR_CONVENTIONS, `The "error" of a state's sigma or covariance`);
    const isNamed = typeof sigma === "object" && sigma !== null && typeof sigma.length !== "number";
    const noise = { covariance, sigma: isNamed ? sigmasByName(sigma, this.spans(), this.group) : sigma } as Noise;
    this.stored = { values: flattenNoise(noise, this.tangentSize, "the state"), error };
  }

  /** Reads what `toJSON` gave, after `JSON.parse`. */
  static fromJSON<E extends GroupElement>(group: LieGroup<E>, json: unknown): State<E> {
    checkVersion(json, "The JSON of a state");
    const { element, parts, covariance } = json as StateJson;
    if (!Array.isArray(parts) || !parts.every((part) => typeof part?.name === "string")) {
      throw new InputError("invalid-argument", `The JSON of a state needs "parts": a list of names with values.`);
    }
    const named = Object.fromEntries(parts.map(({ name, value }) => [name, value]));
    if (Object.keys(named).length < parts.length) throw new InputError("duplicate-name", "Two parts share a name.");
    if (!covariance) return new State(group.fromJSON(element), { parts: named });
    return new State(group.fromJSON(element), { parts: named, covariance: covariance.matrix, error: covariance.error });
  }

  /** @internal A state from copies of an estimator's numbers, which are not checked. */
  static fromFlat<E extends GroupElement>(
    group: LieGroup<E>,
    element: ArrayLike<number>,
    parts: Iterable<readonly [name: string, value: ArrayLike<number>]>,
    covariance?: FlatCovariance,
  ): State<E> {
    const state = new State(group.wrap(copyOf(element, 0, group.kernel.ambientSize)));
    state.parts = new Map(Array.from(parts, ([name, value]) => [name, copyOf(value)]));
    state.stored = covariance && {
      values: covariance.values.slice(0, state.tangentSize ** 2),
      error: covariance.error,
    };
    return state;
  }

  /** The element's group. */
  get group(): LieGroup<E> {
    return this.element.group;
  }

  /** The parts' names, in tangent order. */
  get partNames(): string[] {
    return [...this.parts.keys()];
  }

  /** The degrees of freedom of the element and all parts. */
  get tangentSize(): number {
    return [...this.parts.values()].reduce((sum, { length }) => sum + length, this.group.tangentSize);
  }

  /** Whether `covariance` and `sample` can be called. */
  get hasCovariance(): boolean {
    return this.stored !== undefined;
  }

  /** The value of a part. */
  part(name: string): number[] {
    const value = this.parts.get(name);
    if (value) return value.slice();
    const names = this.partNames.join(", ") || "none";
    throw new InputError("unknown-name", `The state has no part "${name}"; its parts are: ${names}.`);
  }

  /** Where the coordinates of a part start in a tangent or the covariance. It takes the names that `sigma` does. */
  tangentOffset(name: string): number {
    return spanOf(name, this.spans()).offset;
  }

  /**
   * The standard deviations, in `world-axes`, of a part, or of the element's `attitude` (radians), `velocity`,
   * `position` or `column 2`, say. Bundles and groups of your own have no such names.
   */
  sigma(name: string): number[] {
    const { offset, size } = spanOf(name, this.spans());
    return this.sigmas().slice(offset, offset + size);
  }

  /** The covariance in the coordinates of an error convention, as rows. */
  covariance(error: ErrorConvention): number[][] {
    return toRows(this.flatCovariance(error), this.tangentSize, this.tangentSize);
  }

  /** @internal A new row-major copy. */
  flatCovariance(error: ErrorConvention): Float64Array {
    checkChoice(error, ERROR_CONVENTIONS, "The error");
    if (!this.stored) throw new InputError("invalid-argument", "The state has no covariance.");
    const { values, error: from } = this.stored;
    if (from === error) return values.slice();
    return transformed(values, conversionMatrix(this.group.kernel, this.element.data, from, error));
  }

  /** Composes the elements and sums the parts. The errors are taken as independent; no covariance counts as exact. */
  compose(other: State<E>): State<E> {
    return this.combined("compose", other, 1);
  }

  /** `this.inverse().compose(other)`, in one step that keeps its digits far from the origin. */
  between(other: State<E>): State<E> {
    return this.combined("between", other, -1);
  }

  /** Inverts the element, negates the parts, and carries the covariance along. */
  inverse(): State<E> {
    const parts = mapParts(this.parts, (value) => 0 - value);
    if (!this.stored) return derived(this.element.inverse(), parts);
    // The left-invariant error of X is minus the right-invariant error of X⁻¹, so relabelling it loses no digits.
    const from = this.stored.error === "right-invariant" ? "right-invariant" : "left-invariant";
    const error = from === "left-invariant" ? "right-invariant" : "left-invariant";
    return derived(this.element.inverse(), parts, { values: this.flatCovariance(from), error });
  }

  /** A step of the element as in its `plus`, and of the parts by addition. The result has no covariance. */
  plus(delta: ArrayLike<number>, error: ErrorConvention): State<E> {
    checkVector(delta, this.tangentSize, "A tangent of the state");
    const size = this.group.tangentSize;
    const parts = mapParts(this.parts, (value, i) => value + delta[size + i]);
    return derived(this.element.plus(copyOf(delta, 0, size), error), parts);
  }

  /** The step from `other` to this state, such as the error of an estimate. */
  minus(other: State<E>, error: ErrorConvention): number[] {
    const parts = combineParts(this.parts, checkedState(other).parts, (a, b) => a - b);
    return this.element.minus(other.element, error).concat(...parts.values());
  }

  /** A draw: this state plus a step that is Gaussian in the given convention. The result has no covariance. */
  sample(random: Random, error: ErrorConvention): State<E> {
    return this.plus(drawGaussian(this.flatCovariance(error), random), error);
  }

  /** With one more part, last in the tangent. It needs an uncertainty exactly if the state has a covariance. */
  withPart(name: string, value: ArrayLike<number>, uncertainty?: Noise | AddedUncertainty): State<E> {
    if (this.parts.has(name)) throw new InputError("duplicate-name", `The state already has a part "${name}".`);
    const parts = new Map(this.parts).set(name, checkedPart(name, value));
    // A part that is independent of the rest is the same in every convention.
    const added = uncertainty && ("cross" in uncertainty ? uncertainty : { ...uncertainty, error: this.stored?.error });
    return derived(this.element, parts, this.grown(value.length, `the part "${name}"`, added));
  }

  /** Without a part, which is marginalized out. */
  withoutPart(name: string): State<E> {
    const [{ length }, parts] = [this.part(name), new Map(this.parts)];
    parts.delete(name);
    return derived(this.element, parts, this.shrunk(this.tangentOffset(name), length));
  }

  /**
   * With one more column of SE_K, in world axes; in the tangent it comes before the parts. It needs an uncertainty
   * exactly if the state has a covariance. Without `cross`, its error is independent in the convention given.
   */
  withColumn<R extends SO2 | SO3>(
    this: State<Pose<R>>,
    value: ArrayLike<number>,
    uncertainty?: AddedUncertainty,
  ): State<Pose<R>> {
    const { tangentSize: n, group } = this;
    const resized = resizedGroup<R>(group);
    checkVector(value, group.pointSize, "The column");
    const grown = this.grown(value.length, "the column", uncertainty);
    const order = range(0, n).toSpliced(group.tangentSize, 0, ...range(n, n + value.length));
    const element = resized.wrap(this.element.data.concat(copyOf(value)));
    return derived(element, this.parts, grown && { ...grown, values: selected(grown.values, order) });
  }

  /** Without a column of SE_K, counted from 0, which is marginalized out. */
  withoutColumn<R extends SO2 | SO3>(this: State<Pose<R>>, index: number): State<Pose<R>> {
    const resized = resizedGroup<R>(this.group, index);
    checkIndex(index, this.element.columnCount, "The column");
    const { offset, size, tangentOffset } = this.group.kernel.blocks[1 + index];
    return derived(
      resized.wrap(this.element.data.toSpliced(offset, size)),
      this.parts,
      this.shrunk(tangentOffset, size),
    );
  }

  /** What `JSON.stringify` writes, and `State.fromJSON` reads back exactly. */
  toJSON(): StateJson {
    const parts = this.partNames.map((name) => ({ name, value: this.part(name) }));
    const json: StateJson = { version: 1, element: this.element.toJSON(), parts };
    if (this.stored) json.covariance = { error: this.stored.error, matrix: this.covariance(this.stored.error) };
    return json;
  }

  /** A short form for people, which `console.log` shows too. */
  toString(): string {
    const lines = [this.element.toString(), ...[...this.parts].map(([name, v]) => `${name}: ${formatNumbers(v)}`)];
    if (this.stored) lines.push(`sigma in world axes: ${formatNumbers(this.sigmas())}`);
    return `State {\n  ${lines.join("\n  ")}\n}`;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  private spans(): Map<string, Span> {
    return spansOf(this.group, this.parts);
  }

  private sigmas(): number[] {
    const [covariance, n] = [this.flatCovariance("world-axes"), this.tangentSize];
    return range(0, n).map((i) => Math.sqrt(Math.max(0, covariance[i * (n + 1)])));
  }

  /** `sign` is that with which this state's parts enter the sum. */
  private combined(operation: "compose" | "between", other: State<E>, sign: 1 | -1): State<E> {
    const parts = combineParts(this.parts, checkedState(other).parts, (a, b) => sign * a + b);
    const element = this.element[operation](other.element);
    const operands = [this, other];
    const given = operands.flatMap(({ stored }) => stored?.error ?? []);
    if (given.length === 0) return derived(element, parts);
    const error = given.find((convention) => convention !== "right-invariant") ?? "right-invariant";
    const jacobians = this.group.jacobians(error)[operation](this.element, other.element);
    const values = new Float64Array(this.tangentSize ** 2);
    operands.forEach((operand, i) => {
      if (!operand.stored) return;
      const share = transformed(operand.flatCovariance(error), jacobians[i].flat(), i === 0 ? sign : 1);
      share.forEach((value, at) => (values[at] += value));
    });
    return derived(element, parts, { values, error });
  }

  private grown(
    size: number,
    what: string,
    added?: Noise & { error?: ErrorConvention; cross?: MatrixLike },
  ): FlatCovariance | undefined {
    if (!this.stored && !added) return undefined;
    if (!this.stored || !added) {
      const advice = added ? "no covariance, so give no" : "a covariance, so give an";
      throw new InputError("invalid-argument", `The state has ${advice} uncertainty for ${what}.`);
    }
    checkKeys(added, ["sigma", "covariance", "cross", "error"], `The uncertainty of ${what}`);
    const { error } = added;
    if (!error) throw new InputError("invalid-argument", `The uncertainty of ${what} needs its "error" convention.`);
    return { values: appended(this.flatCovariance(error), size, added, what), error };
  }

  private shrunk(from: number, size: number): FlatCovariance | undefined {
    const kept = range(0, this.tangentSize).toSpliced(from, size);
    return this.stored && { ...this.stored, values: selected(this.stored.values, kept) };
  }
}

function checkedState<E extends GroupElement>(state: State<E>): State<E> {
  if (!(state instanceof State)) throw new InputError("invalid-argument", "Expected a State: use new State(element).");
  return state;
}

function derived<E extends GroupElement>(element: E, parts: Parts, covariance?: FlatCovariance): State<E> {
  return State.fromFlat(element.group, element.data, parts, covariance);
}
