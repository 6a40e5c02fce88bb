import { EstimationError } from "../core/errors.js";
import { cholesky, multiply, solveLower, solveLowerTransposed } from "../linalg/dense.js";
import { multiplyByTransposed } from "../linalg/symmetric.js";
import type { Observation, UpdateResult } from "./estimator.js";
import type { Belief } from "./belief.js";
import type { BoundSensor } from "./bound-sensor.js";
import type { ResetRule, Retraction } from "./retraction.js";

/** In the measurement's sigmas. A linearization that predicts the residual after the update this well is kept. */
const LINEAR_ENOUGH = 0.02;

/** The whitened innovation's size, and its density, from L⁻¹·ν and the roots of S and of the noise. */
export function scoreInnovation(
  value: Float64Array,
  root: Float64Array,
  noiseRoot: Float64Array,
): Pick<UpdateResult, "nis" | "logLikelihood"> {
  const size = value.length;
  const nis = value.reduce((sum, each) => sum + each * each, 0);
  let logLikelihood = -0.5 * (nis + size * Math.log(2 * Math.PI));
  for (let i = 0; i < size; i++) logLikelihood -= Math.log(root[i * size + i] * noiseRoot[i * size + i]);
  return { nis, logLikelihood };
}

export function notEvaluable(sensor: string): EstimationError {
  const message = `Sensor "${sensor}" cannot be evaluated: its residual, its Jacobian or the estimate is not finite. A model must write every entry of its residual.`;
  return new EstimationError("evaluation-failed", message);
}

/**
 * A measurement's innovation. With unit noise, S = H·P·Hᵀ + I = L·Lᵀ; all that is kept is divided by L, so
 * that the correction is spreadᵀ·value and K·H is spreadᵀ·jacobian.
 */
export class Innovation {
  readonly size: number;
  /** L⁻¹·(measured − predicted). */
  readonly value: Float64Array;
  /** L⁻¹·H. */
  readonly jacobian: Float64Array;
  /** L⁻¹·H·P. */
  readonly spread: Float64Array;
  /** L. */
  readonly root: Float64Array;
  /** In `world-axes`. */
  readonly correction: Float64Array;
  private readonly trial: Float64Array;
  private readonly expected: Float64Array;
  private readonly actual: Float64Array;

  constructor(readonly sensor: BoundSensor) {
    const { tangentSize, ambientSize } = sensor.layout;
    const size = (this.size = sensor.model.size);
    this.value = new Float64Array(size);
    this.jacobian = new Float64Array(size * tangentSize);
    this.spread = new Float64Array(size * tangentSize);
    this.root = new Float64Array(size * size);
    this.correction = new Float64Array(tangentSize);
    this.trial = new Float64Array(ambientSize);
    this.expected = new Float64Array(size);
    this.actual = new Float64Array(size);
  }

  /** Linearizes at the belief's mean. */
  compute(belief: Belief, observation: Observation): Omit<UpdateResult, "used"> {
    const { sensor, size, value } = this;
    this.linearize(belief.mean, observation);
    for (let i = 0; i < size; i++) value[i] = 0 - sensor.residual[i];
    const innovation = Array.from(value);
    this.jacobian.set(sensor.jacobian);
    this.solve(belief, observation);
    return { innovation, ...scoreInnovation(value, this.root, observation.noise.root) };
  }

  /** As `compute` for the observation that it last saw, now at a fixed delay, without evaluating the sensor again. */
  fixDelay(belief: Belief, observation: Observation): void {
    const { sensor, size, value, jacobian } = this;
    jacobian.set(sensor.jacobian);
    for (let i = 0; i < size; i++) {
      value[i] = 0 - sensor.residual[i];
      jacobian[i * belief.layout.tangentSize + sensor.delayColumn] = 0;
    }
    this.solve(belief, observation);
  }

  /**
   * One Gauss-Newton iteration: linearizes again where the correction leads, and carries that Jacobian back as `rule`
   * carries the covariance. False if there was no need.
   */
  iterate(belief: Belief, observation: Observation, retraction: Retraction, rule: ResetRule): boolean {
    const { sensor, size, value, jacobian, correction, trial, expected, actual } = this;
    const { tangentSize: n, groupSize } = belief.layout;
    trial.set(belief.mean);
    retraction.move(trial, correction);
    this.linearize(trial, observation);

    // The linear model leaves the whitened residual −S⁻¹·ν.
    expected.set(value);
    solveLowerTransposed(this.root, expected, size, 1);
    actual.set(sensor.residual);
    observation.noise.whiten(actual, 1);
    if (expected.every((each, i) => Math.abs(each + actual[i]) < LINEAR_ENOUGH)) return false;

    const resetJacobian = retraction.findResetJacobian(trial, rule);
    jacobian.set(sensor.jacobian);
    for (let i = 0; i < size; i++)
      multiply(sensor.jacobian.subarray(i * n), resetJacobian, jacobian.subarray(i * n), 1, groupSize, groupSize);
    multiply(jacobian, correction, value, size, n, 1);
    for (let i = 0; i < size; i++) value[i] -= sensor.residual[i];
    this.solve(belief, observation);
    return true;
  }

  /** A landmark that is a part of the state gets its columns in the sensor's Jacobian. */
  private linearize(state: Float64Array, observation: Observation): void {
    const { sensor, size } = this;
    const { landmarkPart, landmarkPosition } = observation;
    if (landmarkPart === undefined) return sensor.evaluate(state, observation, landmarkPosition, true);
    const { offset, tangentOffset, tangentSize } = sensor.layout.block(landmarkPart);
    sensor.evaluate(state, observation, state.subarray(offset, offset + tangentSize), true);
    for (let i = 0; i < size; i++) {
      sensor.jacobian.set(
        sensor.linkJacobian.subarray(i * tangentSize, (i + 1) * tangentSize),
        i * sensor.layout.tangentSize + tangentOffset,
      );
    }
  }

  private solve({ covariance, layout: { tangentSize: n } }: Belief, { noise, sensor, holdsDelay }: Observation): void {
    const { size, value, jacobian, spread, root } = this;
    noise.whiten(value, 1);
    noise.whiten(jacobian, n);
    multiply(jacobian, covariance, spread, size, n, n);
    multiplyByTransposed(spread, jacobian, root, size, n, size);
    for (let i = 0; i < size; i++) root[i * size + i] += 1;
    if (!cholesky(root, size) || !value.every(Number.isFinite)) throw notEvaluable(sensor.name);
    solveLower(root, value, size, 1);
    solveLower(root, jacobian, size, n);
    solveLower(root, spread, size, n);
    for (let i = 0; holdsDelay && i < size; i++) spread[i * n + this.sensor.delayColumn] = 0;
    multiply(value, spread, this.correction, 1, size, n);
  }
}
