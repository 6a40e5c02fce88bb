import { setIdentity } from "../linalg/dense.js";
import type { Belief } from "../estimation/belief.js";
import { BoundMotion } from "../estimation/bound-motion.js";
import type { StateLayout } from "../estimation/layout.js";
import { RATE_STEP } from "../estimation/moment.js";
import type { MotionModel } from "../models/model.js";

/**
 * Changes between the state x at the motion's time t and the state y at t − (τ − τ̂), for a delay τ with estimate τ̂.
 *
 * A measurement's Jacobian by τ is −H·ẋ, so it changes with every correction of the velocity, and a filter on x takes
 * those corrections for accelerations that show the delay. As a function of y the measurement does not depend on τ at
 * all. So the update is made on y, and τ is learnt only through what changes of the input have correlated with it.
 */
export class DelayShift {
  private readonly motion: BoundMotion;
  private readonly rate: Float64Array;
  private readonly along: Float64Array;
  private readonly jacobian: Float64Array;

  constructor(model: MotionModel, layout: StateLayout) {
    this.motion = new BoundMotion(model, layout, new Float64Array(layout.ambientSize));
    this.rate = new Float64Array(layout.tangentSize);
    this.along = new Float64Array(layout.tangentSize);
    this.jacobian = new Float64Array(layout.tangentSize ** 2);
  }

  /**
   * Turns `mean` from x into y, and gives ∂y/∂x, which the next call overwrites.
   * @param column Where τ is in the tangent. @param change τ − τ̂ at `mean`.
   */
  toSensorTime(mean: Float64Array, input: Float64Array, column: number, change = 0): Float64Array {
    return this.shift(mean, input, column, change, -1);
  }

  /** `toSensorTime` for a belief, whose mean stays: P ← (I − ẋ·eᵀ)·P·(I − ẋ·eᵀ)ᵀ in O(n²), for τ's unit vector e. */
  shear({ mean, covariance }: Belief, input: Float64Array, column: number): void {
    const { rate, along } = this;
    const n = rate.length;
    this.motion.x.set(mean);
    this.findRate(input);
    for (let i = 0; i < n; i++) along[i] = covariance[column * n + i] - 0.5 * covariance[column * (n + 1)] * rate[i];
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++)
        covariance[j * n + i] = covariance[i * n + j] -= rate[i] * along[j] + along[i] * rate[j];
    }
  }

  /** The inverse of `toSensorTime`. */
  toMotionTime(mean: Float64Array, input: Float64Array, column: number, change = 0): Float64Array {
    return this.shift(mean, input, column, change, 1);
  }

  private shift(mean: Float64Array, input: Float64Array, column: number, change: number, sign: 1 | -1): Float64Array {
    const { motion, rate, jacobian } = this;
    const n = rate.length;
    motion.x.set(mean);
    setIdentity(jacobian, n);
    if (change !== 0) {
      motion.linearize(input, sign * change);
      for (const entry of motion.entries) jacobian[entry.row * n + entry.column] = motion.coefficients[entry.source];
      mean.set(motion.x);
    }
    this.findRate(input);
    for (let i = 0; i < n; i++) jacobian[i * n + column] += sign * rate[i];
    return jacobian;
  }

  private findRate(input: Float64Array): void {
    const { motion, rate } = this;
    motion.compareSteps(input, RATE_STEP, input, -RATE_STEP, rate);
    for (let i = 0; i < rate.length; i++) rate[i] /= 2 * RATE_STEP;
  }
}
