import { cholesky, congruence, multiply, solveLower, symmetrize } from "../../linalg/dense.js";
import { multiplyByTransposed } from "../../linalg/symmetric.js";
import { Belief } from "../../estimation/belief.js";
import type { BoundSensor } from "../../estimation/bound-sensor.js";
import { pinDelayAtRest } from "../../estimation/delay-observability.js";
import { notEvaluable, scoreInnovation } from "../../estimation/innovation.js";
import type { StepExtras } from "../../estimation/propagator.js";
import type { Observation, UpdateResult } from "../../estimation/estimator.js";
import type { Covariance } from "../../solver/covariance/factored.js";
import type { Integrator } from "../factors/integrator.js";
import { type AnyVariable, blocksOf } from "../variable.js";
import type { Chain } from "./chain.js";

/** Propagates a solved state of a chain, for the estimate between two solves and for innovations. */
export class OutputPredictor {
  /** Holds the steps since the solved state. */
  readonly integrator: Integrator;
  private readonly current: Belief;
  private readonly startCovariance: Float64Array;
  private readonly product: Float64Array;
  /** For a measurement of each size: S and H·P. */
  private readonly workBySize: Float64Array[][] = [];
  private origin: { variables: AnyVariable[]; covariance: Covariance } | undefined;
  private isCurrent = false;

  constructor(private readonly chain: Chain) {
    this.integrator = chain.newIntegrator();
    this.current = new Belief(chain.view.layout);
    this.startCovariance = this.current.covariance.slice();
    this.product = this.current.covariance.slice();
  }

  /** P = F·P₀·Fᵀ + Q, worked out only when it is asked for. */
  get belief(): Belief {
    const { current, product } = this;
    if (this.isCurrent) return current;
    const { end, transition } = this.integrator;
    const n = current.layout.tangentSize;
    multiplyByTransposed(transition, this.startCovariance, product, n, n, n);
    multiplyByTransposed(product, transition, current.covariance, n, n, n);
    symmetrize(current.covariance, n);
    for (let i = 0; i < n * n; i++) current.covariance[i] += end.covariance[i];
    current.mean.set(end.mean);
    this.isCurrent = true;
    return current;
  }

  restart(state: AnyVariable, covariance: Covariance): void {
    const variables = this.chain.variablesOf(state);
    this.origin = { variables, covariance };
    covariance.write(blocksOf(variables), this.startCovariance);
    this.integrator.restart(this.chain.valueOf(state));
    this.current.mean.set(this.integrator.start);
    this.current.covariance.set(this.startCovariance);
    this.isCurrent = true;
  }

  step(input: Float64Array, dt: number, extras: StepExtras | undefined): void {
    this.integrator.step(input, dt, extras);
    this.isCurrent = false;
  }

  /** @param link The landmark or the previous state, if the sensor has one. It must have been in the last solve. */
  innovate(sensor: BoundSensor, observation: Observation, link: AnyVariable | undefined): Omit<UpdateResult, "used"> {
    const { belief, chain } = this;
    const { model, jacobian, linkJacobian, linkSize, residual } = sensor;
    const [size, n] = [model.size, belief.layout.tangentSize];
    const linkValue = chain.linkValue(observation, link);
    const evaluate = (): void => sensor.evaluate(belief.mean, observation, linkValue, true);
    evaluate();
    if (pinDelayAtRest(sensor, belief, observation)) evaluate();
    const innovation = Array.from(residual, (value) => 0 - value);
    const { noise } = observation;
    noise.whiten(residual, 1);
    noise.whiten(jacobian, n);
    noise.whiten(linkJacobian, linkSize);

    const [root, spread] = (this.workBySize[size] ??= [new Float64Array(size * size), new Float64Array(size * n)]);
    multiply(jacobian, link ? this.integrator.end.covariance : belief.covariance, spread, size, n, n);
    multiplyByTransposed(spread, jacobian, root, size, n, size);
    if (link)
      this.spreadWithLink(sensor, model.previous ? chain.variablesOf(link) : [link]).forEach(
        (value, i) => (root[i] += value),
      );
    for (let i = 0; i < size; i++) root[i * (size + 1)] += 1;
    if (!cholesky(root, size) || !residual.every(Number.isFinite)) throw notEvaluable(model.name);
    solveLower(root, residual, size, 1);
    return { innovation, ...scoreInnovation(residual, root, noise.root) };
  }

  /** [H·F  J]·Σ·[H·F  J]ᵀ, with Σ the joint covariance of the solved state and the link. */
  private spreadWithLink(
    { model: { size }, layout, jacobian, linkJacobian, linkSize }: BoundSensor,
    link: AnyVariable[],
  ): Float64Array {
    const n = layout.tangentSize;
    const m = n + linkSize;
    const [joint, stacked] = [new Float64Array(m * m), new Float64Array(size * m)];
    this.origin?.covariance.write(blocksOf([...this.origin.variables, ...link]), joint);
    for (let i = 0; i < size; i++) {
      multiply(jacobian.subarray(i * n), this.integrator.transition, stacked.subarray(i * m), 1, n, n);
      stacked.set(linkJacobian.subarray(i * linkSize, (i + 1) * linkSize), i * m + n);
    }
    return congruence(stacked, joint, size, m);
  }
}
