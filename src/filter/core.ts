import { cholesky, solveLowerTransposed } from "../linalg/dense.js";
import { addGram, projectBothSides } from "../linalg/symmetric.js";
import type { Belief } from "../estimation/belief.js";
import { BoundSensor } from "../estimation/bound-sensor.js";
import { Innovation } from "../estimation/innovation.js";
import { type Augmentation, checkListed } from "../estimation/layout.js";
import { Propagator } from "../estimation/propagator.js";
import { type ResetRule, Retraction } from "../estimation/retraction.js";
import { type WhitenedInnovation, robustWeight } from "../estimation/robust-weight.js";
import type { Observation, UpdateResult } from "../estimation/estimator.js";
import type { MotionModel, SensorModel } from "../models/model.js";
import type { Loss } from "../solver/model/loss.js";
import { FloatingClock } from "./floating-clock.js";

/** A variance that falls by more than this in one update has lost half its digits. */
const STEEP_FALL = 1e-8;

export interface FilterSettings {
  motion: MotionModel;
  augmentations: readonly Augmentation[];
  rule: ResetRule;
  iterations: number;
  /** See `FloatingClock`. */
  isClockFloating: boolean;
}

/**
 * A turn of the whole world, with its mapped landmarks, is one fixed direction only in right-invariant coordinates. In
 * any others, a measurement that is independent of that turn would appear to observe it.
 */
function isBlindToHeading({ sensor, landmarkPart }: Observation): boolean {
  return sensor.blindToHeading === true || landmarkPart !== undefined;
}

/** The filter's arithmetic on one belief of fixed layout, with no checks of its arguments. */
export class FilterCore {
  readonly retraction: Retraction;
  private readonly clock: FloatingClock | undefined;
  private readonly innovations = new WeakMap<SensorModel, Innovation>();
  private readonly variances: Float64Array;
  private scratch = new Float64Array();

  constructor(
    readonly settings: FilterSettings,
    readonly belief: Belief,
    readonly propagator = new Propagator(settings.motion, belief, settings.augmentations),
  ) {
    this.retraction = new Retraction(belief.layout);
    this.clock = settings.isClockFloating ? new FloatingClock(propagator.motion) : undefined;
    this.variances = new Float64Array(belief.layout.tangentSize);
  }

  /** Changes nothing, but prepares `correct`. */
  innovate(observation: Observation): Omit<UpdateResult, "used"> {
    return this.innovationOf(observation.sensor).compute(this.belief, observation);
  }

  /**
   * The measurement that `innovate` last saw, with its noise inflated as the loss asks, and prepared for `correct`.
   * Undefined if it has no weight.
   */
  reweight(observation: Observation, loss: Loss): Observation | undefined {
    const weight = robustWeight(loss, this.lastInnovation(observation.sensor), observation.sensor.name);
    if (weight === 0) return undefined;
    if (weight === 1) return observation;
    const weighted = { ...observation, noise: observation.noise.weighted(weight) };
    this.innovate(weighted);
    return weighted;
  }

  /** Uses the measurement that `innovate` last saw. */
  correct(observation: Observation): void {
    const innovation = this.innovationOf(observation.sensor);
    const linearization = isBlindToHeading(observation) ? "right-invariant" : "reset";
    for (let i = 1; i < this.settings.iterations; i++) {
      if (!innovation.iterate(this.belief, observation, this.retraction, linearization)) break;
    }
    this.apply(innovation, observation);
  }

  innovationOf(sensor: SensorModel): Innovation {
    let innovation = this.innovations.get(sensor);
    if (!innovation) {
      checkListed(sensor, this.settings.augmentations, this.belief.layout);
      innovation = new Innovation(
        new BoundSensor(sensor, this.belief.layout, this.settings.motion),
        this.clock !== undefined,
      );
      this.innovations.set(sensor, innovation);
    }
    return innovation;
  }

  protected lastInnovation(sensor: SensorModel): WhitenedInnovation {
    return this.innovationOf(sensor);
  }

  /** Moves the mean by an update's correction, and resets the covariance to the new mean. */
  protected move(correction: Float64Array, observation: Observation): void {
    const { belief, retraction, clock, settings } = this;
    const rule = settings.rule === "reset" && isBlindToHeading(observation) ? "right-invariant" : settings.rule;
    const { sensor, timing } = observation;
    const column = this.innovationOf(sensor).sensor.delayColumn;
    const floats = clock && timing && column >= 0 && "position" in sensor.reads;
    if (floats) clock.beforeUpdate(timing);
    retraction.apply(belief, correction, rule);
    if (floats) clock.afterUpdate(timing, retraction.resetJacobian, belief.covariance, column);
  }

  /** Joseph's form, P ← (I − K·H)·P·(I − K·H)ᵀ + K·Kᵀ, in O(n²). */
  private apply({ size, correction, jacobian, spread, root }: Innovation, observation: Observation): void {
    const { covariance, layout } = this.belief;
    const n = layout.tangentSize;
    if (this.scratch.length < size * n) this.scratch = new Float64Array(size * n);
    const { scratch, variances } = this;
    for (let i = 0; i < n; i++) variances[i] = covariance[i * (n + 1)];
    projectBothSides(covariance, n, spread, jacobian, size);
    scratch.set(spread);
    solveLowerTransposed(root, scratch, size, n);
    addGram(covariance, n, scratch, size);
    this.move(correction, observation);
    if (variances.some((before, i) => covariance[i * (n + 1)] < STEEP_FALL * before)) this.coverRounding();
  }

  /** Rounding is relative to the variances before the update. If it shows, they are raised by just that much. */
  private coverRounding(): void {
    const { variances } = this;
    const { covariance } = this.belief;
    const n = variances.length;
    for (let share = Number.EPSILON; share < STEEP_FALL; share *= 4) {
      const trial = covariance.slice();
      variances.forEach((before, i) => (trial[i * (n + 1)] = before === 0 ? 1 : trial[i * (n + 1)] * (1 - 1e-12)));
      if (cholesky(trial, n)) return;
      variances.forEach((before, i) => (covariance[i * (n + 1)] += share * before));
    }
  }
}
