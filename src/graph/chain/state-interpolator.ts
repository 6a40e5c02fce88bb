// Estimates between two solved states. With F and Q the transition and noise from the first state to a moment, G the
// transition from there on, and w the noise of the whole interval, whose covariance is Q₁:
//
//   δx = F·δx₀ + Q·Gᵀ·Q₁⁻¹·w + what is left of the noise,  w = δx₁ − F₁·δx₀
//
// So with A = [F  Q·Gᵀ] and z = (δx₀, Q₁⁻¹·w), the covariance is Q + A·(cov z − diag(0, Q₁⁻¹))·Aᵀ.
import {
  cholesky,
  congruence,
  multiply,
  setIdentity,
  solveFactored,
  symmetrize,
  transpose,
} from "../../linalg/dense.js";
import { multiplyByTransposed } from "../../linalg/symmetric.js";
import { SparseTransition } from "../../linalg/transition.js";
import { Belief } from "../../estimation/belief.js";
import type { Covariance } from "../../solver/covariance/factored.js";
import type { Integrator } from "../factors/integrator.js";
import type { MotionFactor } from "../factors/motion.js";
import { blocksOf } from "../variable.js";
import type { Chain } from "./chain.js";

/** What is kept of a moment on the way forward, and turned into its estimate on the way back. */
interface Waypoint {
  belief: Belief;
  transition: Float64Array;
}

export class StateInterpolator {
  private readonly integrator: Integrator;
  private readonly transposedTransition: SparseTransition;
  private readonly waypoints: Waypoint[] = [];
  private readonly n: number;
  private readonly squares: Float64Array[];
  private readonly wide: Float64Array[];
  /** Q₁⁻¹·w, and the correction that it gives at one moment. */
  private readonly pull: Float64Array;
  private readonly correction: Float64Array;
  private coefficients = new Float64Array();

  constructor(private readonly chain: Chain) {
    const n = (this.n = chain.view.layout.tangentSize);
    this.integrator = chain.newIntegrator();
    const { entries, coefficients } = this.integrator.propagator.motion;
    this.transposedTransition = SparseTransition.transposed(n, entries, coefficients.length);
    this.squares = [this.transposedTransition.ownSquare(), new Float64Array(n * n), new Float64Array(n * n)];
    this.wide = Array.from({ length: 2 }, () => new Float64Array(2 * n * n));
    this.pull = new Float64Array(n);
    this.correction = new Float64Array(n);
  }

  /** The estimates after each of these numbers of the interval's steps, in increasing order. They are reused. */
  estimates(interval: MotionFactor, counts: readonly number[], covariance: Covariance): Belief[] {
    const { integrator, waypoints, n, transposedTransition } = this;
    const { steps, variables } = interval;
    const { coefficients } = integrator.propagator.motion;
    if (this.coefficients.length < steps.count * coefficients.length)
      this.coefficients = new Float64Array(2 * steps.count * coefficients.length);
    while (waypoints.length < counts.length)
      waypoints.push({ belief: new Belief(integrator.layout), transition: new Float64Array(n * n) });

    integrator.restart(this.chain.valueOf(variables[0]));
    let [step, next] = [0, 0];
    for (; ; step++) {
      for (; next < counts.length && counts[next] === step; next++) {
        waypoints[next].belief.set(integrator.end);
        waypoints[next].transition.set(integrator.transition);
      }
      if (step === steps.count) break;
      steps.replay(step, integrator);
      this.coefficients.set(coefficients, step * coefficients.length);
    }

    const spread = this.spreadOfEnds(interval, covariance);
    const [onward] = this.squares;
    setIdentity(onward, n);
    for (; next > 0; step--) {
      for (; next > 0 && counts[next - 1] === step; next--) this.condition(waypoints[next - 1], onward, spread);
      if (step === 0) break;
      const stored = this.coefficients.subarray((step - 1) * coefficients.length, step * coefficients.length);
      transposedTransition.coefficients.set(stored);
      transposedTransition.load();
      transposedTransition.multiply(onward);
    }
    return counts.map((_, i) => waypoints[i].belief);
  }

  /** Sets `pull`, and returns cov z − diag(0, Q₁⁻¹). */
  private spreadOfEnds({ variables: [from, to], floor, size }: MotionFactor, covariance: Covariance): Float64Array {
    const { chain, n, pull } = this;
    const { end, transition, layout } = this.integrator;
    const [weight, root] = this.squares;
    root.set(end.covariance);
    // Constant parameters have no noise, and no part in w; any variance keeps Q₁ invertible.
    for (let i = 0; i < n; i++) root[i * (n + 1)] += i < size ? floor[i] : 1;
    cholesky(root, n);
    setIdentity(weight, n);
    solveFactored(root, weight, n, n);
    layout.minus(chain.valueOf(to), end.mean, this.correction);
    multiply(weight, this.correction, pull, n, n, 1);

    const [joint, toZ] = [new Float64Array(4 * n * n), new Float64Array(4 * n * n)];
    covariance.write(blocksOf([...chain.variablesOf(from), ...chain.variablesOf(to)]), joint);
    multiply(weight, transition, root, n, n, n);
    for (let i = 0; i < n; i++) {
      toZ[i * (2 * n + 1)] = 1;
      for (let j = 0; j < n; j++) {
        toZ[(n + i) * 2 * n + j] = -root[i * n + j];
        toZ[(n + i) * 2 * n + n + j] = weight[i * n + j];
      }
    }
    const spread = congruence(toZ, joint, 2 * n, 2 * n);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) spread[(n + i) * 2 * n + n + j] -= weight[i * n + j];
    return spread;
  }

  /** @param onward Gᵀ. */
  private condition({ belief, transition }: Waypoint, onward: Float64Array, spread: Float64Array): void {
    const { n, correction } = this;
    const { mean, covariance, layout } = belief;
    const [, first, second] = this.squares;
    const [both, product] = this.wide;
    transpose(onward, first, n, n);
    multiplyByTransposed(covariance, first, second, n, n, n);
    multiplyByTransposed(this.pull, second, correction, 1, n, n);
    layout.plus(mean, correction, mean);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        both[2 * n * i + j] = transition[n * i + j];
        both[2 * n * i + n + j] = second[n * i + j];
      }
    }
    multiplyByTransposed(both, spread, product, n, 2 * n, 2 * n);
    multiplyByTransposed(product, both, first, n, 2 * n, n);
    for (let i = 0; i < n * n; i++) covariance[i] += first[i];
    symmetrize(covariance, n);
  }
}
