import type { Invariance } from "../lie/kernel.js";
import { cholesky, solveLowerTransposed } from "../linalg/dense.js";
import { addGram, projectBothSides, transformLeading } from "../linalg/symmetric.js";
import type { Belief } from "../estimation/belief.js";
import { BoundSensor } from "../estimation/bound-sensor.js";
import { atFixedDelay, showsDelay } from "../estimation/delay-observability.js";
import { Innovation } from "../estimation/innovation.js";
import { type Augmentation, checkListed } from "../estimation/layout.js";
import type { Timing } from "../estimation/moment.js";
import { type ResetRule, Retraction } from "../estimation/retraction.js";
import { type WhitenedInnovation, robustWeight } from "../estimation/robust-weight.js";
import type { Observation, UpdateResult } from "../estimation/estimator.js";
import type { MotionModel, SensorModel } from "../models/model.js";
import type { Loss } from "../solver/model/loss.js";
import { CheckedPropagator } from "./checked-propagator.js";
import { DelayShift } from "./delay-shift.js";
import { resetRuleFor } from "./symmetry.js";

/** A variance that falls by more than this in one update has lost half its digits. */
const STEEP_FALL = 1e-8;

export interface FilterSettings {
  motion: MotionModel;
  augmentations: readonly Augmentation[];
  /** The error whose covariance stays as it is when the mean moves, or "reset" for the rule that suits each sensor. */
  rule: Invariance | "reset";
  /** The rules found so far. See `resetRuleFor`. */
  rules: WeakMap<SensorModel, ResetRule>;
  iterations: number;
}

/** The filter's arithmetic on one belief of fixed layout, with no checks of its arguments. */
export class FilterCore {
  readonly retraction: Retraction;
  private beforeShift: Belief | undefined;
  private shift: DelayShift | undefined;
  private readonly innovations = new WeakMap<SensorModel, Innovation>();
  private readonly variances: Float64Array;
  private scratch = new Float64Array();

  constructor(
    readonly settings: FilterSettings,
    readonly belief: Belief,
    readonly propagator = new CheckedPropagator(settings.motion, belief, settings.augmentations),
  ) {
    this.retraction = new Retraction(belief.layout);
    this.variances = new Float64Array(belief.layout.tangentSize);
  }

  get delayShift(): DelayShift {
    return (this.shift ??= new DelayShift(this.settings.motion, this.belief.layout));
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

  /** Uses the measurement that `innovate` last saw. If the sensor's model fails, the belief stays as it was. */
  correct(observation: Observation): void {
    const { timing } = observation;
    const column = this.delayColumnOf(observation);
    if (!timing || column < 0) return this.update(observation);
    const before = (this.beforeShift ??= this.belief.clone());
    before.set(this.belief);
    try {
      this.updateAtSensorTime(observation, timing, column);
    } catch (error) {
      this.belief.set(before);
      throw error;
    }
  }

  /** Where the estimated delay that this measurement depends on is in the tangent, or −1. */
  delayColumnOf({ sensor, timing }: Observation): number {
    return timing?.followsDelay ? this.innovationOf(sensor).sensor.delayColumn : -1;
  }

  /** How the covariance is carried to the new mean after this measurement. */
  ruleFor(observation: Observation): ResetRule {
    const { rule } = this.settings;
    return rule === "reset" ? this.suitedRule(observation) : rule;
  }

  innovationOf(sensor: SensorModel): Innovation {
    let innovation = this.innovations.get(sensor);
    if (!innovation) {
      checkListed(sensor, this.settings.augmentations, this.belief.layout);
      innovation = new Innovation(new BoundSensor(sensor, this.belief.layout, this.settings.motion));
      this.innovations.set(sensor, innovation);
    }
    return innovation;
  }

  protected lastInnovation(sensor: SensorModel): WhitenedInnovation {
    return this.innovationOf(sensor);
  }

  /** The iterated update, from the linearization that `innovate` made. */
  protected update(observation: Observation): void {
    const innovation = this.innovationOf(observation.sensor);
    const rule = this.suitedRule(observation);
    for (let i = 1; i < this.settings.iterations; i++) {
      if (!innovation.iterate(this.belief, observation, this.retraction, rule)) break;
    }
    this.apply(innovation, observation);
  }

  /** Prepares `update` for the measurement that `innovate` last saw, now at a fixed delay. */
  protected fixDelay(observation: Observation): void {
    this.innovationOf(observation.sensor).fixDelay(this.belief, observation);
  }

  /** See `DelayShift`. */
  private updateAtSensorTime(observation: Observation, timing: Timing, column: number): void {
    const { belief, delayShift } = this;
    const { mean, covariance, layout } = belief;
    const { sensor } = this.innovationOf(observation.sensor);
    const [n, delay] = [layout.tangentSize, sensor.delayAt(mean)];
    // Written out, since spreading an object here costs a sixth of the update's time.
    const fixed: Observation = {
      sensor: observation.sensor,
      value: observation.value,
      noise: observation.noise,
      landmarkPosition: observation.landmarkPosition,
      landmarkPart: observation.landmarkPart,
      timing: atFixedDelay(sensor, mean, timing),
      holdsDelay: !showsDelay(sensor, belief, timing),
    };
    delayShift.shear(belief, timing.input, column);
    this.fixDelay(fixed);
    this.update(fixed);
    const change = sensor.delayAt(mean) - delay;
    transformLeading(covariance, n, delayShift.toMotionTime(mean, timing.input, column, change), n);
  }

  /** A landmark that is being mapped turns with the world, so no sighting of it measures a turn of the world. */
  protected suitedRule(observation: Observation): ResetRule {
    if (observation.landmarkPart !== undefined) return "right-invariant";
    const { rules } = this.settings;
    let rule = rules.get(observation.sensor);
    if (!rule) {
      rule = resetRuleFor(this.innovationOf(observation.sensor).sensor, this.belief.mean, observation);
      rules.set(observation.sensor, rule);
    }
    return rule;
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
    this.retraction.apply(this.belief, correction, this.ruleFor(observation));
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
