import { setIdentity } from "../../linalg/dense.js";
import { Belief } from "../../estimation/belief.js";
import { type StateLayout, augmentationsOf, type Augmentation } from "../../estimation/layout.js";
import { Propagator, type StepExtras } from "../../estimation/propagator.js";
import type { Steps } from "../../estimation/steps.js";
import type { MotionModel } from "../../models/model.js";

/** The filter's own step, run from an exactly known state: what comes out is an interval's noise and its transition. */
export class Integrator {
  /** The state reached, and the noise gathered, in `world-axes`. */
  readonly end: Belief;
  /** ∂end/∂start, n × n, in `world-axes`. */
  readonly transition: Float64Array;
  readonly start: Float64Array;
  readonly propagator: Propagator;

  constructor(
    readonly motion: MotionModel,
    readonly layout: StateLayout,
    readonly augmentations: readonly Augmentation[] = augmentationsOf(motion, []),
  ) {
    this.end = new Belief(layout);
    this.start = new Float64Array(layout.ambientSize);
    this.propagator = new Propagator(motion, this.end, augmentations);
    this.transition = this.propagator.transition.ownSquare();
  }

  restart(state: Float64Array): void {
    this.start.set(state);
    this.end.mean.set(state);
    this.end.covariance.fill(0);
    setIdentity(this.transition, this.layout.tangentSize);
  }

  step(input: Float64Array, dt: number, extras: StepExtras | undefined): void {
    this.propagator.step(input, dt, extras);
    this.propagator.transition.multiply(this.transition);
  }

  run(state: Float64Array, steps: Steps): void {
    this.restart(state);
    for (let step = 0; step < steps.count; step++) steps.replay(step, this);
  }
}
