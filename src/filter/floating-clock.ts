import { multiply, symmetrize } from "../linalg/dense.js";
import type { BoundMotion } from "../estimation/bound-motion.js";
import { RATE_STEP, type Timing } from "../estimation/moment.js";
import type { SensorModel } from "../models/model.js";
import { isEstimated } from "../models/parameter.js";

/** Whether every sensor of position has an estimated delay, so that none ties the path to the motion's clock. */
export function isClockFloating(sensors: readonly SensorModel[]): boolean {
  const placing = sensors.filter(({ reads }) => "position" in reads);
  return placing.length > 0 && placing.every(({ delay }) => isEstimated(delay));
}

/** The covariance of error + shift·error[column]. `shift` is 0 at `column`. */
function shear(covariance: Float64Array, shift: Float64Array, column: number): void {
  const n = shift.length;
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++) covariance[i * n + j] += shift[i] * covariance[column * n + j];
  for (let i = 0; i < n; i++) {
    const own = covariance[i * n + column];
    for (let j = 0; j < n; j++) covariance[i * n + j] += shift[j] * own;
  }
  symmetrize(covariance, n);
}

/**
 * When every position sensor has an estimated delay, a longer delay cannot be told from a body that is further along
 * its path unless the motion changes: the direction (ẋ, 1) is unobservable. An update changes the estimate of ẋ, so
 * the covariance is sheared to keep that direction unobservable. Otherwise drifting fixes would give a false delay.
 */
export class FloatingClock {
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  private readonly shift: Float64Array;

  constructor(private readonly motion: BoundMotion) {
    [this.before, this.after, this.shift] = [0, 1, 2].map(() => new Float64Array(motion.layout.tangentSize));
  }

  beforeUpdate({ input }: Timing): void {
    this.motion.compareSteps(input, RATE_STEP, input, -RATE_STEP, this.before);
  }

  /** @param resetJacobian Of the update, on the group's tangent. @param column The index of its sensor's delay. */
  afterUpdate(
    { input, isPinned }: Timing,
    resetJacobian: Float64Array,
    covariance: Float64Array,
    column: number,
  ): void {
    const { after, shift, motion } = this;
    const { groupSize, tangentSize: n } = motion.layout;
    motion.compareSteps(input, RATE_STEP, input, -RATE_STEP, after);
    multiply(resetJacobian, this.before, shift, groupSize, groupSize, 1);
    for (let i = 0; i < groupSize; i++) shift[i] = (after[i] - shift[i]) / (2 * RATE_STEP);
    // At rest the predicted ẋ is noise too, so the position's covariance with the delay is replaced, not adjusted.
    const { tangentOffset, tangentSize } = motion.layout.block("position");
    const variance = covariance[column * (n + 1)];
    for (let i = tangentOffset; isPinned && variance > 0 && i < tangentOffset + tangentSize; i++)
      shift[i] = after[i] / (2 * RATE_STEP) - covariance[i * n + column] / variance;
    shear(covariance, shift, column);
  }
}
