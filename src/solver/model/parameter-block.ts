import { checkKeys, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { Manifold } from "../../lie/manifold.js";
import { isEuclidean } from "../../lie/manifolds/euclidean.js";
import { probeStep } from "./cost.js";

/** The limits of one stored number, and the tangent direction that moves it. */
export interface Bound {
  readonly index: number;
  readonly direction: number;
  readonly lower: number;
  readonly upper: number;
}

/** What a block tells its problem. */
export interface Owner {
  /** Counts the changes to the problem's structure and values. */
  revision: number;
}

const UNBOUNDED: readonly Bound[] = [];

/** Unknowns that move together on a manifold. `Problem.addParameter` makes one. */
export class ParameterBlock<Value = unknown> {
  /** The stored numbers, which cost functions are given. Read them freely, but set `value` to change them. */
  readonly ambient: Float64Array;
  /** @internal */
  bounds = UNBOUNDED;
  /** @internal The block column in the last numbering of the problem: −1 if it was constant, −2 if it is newer. */
  column = -2;
  /** @internal Undefined once removed. */
  owner: Owner | undefined;
  private held = false;

  /** @internal */
  constructor(
    /** Names the block in errors and reports. */
    readonly name: string,
    /** What the value is on, and how it moves. */
    readonly manifold: Manifold<Value>,
    value: Value,
    storage: Float64Array = new Float64Array(manifold.ambientSize),
  ) {
    this.ambient = storage;
    this.value = value;
  }

  /** A copy of the current value. */
  get value(): Value {
    return this.manifold.fromAmbient(this.ambient);
  }

  set value(value: Value) {
    // A plain vector is checked here, where the message can name it.
    const numbers = isEuclidean(this.manifold) ? (value as ArrayLike<number>) : this.manifold.toAmbient(value);
    checkVector(numbers, this.ambient.length, `The value of "${this.name}"`);
    this.ambient.set(numbers);
    if (this.owner) this.owner.revision++;
  }

  /** Whether the solver leaves the block as it is. */
  get constant(): boolean {
    return this.held;
  }

  set constant(constant: boolean) {
    this.held = constant;
    if (this.owner) this.owner.revision++;
  }

  /**
   * Limits each stored number, replacing earlier limits. A single number applies to all; ±Infinity or leaving a side
   * out means no limit. Only numbers that the manifold moves by plain addition can be limited. A solve starts by
   * moving the value inside.
   */
  setBounds(bounds: { lower?: number | ArrayLike<number>; upper?: number | ArrayLike<number> }): void {
    checkKeys(bounds, ["lower", "upper"], `A bound on "${this.name}"`);
    const lower = this.limits(bounds.lower ?? -Infinity, "lower");
    const upper = this.limits(bounds.upper ?? Infinity, "upper");
    const limited = [...lower.keys()].filter((i) => lower[i] !== -Infinity || upper[i] !== Infinity);
    const step = probeStep(this.manifold);
    const moved = Array.from(this.ambient);
    for (const index of limited) moved[index] = 0;
    this.manifold.plus(moved, step, moved);
    this.bounds = limited.flatMap((index) => {
      const where = `number ${index} of "${this.name}"`;
      if (!(lower[index] <= upper[index]) || lower[index] === Infinity || upper[index] === -Infinity) {
        throw new InputError(
          "out-of-range",
          `No value lies from ${lower[index]} to ${upper[index]}, the bounds of ${where}.`,
        );
      }
      // The manifold holds this number fixed.
      if (moved[index] === 0) return [];
      const direction = step.indexOf(moved[index]);
      if (direction >= 0) return { index, direction, lower: lower[index], upper: upper[index] };
      throw new InputError(
        "invalid-argument",
        `The manifold does not move ${where} by addition, so it takes no bounds.`,
      );
    });
  }

  private limits(limit: number | ArrayLike<number>, side: string): number[] {
    if (typeof limit === "number") return Array.from(this.ambient, () => limit);
    if (limit.length === this.ambient.length) return Array.from(limit);
    throw new InputError(
      "wrong-size",
      `"${this.name}" needs ${this.ambient.length} ${side} bounds, not ${limit.length}.`,
    );
  }
}
