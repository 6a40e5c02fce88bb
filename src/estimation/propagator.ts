import { SparseTransition } from "../linalg/transition.js";
import type { MotionModel } from "../models/model.js";
import type { Belief } from "./belief.js";
import { BoundMotion } from "./bound-motion.js";
import type { Augmentation } from "./layout.js";

/** Uncertainty that a step adds beyond the model's noise. */
export interface StepExtras {
  /** For each input, an error that lasts the whole step. */
  inputSigma?: Float64Array;
  jumps?: { part: string; sigma: Float64Array }[];
}

/** Moves a mean and its covariance under a motion model. Every estimator takes its steps through this. */
export class Propagator {
  readonly motion: BoundMotion;
  /** Holds the last step's Jacobians. */
  readonly transition: SparseTransition;
  /** The diagonal entries of the covariance that walk, and half their squared densities. */
  private readonly walkEntries: Int32Array;
  private readonly halfWalkRates: Float64Array;

  /** @param belief Its covariance is moved into the kernels' memory, so it can have only one propagator. */
  constructor(
    model: MotionModel,
    protected readonly belief: Belief,
    augmentations: readonly Augmentation[],
  ) {
    const { layout, mean } = belief;
    const n = layout.tangentSize;
    this.motion = new BoundMotion(model, layout, mean);
    this.transition = new SparseTransition(n, this.motion.entries, this.motion.coefficients.length, this.motion.size);
    this.motion.writeInto(this.transition);
    this.transition.covariance.set(belief.covariance);
    belief.covariance = this.transition.covariance;
    const walks = augmentations.flatMap(({ name, walk }) => {
      const block = layout.blocks.get(name);
      return block ? Array.from(walk, (density, i) => ({ density, index: block.tangentOffset + i })) : [];
    });
    this.walkEntries = Int32Array.from(walks, ({ index }) => index * (n + 1));
    this.halfWalkRates = Float64Array.from(walks, ({ density }) => 0.5 * density * density);
  }

  step(input: Float64Array, dt: number, extras?: StepExtras): void {
    const inputErrors = extras?.inputSigma && this.inputErrors(input, dt, extras.inputSigma);
    this.linearize(input, dt);
    // Half of the walk before the transition and half after: the trapezoid rule, so the rate hardly matters.
    this.addHalfWalk(dt);
    this.advance();
    this.addHalfWalk(dt);
    if (inputErrors) this.belief.widen(inputErrors);
    if (extras?.jumps) for (const { part, sigma } of extras.jumps) this.belief.addVariances(part, sigma);
  }

  /** Takes the model's step from the mean. The covariance is still as it was. */
  protected linearize(input: Float64Array, dt: number): void {
    this.motion.linearize(input, dt);
  }

  /** Takes the covariance through the step that was linearized. */
  protected advance(): void {
    this.transition.load();
    this.transition.transform();
  }

  private addHalfWalk(dt: number): void {
    const { walkEntries, halfWalkRates } = this;
    const { covariance } = this.belief;
    for (let i = 0; i < walkEntries.length; i++) covariance[walkEntries[i]] += halfWalkRates[i] * dt;
  }

  /** For each input, a row with what one sigma of it does to the state. Rare enough to be found numerically. */
  private inputErrors(input: Float64Array, dt: number, sigma: Float64Array): Float64Array {
    const n = this.belief.layout.tangentSize;
    const rows = new Float64Array(input.length * n);
    const share = 1e-3;
    for (let i = 0; i < input.length; i++) {
      const [above, below] = [1, -1].map((sign) => input.with(i, input[i] + 0.5 * sign * share * sigma[i]));
      this.motion.compareSteps(above, dt, below, dt, rows.subarray(i * n, (i + 1) * n));
    }
    return rows.map((value) => value / share);
  }
}
