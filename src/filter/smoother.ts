import type { GroupElement } from "../lie/group.js";
import type { State } from "../lie/state.js";
import type { Belief } from "../estimation/belief.js";
import type { Estimator, PredictOptions, UpdateOptions, UpdateResult } from "../estimation/estimator.js";
import type { SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import { BackwardPass } from "./backward-pass.js";
import { History } from "./history.js";
import { type FilterOptions, InvariantEkf } from "./invariant-ekf.js";

/**
 * The invariant EKF, then a backward pass. Feed it like the filter, `mark` the moments that you want, then `smooth`.
 * It stores its inputs and occasional checkpoints, not a covariance for each step.
 */
export class Smoother<Element extends GroupElement> implements Estimator<Element> {
  private readonly filter: InvariantEkf<Element>;
  private readonly history: History;

  /** Starts at `initial`. */
  constructor(options: FilterOptions<Element>) {
    this.filter = new InvariantEkf(options);
    this.filter.history = this.history = new History(this.filter.belief, options.motion.inputSize);
  }

  get time(): number {
    return this.filter.time;
  }

  /** The filter's estimate at `time`. */
  get state(): State<Element> {
    return this.filter.state;
  }

  /** @internal */
  get belief(): Belief {
    return this.filter.belief;
  }

  predict(input: ArrayLike<number>, dt: number, options?: PredictOptions): void {
    this.filter.predict(input, dt, options);
  }

  update(sensor: SensorModel, measurement: Measurement, options?: UpdateOptions): UpdateResult {
    return this.filter.update(sensor, measurement, options);
  }

  /** Asks for a smoothed estimate of the present moment. */
  mark(): void {
    this.history.mark(this.time);
  }

  /** The marked moments in order, each estimated from all that has been fed. Feeding may go on afterwards. */
  *smooth(): Generator<{ time: number; state: State<Element> }> {
    for (const [time, belief] of this.smoothBeliefs()) yield { time, state: belief.toState() };
  }

  /** @internal Each belief is reused after it has been seen. */
  smoothBeliefs(onProgress?: (fraction: number) => void): Iterable<[number, Belief]> {
    return new BackwardPass(this.filter.core).run(this.history.segments, onProgress);
  }
}
