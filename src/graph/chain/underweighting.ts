// A marginalized measurement stays linear about the values of that moment. While a sensor's constant parameters are
// uncertain, the term that this leaves out, ½·δᵀ·H·δ for the Hessian H, can far exceed the noise, and no later solve
// corrects it. So its variance is added to the noise as the measurement enters the prior: Zanetti, DeMars and Bishop,
// "Underweighting nonlinear measurements" (2010). In the window, where it is linearized anew, it keeps its full weight.
import { multiply } from "../../linalg/dense.js";
import { dot } from "../../linalg/vectors.js";
import type { Belief } from "../../estimation/belief.js";
import type { BoundSensor } from "../../estimation/bound-sensor.js";
import type { Observation } from "../../estimation/estimator.js";

/**
 * Consecutive measurements share that error, so it does not average out like noise, and counts this many times.
 * By Monte Carlo on ranges to anchors known to 1 m: 10 can leave a NEES of 3, and 100 doubles the error.
 */
const CORRELATED_MEASUREMENTS = 20;

/** Finds the weight in the marginalization prior of the measurements of one sensor. */
export class Underweighting {
  /** Where the sensor's constant parameters are in the state's tangent. */
  private readonly columns: number[] = [];
  /** For each of those, its column of a square root of the covariance. */
  private readonly roots: Float64Array[];
  private readonly moved: Float64Array;
  private readonly atMean: Float64Array;
  private readonly spread: Float64Array;

  /** @param firstConstant Where the constant parameters begin in the state's tangent. */
  constructor(
    private readonly sensor: BoundSensor,
    firstConstant: number,
  ) {
    const { model, layout, jacobian } = sensor;
    for (const key of Object.keys(model.parameters ?? {})) {
      const block = layout.blocks.get(`${model.name}.${key}`);
      if (!block || block.tangentOffset < firstConstant) continue;
      for (let i = 0; i < block.tangentSize; i++) this.columns.push(block.tangentOffset + i);
    }
    this.roots = this.columns.map(() => new Float64Array(layout.tangentSize));
    this.moved = new Float64Array(layout.ambientSize);
    [this.atMean, this.spread] = [jacobian.slice(), jacobian.slice()];
  }

  /** False if the sensor has no constant parameter that is estimated. */
  get applies(): boolean {
    return this.columns.length > 0;
  }

  /**
   * The factor on the whitened residual, up to 1. With P = Σ cⱼ·cⱼᵀ, the variance left out is about Σ (H·cⱼ)ᵀ·P·(H·cⱼ)
   * over the parameters' columns, and H·cⱼ is how the Jacobian changes when the state moves by cⱼ.
   */
  weight({ mean, covariance, layout }: Belief, observation: Observation, link: ArrayLike<number> | undefined): number {
    const { sensor, columns, roots, moved, atMean, spread } = this;
    const [{ jacobian }, { size }, n] = [sensor, sensor.model, layout.tangentSize];
    sensor.evaluate(mean, observation, link, true);
    atMean.set(jacobian);
    let variance = 0;
    columns.forEach((column, j) => {
      const root = roots[j];
      for (let i = 0; i < n; i++) root[i] = covariance[column * n + i];
      for (let k = 0; k < j; k++) for (let i = 0; i < n; i++) root[i] -= roots[k][column] * roots[k][i];
      const scale = root[column] > 0 ? 1 / Math.sqrt(root[column]) : 0;
      for (let i = 0; i < n; i++) root[i] *= scale;
      layout.plus(mean, root, moved);
      sensor.evaluate(moved, observation, link, true);
      for (let i = 0; i < jacobian.length; i++) jacobian[i] -= atMean[i];
      observation.noise.whiten(jacobian, n);
      multiply(jacobian, covariance, spread, size, n, n);
      // A model need not be defined a sigma away.
      const share = dot(jacobian, spread) / size;
      if (share > 0 && share < Infinity) variance += share;
    });
    return 1 / Math.sqrt(1 + CORRELATED_MEASUREMENTS * variance);
  }
}
