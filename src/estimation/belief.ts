import { InputError } from "../core/errors.js";
import type { GroupElement, LieGroup } from "../lie/group.js";
import { State } from "../lie/state.js";
import { copyOf } from "../lie/values.js";
import { addGram } from "../linalg/symmetric.js";
import type { MotionModel } from "../models/model.js";
import { type Augmentation, StateLayout } from "./layout.js";

/** The working form of an uncertain state: flat, changed in place, with the covariance in `world-axes`. */
export class Belief {
  readonly mean: Float64Array;
  /** A `Propagator` that is made for this belief replaces the array. */
  covariance: Float64Array;

  constructor(readonly layout: StateLayout) {
    this.mean = new Float64Array(layout.ambientSize);
    this.covariance = new Float64Array(layout.tangentSize ** 2);
  }

  /** The state, followed by those of `priors` that it does not have yet unless `append` is false. */
  static of(
    state: State<GroupElement>,
    motion: MotionModel,
    priors: readonly Augmentation[] = [],
    { append = true, parts: names = motion.parts } = {},
  ): Belief {
    if (!state.hasCovariance) throw new InputError("invalid-argument", "An estimator's state needs a covariance.");
    const added = priors.filter(({ name }) => append && !state.partNames.includes(name));
    const parts = [...state.partNames.map((name) => ({ name, value: state.part(name) })), ...added];
    const sizes = parts.map(({ name, value }) => {
      const prior = priors.find((each) => each.name === name);
      return { name, size: value.length, positive: prior?.positive, decay: prior?.decay };
    });
    const belief = new Belief(StateLayout.forMotion(motion, state.group, sizes, names));
    const { layout, mean, covariance } = belief;
    const n = layout.tangentSize;
    mean.set(state.group.toAmbient(state.element));
    for (const { name, value } of parts) mean.set(value, layout.block(name).offset);
    state.covariance("world-axes").forEach((row, i) => covariance.set(row, i * n));
    for (const { name, sigma } of added) belief.addVariances(name, sigma);
    return belief;
  }

  toState<Element extends GroupElement>(): State<Element> {
    const { layout, mean, covariance } = this;
    const parts = layout.augmented.map(({ name }) => [name, this.part(name)] as const);
    return State.fromFlat(layout.group as LieGroup<Element>, mean, parts, { values: covariance, error: "world-axes" });
  }

  part(name: string): number[] {
    const { offset, size } = this.layout.block(name);
    return copyOf(this.mean, offset, size);
  }

  sigmas(name: string): number[] {
    const { tangentOffset, tangentSize } = this.layout.block(name);
    const stride = this.layout.tangentSize + 1;
    return Array.from({ length: tangentSize }, (_, i) => Math.sqrt(this.covariance[(tangentOffset + i) * stride]));
  }

  covarianceOf(name: string): number[][] {
    const { tangentOffset, tangentSize } = this.layout.block(name);
    return Array.from({ length: tangentSize }, (_, i) => {
      const start = (tangentOffset + i) * this.layout.tangentSize + tangentOffset;
      return Array.from(this.covariance.subarray(start, start + tangentSize));
    });
  }

  addVariances(name: string, sigmas: Float64Array): void {
    const { tangentOffset } = this.layout.block(name);
    sigmas.forEach(
      (sigma, i) => (this.covariance[(tangentOffset + i) * (this.layout.tangentSize + 1)] += sigma * sigma),
    );
  }

  /** A copy in another layout. Parts that it lacks are marginalized out, and new ones are left at zero. */
  rearranged(layout: StateLayout): Belief {
    const copy = new Belief(layout);
    const [n, m] = [this.layout.tangentSize, layout.tangentSize];
    const pairs: [from: number, to: number][] = [];
    for (const [name, to] of layout.blocks) {
      const from = this.layout.blocks.get(name);
      if (!from) continue;
      copy.mean.set(this.mean.subarray(from.offset, from.offset + from.size), to.offset);
      for (let i = 0; i < to.tangentSize; i++) pairs.push([from.tangentOffset + i, to.tangentOffset + i]);
    }
    for (const row of pairs)
      for (const column of pairs) copy.covariance[row[1] * m + column[1]] = this.covariance[row[0] * n + column[0]];
    return copy;
  }

  /** Adds an independent error of one sigma along each row of `directions`. */
  widen(directions: Float64Array): void {
    const n = this.layout.tangentSize;
    addGram(this.covariance, n, directions, directions.length / n);
  }

  set(other: Belief): void {
    this.mean.set(other.mean);
    this.covariance.set(other.covariance);
  }

  clone(): Belief {
    const copy = new Belief(this.layout);
    copy.set(this);
    return copy;
  }
}
