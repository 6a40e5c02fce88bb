import { checkChoice, checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { GroupElement } from "../lie/group.js";
import { INVARIANCES } from "../lie/kernel.js";
import type { State } from "../lie/state.js";
import { Belief } from "../models/binding/belief.js";
import type { Timing } from "../models/binding/bound-sensor.js";
import { augmentationsOf } from "../models/binding/layout.js";
import type {
  Estimator,
  EstimatorOptions,
  Observation,
  PredictOptions,
  UpdateOptions,
  UpdateResult,
} from "../models/estimator.js";
import { observe, takeStep } from "../models/estimator.js";
import type { SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import { FilterCore } from "./core.js";

export interface FilterOptions<Element extends GroupElement> extends EstimatorOptions<Element> {
  /**
   * Whether the covariance is carried to the new mean after an update, by the group's Jacobian. With it, the two errors
   * are the same filter. Default: true.
   */
  reset?: boolean;
  /**
   * The most times that an update is linearized. It goes on only while the linear model misses the measurement, as
   * after an outage; 1 gives the textbook filter. Default: 5.
   */
  iterations?: number;
}

/** Told of everything that changes a filter, just before it does. */
export interface FilterListener {
  step(input: Float64Array, dt: number, inputSigma: Float64Array | undefined): void;
  correction(observation: Observation, timing: Timing | undefined): void;
}

/** The invariant extended Kalman filter, for any group and any models. */
export class InvariantEkf<Element extends GroupElement> implements Estimator<Element> {
  /** @internal */
  core: FilterCore;
  /** @internal */
  listener: FilterListener | undefined = undefined;
  private readonly input: Float64Array;
  private hasInput = false;
  private readonly start: number;
  /** Apart from `start`: a sum of small steps onto a Unix time would drift. */
  private elapsed = 0;

  constructor({
    motion,
    sensors = [],
    initial,
    time = 0,
    error = "right-invariant",
    reset = true,
    iterations = 5,
  }: FilterOptions<Element>) {
    checkChoice(error, INVARIANCES, "error");
    if (!(iterations >= 1)) throw new InputError("out-of-range", `iterations is ${iterations}; it must be at least 1.`);
    checkVector([time], 1, "time");
    const augmentations = augmentationsOf(motion, sensors);
    this.core = new FilterCore(
      { motion, augmentations, rule: reset ? "reset" : error, iterations },
      Belief.of(initial, motion, augmentations),
    );
    this.input = new Float64Array(motion.inputSize);
    this.start = time;
  }

  get time(): number {
    return this.start + this.elapsed;
  }

  /** The estimate at `time`. Assign to it to add or remove parts and columns, or to start afresh. */
  get state(): State<Element> {
    return this.belief.toState();
  }

  set state(state: State<Element>) {
    const { settings } = this.core;
    this.core = new FilterCore(settings, Belief.of(state, settings.motion));
  }

  /** @internal */
  get belief(): Belief {
    return this.core.belief;
  }

  predict(input: ArrayLike<number>, dt: number, options?: PredictOptions): void {
    const inputSigma = takeStep(input, dt, options, this.input);
    this.hasInput = true;
    this.listener?.step(this.input, dt, inputSigma);
    this.core.propagator.step(this.input, dt, inputSigma);
    this.elapsed += dt;
  }

  update(sensor: SensorModel, measurement: Measurement, options: UpdateOptions = {}): UpdateResult {
    const observation = observe(sensor, measurement, options);
    const timing =
      observation.time === undefined || !this.hasInput
        ? undefined
        : { stampOffset: observation.time - this.start - this.elapsed, input: this.input };
    const result = this.core.innovate(observation, timing);
    const used = result.nis <= (options.gate ?? Infinity);
    if (used) {
      this.listener?.correction(observation, timing);
      this.core.correct(observation, timing);
    }
    return { ...result, used };
  }
}
