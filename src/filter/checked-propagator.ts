import { EstimationError } from "../core/errors.js";
import type { BoundMotion } from "../estimation/bound-motion.js";
import { Propagator, type StepExtras } from "../estimation/propagator.js";

/** Throws unless the motion's last step gave a finite state and finite variances. */
export function checkStep({ x, noise, size }: BoundMotion, dt: number): void {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i];
  for (let i = 0; i < size; i++) sum += noise[i * (size + 1)];
  if (Number.isFinite(sum)) return;
  throw new EstimationError(
    "evaluation-failed",
    `The motion model cannot take this step of ${dt} s: the state or the noise that it gives is not finite.`,
  );
}

/** A filter's propagator. A step that the motion model fails to take leaves the belief as it was. */
export class CheckedPropagator extends Propagator {
  private readonly before = this.belief.mean.slice();

  override step(input: Float64Array, dt: number, extras?: StepExtras): void {
    const { mean } = this.belief;
    const { before } = this;
    for (let i = 0; i < mean.length; i++) before[i] = mean[i];
    try {
      super.step(input, dt, extras);
    } catch (error) {
      mean.set(before);
      throw error;
    }
  }

  protected override linearize(input: Float64Array, dt: number): void {
    super.linearize(input, dt);
    checkStep(this.motion, dt);
  }
}
