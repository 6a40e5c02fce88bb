import {
  Decoupled,
  FactorGraph,
  InputError,
  SE23,
  SE3,
  SO3,
  customFactor,
  gnssSensor,
  priorFactor,
  relativePoseSensor,
  seededRandom,
  sensorFactor,
} from "lienav";
import { cauchyLoss } from "lienav/solver";
import { describe, expect, test } from "vitest";
import { ERRORS, draw, expectClose, expectSameCovariance } from "../support/numeric.js";

const EXACT = { strategy: "gauss-newton", stop: { functionTolerance: 1e-14, parameterTolerance: 1e-14 } };
const odometry = relativePoseSensor();

function difference(from, to, value, sigma) {
  const [minus, plus] = [-1, 1].map((sign) => value.map((_, i) => value.map((_, j) => (i === j ? sign : 0))));
  return customFactor([from, to], {
    residual: (a, b) => b.map((x, i) => x - a[i] - value[i]),
    jacobians: () => [minus, plus],
    sigma,
  });
}

describe("a linear chain with sigmas from 1e-4 to 1e2", () => {
  /** The newest variable of a chain, of which `size` variables are kept. */
  function chain(steps, size, { anchored = true, unit = 1 } = {}) {
    const [graph, random] = [new FactorGraph(), seededRandom(1)];
    const sigma = () => unit * 10 ** (6 * random.uniform() - 4);
    let newest = graph.addVariable([0], { time: 0 });
    for (let k = 1; k <= steps; k++) {
      const [previous, stepSigma, fixSigma] = [newest, sigma(), sigma()];
      newest = graph.addVariable(previous.value, { time: k });
      graph.addFactor(difference(previous, newest, [unit + stepSigma * random.normal()], stepSigma));
      const fix = [k * unit + fixSigma * random.normal()];
      if (anchored && k % 7 === 0) graph.addFactor(priorFactor(newest, fix, { sigma: fixSigma }));
      if (size === Infinity) continue;
      graph.marginalizeBefore(k - size + 1);
      if (k % 10 === 0) graph.solve(EXACT);
    }
    graph.solve(EXACT);
    return { graph, newest };
  }

  test("gives the batch's last state and covariance after 10 000 steps in a window of 5", () => {
    const [window, batch] = [5, Infinity].map((size) => chain(10_000, size));
    expect(window.graph.variables.length).toBe(5);
    const [[variance]] = batch.graph.covariance(batch.newest);
    expectClose(window.newest.value, batch.newest.value, 1e-6 * Math.sqrt(variance));
    expectSameCovariance(window.graph.covariance(window.newest), [[variance]], 1e-6);
  });

  test.each([1e-12, 1e12])("gives the same in units %f times as large", (unit) => {
    const [scaled, plain] = [unit, 1].map((each) => chain(100, 5, { unit: each }));
    const [[variance]] = plain.graph.covariance(plain.newest);
    expectClose([scaled.newest.value[0] / unit], plain.newest.value, 1e-6 * Math.sqrt(variance));
    expectSameCovariance([[scaled.graph.covariance(scaled.newest)[0][0] / unit ** 2]], [[variance]], 1e-6);
  });

  test("keeps its null space when nothing anchors it", () => {
    const { graph, newest } = chain(500, 5, { anchored: false });
    expect(() => graph.covariance(newest)).toThrow("1 free direction");
  });
});

describe.each(ERRORS)("with only relative measurements and the %s error", (error) => {
  /** The least sigma of the newest heading, in degrees, over 500 marginalizations from a start of 10°. */
  function leastHeadingSigma(firstEstimateJacobians) {
    const [graph, random] = [new FactorGraph({ firstEstimateJacobians }), seededRandom(2)];
    const poses = [graph.addVariable(SE3.identity(), { error, time: 0 })];
    graph.addFactor(priorFactor(poses[0], SE3.identity(), { sigma: [0.01, 0.01, Math.PI / 18, 0.01, 0.01, 0.01] }));
    const step = SE3.exp([0, 0, 0.05, 1, 0, 0]);
    const sigma = [1e-3, 1e-3, 1e-3, 0.05, 0.05, 0.05];
    let least = Infinity;
    for (let k = 1; k < 505; k++) {
      poses.push(graph.addVariable(poses[k - 1].value.compose(step), { error, time: k }));
      for (let back = 1, change = step; back <= Math.min(3, k); back++, change = change.compose(step)) {
        const value = SE3.toAmbient(change.compose(SE3.exp(sigma.map((s) => s * random.normal()))));
        graph.addFactor(sensorFactor(odometry, { value, sigma }, { state: poses[k], previous: poses[k - back] }));
      }
      graph.solve({ strategy: "gauss-newton", stop: { maxIterations: 3 } });
      graph.marginalizeBefore(k - 4);
      // The path is level, so the heading is the third coordinate in either error.
      least = Math.min(least, (Math.sqrt(graph.covariance(poses[k])[2][2]) * 180) / Math.PI);
    }
    return least;
  }

  test("the heading's sigma never falls below its start", () => expect(leastHeadingSigma(true)).toBeGreaterThan(9.99));
  test("without first-estimate Jacobians it falls, unless the error is right-invariant", () => {
    if (error === "right-invariant") expect(leastHeadingSigma(false)).toBeGreaterThan(9.99);
    else expect(leastHeadingSigma(false)).toBeLessThan(9.9);
  });
});

test.each([SE23, Decoupled])("marginalizing any set of $name variables keeps the others' joint covariance", (group) => {
  const [graph, random] = [new FactorGraph(), seededRandom(3)];
  const states = [0, 1, 2, 3, 4].map(() =>
    graph.addVariable(group.exp(draw(random, 9, 0.1)), { error: "right-invariant" }),
  );
  states.forEach((state, k) => {
    graph.addFactor(priorFactor(state, state.value, { sigma: 1 }));
    graph.addFactor(
      sensorFactor(odometry, { value: [1, 0, 0, 0, 0.1, 0, 0], sigma: 0.2 }, { state, previous: states.at(k - 1) }),
    );
  });
  graph.solve(EXACT);
  const kept = [states[0], states[2], states[4]];
  const [before, values] = [graph.covariance(...kept), kept.map(({ value }) => value)];
  graph.marginalize(states[3], states[1]);
  graph.solve(EXACT);
  expectSameCovariance(graph.covariance(...kept), before, 1e-6);
  expect(kept.every(({ value }, k) => value.isClose(values[k], 1e-6))).toBe(true);
});

test("a variable with no factors, with only a prior, or held constant can be marginalized", () => {
  const graph = new FactorGraph();
  const [bare, withPrior, held, other] = [0, 1, 2, 3].map((x) => graph.addVariable([x]));
  graph.addFactor(priorFactor(withPrior, [5], { sigma: 1 }));
  graph.addFactor(difference(held, other, [10], 0.5));
  held.constant = true;
  expect([graph.marginalize(bare), graph.marginalize(withPrior)]).toEqual([undefined, undefined]);
  expect(graph.marginalize(held).variables).toEqual([other]);
  graph.solve(EXACT);
  expectClose([other.value, ...graph.covariance(other)], [12, 0.25], 1e-9);
});

test("two poses with one relative and one position factor have three free directions, by name", () => {
  const graph = new FactorGraph();
  const [previous, state] = ["first", "second"].map((name, x) =>
    graph.addVariable(SE3.exp([0, 0, 0, x, 0, 0]), { name }),
  );
  graph.addFactor(sensorFactor(odometry, { value: [1, 0, 0, 0, 1, 0, 0], sigma: 0.1 }, { state, previous }));
  graph.addFactor(sensorFactor(gnssSensor(), { value: [0, 0, 0], sigma: 0.1 }, { state: previous }));
  expect(() => graph.covariance(state)).toThrow(/3 free directions.*"first", "second"/);
});

test("a robust loss takes the weight off an outlier", () => {
  const estimate = (loss) => {
    const graph = new FactorGraph();
    const x = graph.addVariable([0]);
    for (const value of [0.1, -0.1, 0, 100]) graph.addFactor(priorFactor(x, [value], { sigma: 1 }), { loss });
    graph.solve();
    return x.value[0];
  };
  expect(estimate(undefined)).toBeCloseTo(25, 3);
  expect(Math.abs(estimate(cauchyLoss(1)))).toBeLessThan(0.01);
});

test("what is refused is named, and leaves the graph unchanged", () => {
  const graph = new FactorGraph();
  const [old, gone, untimed] = [{ name: "old", time: 0 }, { name: "gone", time: 0 }, { name: "untimed" }].map(
    (options) => graph.addVariable([0], options),
  );
  const turn = graph.addVariable(SO3.identity(), { name: "turn", time: "always" });
  const stranger = new FactorGraph().addVariable([0], { name: "stranger" });
  graph.addFactor(difference(old, untimed, [1], 1));
  graph.marginalize(gone);
  const before = [graph.variables, graph.factors];
  const attempts = [
    [() => graph.marginalizeBefore(1), '"untimed" has no time'],
    [() => graph.addFactor(difference(old, gone, [1], 1)), '"gone" has been marginalized'],
    [() => graph.addFactor(difference(old, stranger, [1], 1)), '"stranger" is not in this graph'],
    [() => graph.marginalize(old, stranger), '"stranger" is not in this graph'],
    [() => graph.addVariable([NaN]), "NaN"],
    [() => priorFactor(turn, SE3.identity(), { sigma: 1 }), "Expected SO3, but got SE3"],
    [() => sensorFactor(gnssSensor(), { value: [0, 0, 0], sigma: 1 }, { state: turn }), '"gnss" does not fit'],
    [
      () => sensorFactor(odometry, { value: [1, 0, 0, 0, 0, 0, 0], sigma: 1 }, { state: turn }),
      "needs the previous state",
    ],
  ];
  for (const [attempt, message] of attempts) {
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  }
  expect([graph.variables, graph.factors]).toEqual(before);
});
