import { EstimationError } from "../core/errors.js";
import { cholesky, multiply, solveFactored } from "../linalg/dense.js";
import { multiplyByTransposed } from "../linalg/symmetric.js";
import { dot } from "../linalg/vectors.js";
import type { Loss } from "../solver/model/loss.js";

/** Reweighting converges linearly. It stops at this relative change of the weight, far below its effect on a sigma. */
const WEIGHT_TOLERANCE = 1e-9;
const MOST_REWEIGHTINGS = 100;

/** An innovation ν in units of the measurement's noise, where its covariance is S = H·P·Hᵀ + I. */
export interface WhitenedInnovation {
  /** L⁻¹·ν. */
  value: Float64Array;
  /** Its lower triangle is L, with S = L·Lᵀ. */
  root: Float64Array;
}

/**
 * The weight w of the M-estimate, which minimises δᵀ·P⁻¹·δ + ρ(|ν − H·δ|²), by iteratively reweighted least squares.
 * An update with the noise I/w leaves the residual e = (I + w·(S − I))⁻¹·ν, and w = ρ′(|e|²). The first weight is
 * ρ′(NIS), so a measurement that an uncertain state explains is not taken for an outlier.
 */
export function robustWeight(loss: Loss, { value, root }: WhitenedInnovation, sensor: string): number {
  const size = value.length;
  const lower = root.map((each, i) => (i % size <= Math.floor(i / size) ? each : 0));
  const [covariance, system] = [lower.slice(), lower.slice()];
  const [innovation, residual, rho] = [value.slice(), value.slice(), new Float64Array(3)];
  multiplyByTransposed(lower, lower, covariance, size, size, size);
  multiply(lower, value, innovation, size, size, 1);

  const weightAt = (squaredNorm: number): number => {
    loss.evaluate(squaredNorm, rho);
    if (rho[1] >= 0 && rho[1] < Infinity) return rho[1];
    throw new EstimationError(
      "evaluation-failed",
      `The loss of "${sensor}" has the slope ${rho[1]} at ${squaredNorm}; a weight must be finite and not negative.`,
    );
  };
  let weight = weightAt(dot(value, value));
  for (let round = 0; round < MOST_REWEIGHTINGS; round++) {
    for (let i = 0; i < system.length; i++) system[i] = weight * covariance[i] + (i % (size + 1) ? 0 : 1 - weight);
    if (!cholesky(system, size)) break;
    residual.set(innovation);
    solveFactored(system, residual, size, 1);
    const previous = weight;
    weight = weightAt(dot(residual, residual));
    if (Math.abs(weight - previous) <= WEIGHT_TOLERANCE * weight) break;
  }
  return weight;
}
