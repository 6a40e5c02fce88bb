import { checkNonNegative, checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";

/** One number, or one for each component. */
export type Numbers = number | ArrayLike<number>;

/** A parameter that is estimated, as a part of the state. A single `sigma` or `walk` applies to each component. */
export interface EstimatedParameter {
  /** The prior mean. */
  readonly value: Numbers;
  /** The prior standard deviation. */
  readonly sigma: Numbers;
  /** The density of its random walk, in its own unit per √s. Without one, it is unknown but constant. */
  readonly walk?: Numbers;
  /**
   * In seconds. With it the parameter keeps returning to `value`, as a Gauss-Markov process, and its walk is by default
   * the one that holds its spread at `sigma`.
   */
  readonly timeConstant?: number;
}

/** A model's parameter: known, or estimated from a prior. */
export type Parameter = Numbers | EstimatedParameter;

export function isEstimated(parameter: Parameter | undefined): parameter is EstimatedParameter {
  return typeof parameter === "object" && "value" in parameter;
}

export function nominalValue(parameter: Parameter): Float64Array {
  const value = isEstimated(parameter) ? parameter.value : parameter;
  return typeof value === "number" ? Float64Array.of(value) : Float64Array.from(value);
}

/** Checked standard deviations or densities, one for each of `size` components. */
export function perComponent(sigma: Numbers, size: number, what: string): Float64Array {
  if (typeof sigma !== "number") checkVector(sigma, size, what);
  const sigmas = typeof sigma === "number" ? new Float64Array(size).fill(sigma) : Float64Array.from(sigma);
  for (const value of sigmas) checkNonNegative(value, what);
  return sigmas;
}

/** For a model's constructor: refuses a parameter that is not `size` finite numbers. */
export function checkParameter(parameter: Parameter, size: number, what: string): Parameter {
  checkVector(nominalValue(parameter), size, what);
  return parameter;
}

/** The same for a parameter that must be above zero, such as a radius. */
export function checkPositiveParameter(parameter: Parameter, size: number, what: string): Parameter {
  const least = Math.min(...nominalValue(checkParameter(parameter, size, what)));
  if (least <= 0) throw new InputError("out-of-range", `${what} is ${least}; it must be more than 0.`);
  return parameter;
}
