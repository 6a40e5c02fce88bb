import { checkKeys, checkNonNegative, checkVector } from "../../core/checks.js";
import { EstimationError, InputError } from "../../core/errors.js";
import type { GroupElement } from "../group.js";
import type { ErrorConvention } from "../kernel.js";
import { zeros } from "../kernels/blocks.js";
import { State } from "../state.js";
import { largest } from "../values.js";

const MOST_ITERATIONS = 200;

function sharesOf(weights: ArrayLike<number>, count: number): number[] {
  checkVector(weights, count, "The list of weights");
  const values = Array.from(weights);
  values.forEach((weight, i) => checkNonNegative(weight, `Weight ${i}`));
  const total = values.reduce((sum, weight) => sum + weight, 0);
  if (total === 0) throw new InputError("out-of-range", "At least one weight must be above zero.");
  return values.map((weight) => weight / total);
}

function secondMoment(errors: number[][], shares: number[]): Float64Array {
  const n = errors[0].length;
  const moment = new Float64Array(n * n);
  errors.forEach((error, k) => {
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) moment[i * n + j] += shares[k] * (error[i] * error[j]);
  });
  return moment;
}

/**
 * The state about which the samples' weighted errors sum to zero, with their covariance Σ w·δ·δᵀ / Σ w.
 * Weights are equal unless given. The mean is unique when the samples are within 90° of it.
 */
export function meanAndCovariance<E extends GroupElement>(
  samples: readonly (E | State<E>)[],
  options: { error: ErrorConvention; weights?: ArrayLike<number> },
): State<E> {
  checkKeys(options, ["error", "weights"], "meanAndCovariance");
  if (!(samples?.length > 0)) throw new InputError("wrong-size", "A mean needs at least one sample.");
  const states = samples.map((sample) => (sample instanceof State ? sample : new State(sample)));
  const { error, weights = samples.map(() => 1) } = options;
  const shares = sharesOf(weights, samples.length);
  // Both invariant errors have the same mean, and the left-invariant one keeps its digits far from the origin.
  const stepError = error === "right-invariant" ? "left-invariant" : error;
  let mean = states[shares.indexOf(largest(shares))];
  for (let iteration = 0, previous = Infinity; iteration < MOST_ITERATIONS; iteration++) {
    const errors = states.map((state) => state.minus(mean, stepError));
    const step = zeros(mean.tangentSize);
    errors.forEach((delta, k) => delta.forEach((value, i) => (step[i] += shares[k] * value)));
    // A small step that has stopped shrinking is rounding.
    const size = largest(step);
    const scale = largest([1, ...mean.element.data, ...[...mean.parts.values()].flat(), ...errors.map(largest)]);
    if (size < 1e-16 || (size > 0.99 * previous && size < 1e-12 * scale)) {
      const covariance = { values: secondMoment(errors, shares), error: stepError };
      return State.fromFlat(mean.group, mean.element.data, mean.parts, covariance);
    }
    mean = mean.plus(step, stepError);
    previous = size;
  }
  throw new EstimationError("diverged", "The samples are spread too widely to have one mean.");
}
