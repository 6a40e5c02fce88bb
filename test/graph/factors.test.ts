import {
  Decoupled,
  FactorGraph,
  InvariantEkf,
  Preintegration,
  SE2,
  SE23,
  SE3,
  SO3,
  State,
  checkFactor,
  customFactor,
} from "lienav";
import {
  gnssSensor,
  imuMotion,
  landmarkSensor,
  motionFactor,
  priorFactor,
  relativePoseSensor,
  seededRandom,
  sensorFactor,
} from "lienav";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { unicycle } from "../support/models.js";
import {
  ERRORS,
  denseCovariance,
  differentiate,
  draw,
  expectClose,
  expectSameCovariance,
  largestDifference,
} from "../support/numeric.js";

function moved(value, delta, error) {
  if (value.plus) return value.plus(delta, error);
  if (Array.isArray(value)) return value.map((x, i) => x + delta[i]);
  const rest = [...delta];
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, part.map((x) => x + rest.shift())]));
}

/** Whitened Jacobians against finite differences in each variable's own error, relative to the largest entry. */
function expectJacobians(graph, factor, tolerance = 1e-7) {
  const { residual, jacobians } = graph.linearize(graph.addFactor(factor));
  expect(Math.hypot(...residual)).toBeGreaterThan(0.1);
  factor.variables.forEach((variable, k) => {
    const { value } = variable;
    const numeric = differentiate((delta) => {
      variable.value = moved(value, delta, variable.error);
      return graph.linearize(factor).residual;
    }, variable.tangentSize);
    variable.value = value;
    expect(largestDifference(jacobians[k], numeric)).toBeLessThan(tolerance * numeric.clone().abs().max());
  });
}

const biases = (random, size = 1) => ({
  "motion.gyroBias": draw(random, 3, 0.02 * size),
  "motion.accelBias": draw(random, 3, 0.2 * size),
});

function interval(random, motion, steps = 20) {
  const samples = new Preintegration(motion);
  for (let i = 0; i < steps; i++) samples.integrate(draw(random, motion.inputSize, 2), 0.01 + 0.02 * random.uniform());
  return samples;
}

describe.each(ERRORS)("Jacobians in the %s error", (error) => {
  const setUp = () => {
    const [graph, random] = [new FactorGraph(), seededRandom(1)];
    const noise = (size) => ({ covariance: denseCovariance(random, size, 3) });
    return { graph, random, noise, add: (value, time) => graph.addVariable(value, { error, time }) };
  };

  test.each([SO3, SE2, SE3, SE23, Decoupled])("prior on $name", (group) => {
    const { graph, random, noise, add } = setUp();
    const [value, mean] = [0, 1].map(
      () => new State(group.exp(draw(random, group.tangentSize, 0.7)), { parts: { extra: draw(random, 2) } }),
    );
    const { covariance } = noise(value.tangentSize);
    const factor = priorFactor(add(value), mean, { covariance });
    expectJacobians(graph, factor);
    const whitened = new CholeskyDecomposition(covariance).lowerTriangularMatrix.mmul(
      Matrix.columnVector(graph.linearize(factor).residual),
    );
    expectClose(whitened, value.minus(mean, error), 1e-12);
  });

  test.each([SE3, SE23, Decoupled])("position on $name, with an estimated lever arm", (group) => {
    const { graph, random, noise, add } = setUp();
    const links = { state: add(group.random(random)), parameters: add({ "gnss.leverArm": draw(random, 3) }) };
    expectJacobians(graph, sensorFactor(gnssSensor(), { value: draw(random, 3), ...noise(3) }, links));
  });

  describe.each([SE2, SE3, SE23, Decoupled])("on $name, with an estimated mounting", (group) => {
    const dimension = group === SE2 ? 2 : 3;
    const mount = (random) => ({
      "s.leverArm": draw(random, dimension),
      "s.mounting": draw(random, dimension === 2 ? 1 : 3, 0.6),
    });

    test("relative pose", () => {
      const { graph, random, noise, add } = setUp();
      const sensor = relativePoseSensor({ name: "s", dimension });
      const links = {
        state: add(group.random(random)),
        previous: add(group.random(random)),
        parameters: add(mount(random)),
      };
      expectJacobians(
        graph,
        sensorFactor(sensor, { value: draw(random, sensor.valueSize), ...noise(sensor.size) }, links),
      );
    });

    test("landmark", () => {
      const { graph, random, noise, add } = setUp();
      const links = {
        state: add(group.random(random)),
        landmark: add(draw(random, dimension, 4)),
        parameters: add(mount(random)),
      };
      const sensor = landmarkSensor({ name: "s", dimension });
      expectJacobians(graph, sensorFactor(sensor, { value: draw(random, dimension), ...noise(dimension) }, links));
    });
  });

  test.each([SE23, Decoupled])("preintegrated IMU on $name, far from where it was integrated", (group) => {
    const { graph, random, add } = setUp();
    const state = () => new State(group.exp(draw(random, 9, 0.5)), { parts: biases(random) });
    const [from, to] = [add(state()), add(state())];
    const factor = motionFactor(interval(random, imuMotion({ gyroBiasWalk: 0.01, accelBiasWalk: 0.1 })), { from, to });
    from.value = state();
    expectJacobians(graph, factor);
    expect(checkFactor(factor).mismatches).toEqual([]);
  });

  test("a user's motion with no Jacobians and a shared parameter", () => {
    const { graph, random, add } = setUp();
    const links = {
      from: add(SE2.random(random)),
      to: add(SE2.random(random)),
      parameters: add({ "motion.scale": [1.1] }),
    };
    expectJacobians(graph, motionFactor(interval(random, unicycle()), links), 1e-6);
  });

  test("a custom factor, with its own Jacobians or without", () => {
    const { graph, random, noise, add } = setUp();
    const [pose, point] = [add(SE3.random(random)), add(draw(random, 3))];
    const residual = (x, p) => x.act(p);
    expectJacobians(graph, customFactor([pose, point], { residual, ...noise(3) }), 1e-6);
    expectJacobians(
      graph,
      customFactor([pose, point], { residual, jacobians: (x, p) => SE3.jacobians(error).act(x, p), ...noise(3) }),
    );
    const wrong = customFactor([pose, point], {
      residual,
      jacobians: () => [Matrix.eye(3, 6), Matrix.eye(3)],
      sigma: 1,
    });
    expect(checkFactor(wrong).mismatches.length).toBeGreaterThan(0);
  });
});

test("the mounted sensors measure what the group operations say", () => {
  const [graph, random] = [new FactorGraph(), seededRandom(2)];
  const [a, b, bodyFromSensor] = [0, 1, 2].map(() => SE3.random(random));
  const mount = { leverArm: bodyFromSensor.position, mounting: bodyFromSensor.rotation.log() };
  const [previous, state] = [a, b].map((pose) => graph.addVariable(pose));
  const change = a.compose(bodyFromSensor).between(b.compose(bodyFromSensor));
  const seen = b.compose(bodyFromSensor).inverse().act([3, 4, 5]);
  const factors = [
    sensorFactor(relativePoseSensor(mount), { value: SE3.toAmbient(change), sigma: 1 }, { state, previous }),
    sensorFactor(landmarkSensor(mount), { value: seen, landmark: [3, 4, 5], sigma: 1 }, { state }),
  ];
  expectClose(
    factors.flatMap((factor) => graph.linearize(graph.addFactor(factor)).residual),
    new Array(9).fill(0),
    1e-12,
  );
});

describe("preintegration", () => {
  const motion = imuMotion({ gyroBiasWalk: 1e-3, accelBiasWalk: 1e-2 });

  test("is the filter's prediction, also after a split", () => {
    const random = seededRandom(3);
    const start = new State(SE23.random(random), {
      parts: biases(random),
      sigma: 0,
      error: "world-axes",
    });
    const [filter, samples] = [new InvariantEkf({ motion, initial: start }), new Preintegration(motion)];
    for (let i = 0; i < 30; i++) {
      const input = draw(random, 6, 2);
      filter.predict(input, 0.02);
      samples.integrate(input, 0.02);
    }
    expectSameCovariance(samples.predict(start).covariance("world-axes"), filter.state.covariance("world-axes"), 1e-12);
    const [first, rest] = samples.split(0.207);
    expectClose([first.duration, rest.duration], [0.207, 0.393], 1e-15);
    expectClose(rest.predict(first.predict(start)).minus(filter.state, "world-axes"), new Array(15).fill(0), 1e-12);
  });

  /** χ of a perfect next state, for a factor that was integrated from another pose and other biases. */
  function staleness(biasChange, solve) {
    const [graph, random] = [new FactorGraph(), seededRandom(4)];
    const samples = interval(random, motion);
    const start = new State(SE23.random(random, 10), { parts: biases(random, biasChange) });
    const blank = new State(SE23.identity(), { parts: biases(random, 0) });
    const [from, to] = [graph.addVariable(blank), graph.addVariable(samples.predict(start))];
    const factor = graph.addFactor(motionFactor(samples, { from, to }));
    from.value = start;
    from.constant = to.constant = true;
    if (solve) graph.solve();
    return Math.hypot(...graph.linearize(factor).residual);
  }

  test("is exact in the pose, and right to first order in the biases", () => {
    expect(staleness(0)).toBeLessThan(1e-9);
    expect(staleness(1) / staleness(0.1)).toBeCloseTo(100, -1);
  });

  test("is integrated again once the biases have moved far", () => {
    expect(staleness(20)).toBeGreaterThan(1);
    expect(staleness(20, true)).toBeLessThan(1e-9);
  });

  test("over a single sample gives a positive definite factor with no extra knob", () => {
    const graph = new FactorGraph();
    const samples = new Preintegration(imuMotion({ accelNoise: 0.1 })).integrate([0, 0, 0, 0, 0, 9.8], 0.01);
    const [from, to] = [0, 1].map(() => graph.addVariable(SE23.identity()));
    graph.addFactor(motionFactor(samples, { from, to }));
    from.constant = true;
    graph.solve();
    const p = graph.covariance(to);
    expectClose([p[8][8] / (1e-8 / 3), p[5][8] / (1e-6 / 2), p[5][5] / 1e-4], [1, 1, 1], 1e-6);
  });
});
