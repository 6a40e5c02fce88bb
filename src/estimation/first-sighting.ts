import { EstimationError } from "../core/errors.js";
import { cholesky } from "../linalg/dense.js";
import { addGram, isWellConditioned } from "../linalg/symmetric.js";
import type { Observation } from "./estimator.js";
import type { BoundSensor } from "./bound-sensor.js";

/** Rounding leaves a direction that the sighting does not fix with about 1e-16 of the information of the others. */
const LEAST_CONDITION = 1e-12;

/**
 * Where one sighting puts a landmark, and L with L·Lᵀ = JᵀJ for the whitened Jacobian J by the landmark. It leaves the
 * sensor's Jacobians there, whitened. Throws if the sighting does not fix every direction.
 */
export function placeLandmark(
  sensor: BoundSensor,
  state: Float64Array,
  observation: Observation,
): { position: Float64Array; root: Float64Array } {
  const { model, layout, jacobian, linkJacobian, linkSize: size } = sensor;
  const position = sensor.locate(state, observation);
  sensor.evaluate(state, observation, position, true);
  observation.noise.whiten(jacobian, layout.tangentSize);
  observation.noise.whiten(linkJacobian, size);
  const information = new Float64Array(size * size);
  addGram(information, size, linkJacobian, model.size);
  const root = information.slice();
  const isFixed = position.every(Number.isFinite) && isWellConditioned(information, size, LEAST_CONDITION);
  if (isFixed && cholesky(root, size)) return { position, root };
  const values = Array.from(observation.value).join(", ");
  throw new EstimationError(
    "evaluation-failed",
    `The sighting [${values}] of "${model.name}" cannot place a landmark: it does not fix all ${size} coordinates.`,
  );
}
