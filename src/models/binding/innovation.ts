import { EstimationError } from "../../core/errors.js";
import { cholesky, multiply, solveLower, solveLowerTransposed } from "../../linalg/dense.js";
import { multiplyByTransposed } from "../../linalg/symmetric.js";
import type { Observation, UpdateResult } from "../estimator.js";
import type { Belief } from "./belief.js";
import type { BoundSensor, Timing } from "./bound-sensor.js";
import type { Retraction } from "./retraction.js";

/** In the measurement's sigmas. A linearization that predicts the residual after the update this well is kept. */
const LINEAR_ENOUGH = 0.02;

/**
 * A measurement set against a belief. With unit noise, S = H·P·Hᵀ + I = L·Lᵀ; all that is kept is divided by L, so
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
  compute(belief: Belief, observation: Observation, timing: Timing | undefined): Omit<UpdateResult, "used"> {
    const { sensor, size, value, root } = this;
    sensor.evaluate(belief.mean, observation.value, timing, true);
    for (let i = 0; i < size; i++) value[i] = 0 - sensor.residual[i];
    const innovation = Array.from(value);
    this.jacobian.set(sensor.jacobian);
    this.solve(belief, observation);
    const nis = value.reduce((sum, each) => sum + each * each, 0);
    let logLikelihood = -0.5 * (nis + size * Math.log(2 * Math.PI));
    for (let i = 0; i < size; i++) logLikelihood -= Math.log(root[i * size + i] * observation.noise.root[i * size + i]);
    return { innovation, nis, logLikelihood };
  }

  /** One Gauss-Newton iteration: linearizes again where the correction leads. False if there was no need. */
  iterate(belief: Belief, observation: Observation, timing: Timing | undefined, retraction: Retraction): boolean {
    const { sensor, size, value, jacobian, correction, trial, expected, actual } = this;
    const { tangentSize: n, groupSize } = belief.layout;
    trial.set(belief.mean);
    retraction.move(trial, correction, "reset");
    sensor.evaluate(trial, observation.value, timing, true);

    // The linear model leaves the whitened residual −S⁻¹·ν.
    expected.set(value);
    solveLowerTransposed(this.root, expected, size, 1);
    actual.set(sensor.residual);
    observation.noise.whiten(actual, 1);
    if (expected.every((each, i) => Math.abs(each + actual[i]) < LINEAR_ENOUGH)) return false;

    jacobian.set(sensor.jacobian);
    for (let i = 0; i < size; i++) {
      multiply(sensor.jacobian.subarray(i * n), retraction.carry, jacobian.subarray(i * n), 1, groupSize, groupSize);
    }
    multiply(jacobian, correction, value, size, n, 1);
    for (let i = 0; i < size; i++) value[i] -= sensor.residual[i];
    this.solve(belief, observation);
    return true;
  }

  private solve({ covariance, layout: { tangentSize: n } }: Belief, { noise, sensor }: Observation): void {
    const { size, value, jacobian, spread, root } = this;
    noise.whiten(value, 1);
    noise.whiten(jacobian, n);
    multiply(jacobian, covariance, spread, size, n, n);
    multiplyByTransposed(spread, jacobian, root, size, n, size);
    for (let i = 0; i < size; i++) root[i * size + i] += 1;
    if (!cholesky(root, size) || !value.every(Number.isFinite)) {
      const message = `Sensor "${sensor.name}" cannot be evaluated: its residual, its Jacobian or the estimate is not finite.`;
      throw new EstimationError("evaluation-failed", message);
    }
    solveLower(root, value, size, 1);
    solveLower(root, jacobian, size, n);
    solveLower(root, spread, size, n);
    multiply(value, spread, this.correction, 1, size, n);
  }
}
