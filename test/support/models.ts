// Models written as a user would write them, and a model's mean step as a function of public values.
import { Rn, SE2, State } from "lienav";
import { CholeskyDecomposition, Matrix, inverse } from "ml-matrix";
import { Belief } from "../../src/estimation/belief.js";
import { BoundMotion } from "../../src/estimation/bound-motion.js";
import { BoundSensor } from "../../src/estimation/bound-sensor.js";
import { Whitener } from "../../src/models/noise.js";
import { denseCovariance, differentiate, largestDifference } from "./numeric.js";

/** Position and speed on a line under a measured acceleration: linear, so that exact answers exist. */
export const cart = (noise = 0.3) => ({
  group: Rn(2),
  parts: ["line"],
  parameters: {},
  inputSize: 1,
  dependencies: { line: ["line"] },
  step({ line }, [acceleration], dt, linearization) {
    line[0] += line[1] * dt + 0.5 * acceleration * dt * dt;
    line[1] += acceleration * dt;
    linearization?.jacobians.line.line.set([1, dt, 0, 1]);
    linearization?.noise.set([dt ** 3 / 3, dt ** 2 / 2, dt ** 2 / 2, dt].map((q) => q * noise ** 2));
  },
});

export const ruler = {
  name: "ruler",
  size: 1,
  reads: { line: 2 },
  residual: ({ line }, [measured], out) => void (out[0] = line[0] - measured),
  jacobians: (_, __, out) => out.line.set([1, 0]),
};

/** Speed and turn rate in the plane, with a scale factor on the speed and no Jacobians. */
export const unicycle = (scale = 1) => ({
  group: SE2,
  parts: ["attitude", "position"],
  parameters: { scale },
  inputSize: 2,
  step({ attitude, position, scale }, [speed, turnRate], dt, linearization) {
    const moved = SE2.fromAmbient([...attitude, ...position]).compose(
      SE2.exp([turnRate * dt, scale[0] * speed * dt, 0]),
    );
    const stored = Array.from(SE2.toAmbient(moved));
    attitude.set(stored.slice(0, 2));
    position.set(stored.slice(2));
    linearization?.noise.set([1e-5, 0, 0, 0, 1e-4, 0, 0, 0, 1e-4].map((q) => q * dt));
  },
});

export const planarFix = {
  name: "fix",
  size: 2,
  reads: { position: 2 },
  residual: ({ position }, measured, out) => out.set([position[0] - measured[0], position[1] - measured[1]]),
};

function beliefOf(state, motion) {
  const parts = Object.fromEntries(state.partNames.map((name) => [name, state.part(name)]));
  return Belief.of(new State(state.element, { parts, sigma: 1, error: "world-axes" }), motion);
}

export function stepped(motion, state, input, dt) {
  const belief = beliefOf(state, motion);
  new BoundMotion(motion, belief.layout, belief.mean).step(Float64Array.from(input), dt);
  return belief.toState();
}

export function residualOf(sensor, motion, state, measured, timing, link = undefined) {
  const belief = beliefOf(state, motion);
  const bound = new BoundSensor(sensor, belief.layout, motion);
  bound.evaluate(belief.mean, { value: Float64Array.from(measured), timing }, link, true);
  return { residual: Array.from(bound.residual), jacobian: bound.jacobian, bound, mean: belief.mean };
}

/** ∂(world-axes error)/∂(error) at a state, numerically. */
export const worldAxesFrom = (state, error) =>
  differentiate((delta) => state.plus(delta, error).minus(state, "world-axes"), state.tangentSize, 1e-5);

/** The largest difference between a motion's transition and finite differences, in this error. */
export function transitionMismatch(motion, state, input, dt, error) {
  const n = state.tangentSize;
  const belief = beliefOf(state, motion);
  const bound = new BoundMotion(motion, belief.layout, belief.mean);
  bound.linearize(Float64Array.from(input), dt);
  const transition = Matrix.eye(n);
  for (const { row, column, source } of bound.entries) transition.set(row, column, bound.coefficients[source]);
  const after = belief.toState();
  const analytic = inverse(worldAxesFrom(after, error)).mmul(transition).mmul(worldAxesFrom(state, error));
  return largestDifference(
    analytic,
    differentiate((delta) => stepped(motion, state.plus(delta, error), input, dt).minus(after, error), n),
  );
}

/** The same for a sensor's Jacobian, whitened by a dense covariance. */
export function sensorMismatch(sensor, motion, state, measured, error, random, timing = undefined, link = undefined) {
  const n = state.tangentSize;
  const covariance = denseCovariance(random, sensor.size, 3);
  const { jacobian } = residualOf(sensor, motion, state, measured, timing, link);
  Whitener.of({ covariance }, sensor.size, "test").whiten(jacobian, n);
  const numeric = differentiate(
    (delta) => residualOf(sensor, motion, state.plus(delta, error), measured, timing, link).residual,
    n,
  );
  const weight = inverse(new CholeskyDecomposition(covariance).lowerTriangularMatrix);
  return largestDifference(
    Matrix.from1DArray(sensor.size, n, jacobian).mmul(worldAxesFrom(state, error)),
    weight.mmul(numeric),
  );
}
