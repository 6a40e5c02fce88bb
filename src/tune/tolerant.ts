// A gate makes the likelihood jump as the noise values change, and with wrong ones it locks the truth out. So during a
// search an outlier is weakened by degrees instead, and scored by a density with a heavy tail.
import { chiSquaredAtSigmas } from "../core/statistics.js";
import type { GroupElement } from "../lie/group.js";
import type { State } from "../lie/state.js";
import { rowsOf } from "../linalg/matrix.js";
import type { Belief } from "../estimation/belief.js";
import type { Estimator, PredictOptions, UpdateOptions, UpdateResult } from "../estimation/estimator.js";
import type { SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";

/** In Gaussian sigmas: where weakening begins. */
const TRUSTED_SIGMAS = 3.5;
/** Student's t with these degrees of freedom, at the scale that is unbiased for Gaussian noise. */
const FREEDOM = 10;
const SPREAD = FREEDOM - 1.5;
/** Beyond this NIS, a measurement costs nearly the same whatever the noise values, so gross outliers have no say. */
const GROSS = 200;
/** What say they keep leads the way out of values that are far too low. */
const GROSS_SLOPE = 0.5;

/** Minus the logarithm of the innovation's density under heavy tails, up to a constant. */
export function robustCost({ innovation: { length }, nis, logLikelihood }: UpdateResult): number {
  const middle = (FREEDOM + length) * Math.log1p(Math.min(nis, GROSS) / SPREAD);
  const tail = (GROSS_SLOPE + length) * Math.log(Math.max(nis, GROSS) / GROSS);
  return -logLikelihood + 0.5 * (middle + tail - nis);
}

function weakened(measurement: Measurement, varianceFactor: number): Measurement {
  const scaled = (values: ArrayLike<number>, factor: number): number[] => Array.from(values, (each) => each * factor);
  const { sigma, covariance, ...rest } = measurement;
  if (covariance) return { ...rest, covariance: Array.from(rowsOf(covariance), (row) => scaled(row, varianceFactor)) };
  const factor = Math.sqrt(varianceFactor);
  return { ...rest, sigma: typeof sigma === "object" ? scaled(sigma, factor) : Number(sigma) * factor };
}

/** An estimator that uses every measurement that comes without a gate, and reports its innovation as stated. */
export class TolerantEstimator implements Estimator {
  constructor(private readonly inner: Estimator) {}

  get time(): number {
    return this.inner.time;
  }

  get state(): State<GroupElement> {
    return this.inner.state;
  }

  get belief(): Belief {
    return this.inner.belief;
  }

  predict(input: ArrayLike<number>, dt: number, options?: PredictOptions): void {
    this.inner.predict(input, dt, options);
  }

  update(sensor: SensorModel, measurement: Measurement, options?: UpdateOptions): UpdateResult {
    if (Number.isFinite(options?.gate)) return this.inner.update(sensor, measurement, options);
    const gate = chiSquaredAtSigmas(sensor.size, TRUSTED_SIGMAS);
    const result = this.inner.update(sensor, measurement, { gate });
    if (!result.used) this.inner.update(sensor, weakened(measurement, result.nis / gate));
    return { ...result, used: true };
  }
}
