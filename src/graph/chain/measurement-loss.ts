import { EstimationError } from "../../core/errors.js";
import { dot } from "../../linalg/vectors.js";
import type { Observation, UpdateResult } from "../../estimation/estimator.js";
import type { Loss } from "../../solver/model/loss.js";

const rho = new Float64Array(3);

/**
 * The robust loss of a measurement in a window. A solve starts at the prediction, where a sound measurement of an
 * uncertain state is many noise sigmas off, and a loss that redescends would ignore it for good. So the first step
 * gives it the fixed weight ρ′(NIS), as the filter does.
 */
export class MeasurementLoss implements Loss {
  /** @param firstWeight Replaces the loss until it is cleared. */
  constructor(
    private readonly loss: Loss,
    public firstWeight?: number,
  ) {}

  static of(loss: Loss, { sensor, noise }: Observation, { innovation, nis }: UpdateResult): MeasurementLoss {
    const residual = Float64Array.from(innovation);
    if (residual.length) noise.whiten(residual, 1);
    const [expected, atPrediction] = [nis, dot(residual, residual)].map((squaredNorm) => {
      loss.evaluate(squaredNorm, rho);
      if (rho.every(Number.isFinite) && rho[1] >= 0) return rho[1];
      throw new EstimationError(
        "evaluation-failed",
        `The loss of "${sensor.name}" gives ${rho.join(", ")} at ${squaredNorm}; a weight must be finite and not negative.`,
      );
    });
    // The extra step is spared where the two weights are alike.
    return new MeasurementLoss(loss, atPrediction < expected / 2 ? expected : undefined);
  }

  evaluate(s: number, out: Float64Array): void {
    const { firstWeight } = this;
    if (firstWeight === undefined) this.loss.evaluate(s, out);
    else [out[0], out[1], out[2]] = [firstWeight * s, firstWeight, 0];
  }
}
