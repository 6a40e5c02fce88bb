import {
  FactorGraph,
  InvariantEkf,
  SE2,
  SE23,
  SE3,
  SO3,
  State,
  checkFactor,
  customFactor,
  gnssSensor,
  imuMotion,
  priorFactor,
  seededRandom,
  sensorFactor,
} from "lienav";
import { TracedSE3, TracedSO3, automaticCost, numericCost } from "lienav/solver";
import { Matrix, inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { ERRORS, expectClose } from "../support/numeric.js";

const covariance = [
  [0.04, 0.01, -0.02],
  [0.01, 0.09, 0.03],
  [-0.02, 0.03, 0.16],
];
const information = inverse(new Matrix(covariance)).to2DArray();
const [arm, measured] = [
  [0.5, -1, 2],
  [3, 1, -2],
];

/** r = R·arm + p + bias − point − measured, on a state with more parts than it reads. */
function scene(error) {
  const random = seededRandom(4);
  const graph = new FactorGraph();
  const state = graph.addVariable(new State(SE23.random(random), { parts: { other: [7], bias: [0.1, 0.2, 0.3] } }), {
    error,
  });
  const point = graph.addVariable([1, 2, 3]);
  const residual = (x, point) =>
    x.element.rotation
      .act(arm)
      .map((value, i) => value + x.element.position[i] + x.part("bias")[i] - point[i] - measured[i]);
  const linearized = (options) => {
    const { residual, jacobians } = graph.linearize(
      graph.addFactor(customFactor([state, point], { covariance, ...options })),
    );
    return [residual, jacobians].flat(3);
  };
  return { graph, state, point, residual, linearized };
}

const reads = [["bias", "attitude", "position"], "all"] as const;
const traced = (attitude) =>
  automaticCost([3, attitude, 3, 3], ([bias, q, position, point]) =>
    TracedSO3.fromAmbient(q)
      .act(arm)
      .map((value, i) => value.add(position[i]).add(bias[i]).sub(point[i]).sub(measured[i])),
  );

describe.each(ERRORS)(
  "for a variable with the %s error, a factor that names its parts equals differences of the whole",
  (error) => {
    const { residual, linearized } = scene(error);
    const expected = linearized({ residual });

    test("by differences", () => expectClose(linearized({ reads, residual }), expected, 1e-7));

    test("with a Jacobian for each part", () => {
      const eye = (sign) => Matrix.eye(3).mul(sign);
      const jacobians = (x) => [eye(1), new Matrix(SO3.wedge(x.element.rotation.act(arm))).neg(), eye(1), eye(-1)];
      expectClose(linearized({ reads, residual, jacobians }), expected, 1e-7);
    });

    test("from a cost function, on whichever manifold that is written", () => {
      for (const manifold of [...ERRORS.map((side) => SO3.manifold(side)), 4])
        expectClose(linearized({ reads, cost: traced(manifold) }), expected, 1e-7);
      const plain = traced(SO3.manifold("world-axes"));
      expectClose(
        linearized({ reads, cost: { residualSize: 3, evaluate: plain.evaluate.bind(plain) } }),
        expected,
        1e-7,
      );
      expectClose(
        linearized({ reads, cost: numericCost([3, SO3.manifold("left-invariant"), 3, 3], plain) }),
        expected,
        1e-7,
      );
    });
  },
);

test.each(ERRORS)("an automatic cost on whole %s poses solves to the closed form", (error) => {
  const graph = new FactorGraph();
  const [start, moved] = [SE3.exp([0.3, -0.2, 1, 5, 6, 7]), [0.1, 0.5, -0.4, 1, 2, 3]];
  const [from, to] = [graph.addVariable(start), graph.addVariable(start)];
  from.constant = true;
  const between = automaticCost(
    [SE3.manifold(error), SE3.manifold(error)],
    ([a, b], data) =>
      TracedSE3.fromAmbient(a)
        .inverse()
        .compose(TracedSE3.fromAmbient(b))
        .log()
        .map((x, i) => x.sub(data[i])),
    { dataSize: 6 },
  );
  const factor = graph.addFactor(customFactor([from, to], { cost: between.withData(moved), sigma: 0.1 }));
  graph.solve();
  expect(to.value.isClose(start.compose(SE3.exp(moved)), 1e-8)).toBe(true);
  expect(checkFactor(factor).ok).toBe(true);
});

test("factors on one variable share its state until it changes, and each has its own vector", () => {
  const { graph, state, point } = scene("world-axes");
  const seen: unknown[] = [];
  const residual = (x, vector) => (seen.push(x), [x.part("other")[0] + vector.pop()]);
  const factors = [0, 1].map(() => graph.addFactor(customFactor([state, point], { residual, sigma: 1 })));
  expect(seen[0]).toBe(seen[1]);
  expect(factors.map((factor) => graph.linearize(factor).residual)).toEqual([[10], [10]]);
  state.value = new State(SE23.identity(), { parts: { other: [1], bias: [0, 0, 0] } });
  expect(graph.linearize(factors[1]).residual).toEqual([4]);
});

test("a wrong factor is refused with its cause", () => {
  const { graph, state, point, residual, linearized } = scene("world-axes");
  const cost = traced(4);
  for (const [options, cause] of [
    [{ reads: [["speed"], "all"], residual }, /reads "speed".*attitude, velocity, position, other, bias/],
    [{ reads: [["bias", "bias"], "all"], residual }, /"bias" twice/],
    [{ reads: ["all"], residual }, /each of its 2 variables/],
    [{ reads: [["bias", "position"], "all"], residual }, /depends on a part that its `reads` leaves out/],
    [{ cost }, /takes blocks of \[3, 4, 3, 3\] numbers, but reads \[14, 3\]/],
    [{ reads, cost: traced(SE2.manifold("world-axes")) }, /Manifold 1 .* is not that of "attitude"/],
    [{ reads, cost, residual }, /either a function `residual`.*or a `cost`/],
    [{}, /either a function `residual`/],
  ] as const) {
    expect(() => customFactor([state, point], { sigma: 1, ...options } as never)).toThrow(cause);
  }
  expect(graph.factors).toEqual([]);
  expect(() => linearized({ reads, residual, jacobians: () => [[[1]]] })).toThrow(
    /by "bias" of "variable 0" needs 3 rows/,
  );
});

describe("an information matrix", () => {
  test("weighs a prior, a measurement and a custom factor as the inverse of their covariance", () => {
    const graph = new FactorGraph();
    const x = graph.addVariable([0, 0, 0]);
    graph.addFactor(priorFactor(x, [1, 2, 3], { information }));
    graph.addFactor(customFactor([x], { residual: (value) => value, information: new Matrix(information) }));
    expectClose(
      graph.covariance(x).flat(),
      covariance.flat().map((value) => value / 2),
      1e-10,
    );
    const state = graph.addVariable(SE3.identity());
    const { residual } = graph.linearize(
      graph.addFactor(sensorFactor(gnssSensor(), { value: measured, information }, { state })),
    );
    const r = Matrix.columnVector(measured);
    expect(Math.hypot(...residual) ** 2).toBeCloseTo(r.transpose().mmul(new Matrix(information)).mmul(r).get(0, 0), 10);
  });

  test("updates a filter as that covariance does", () => {
    const [a, b] = [{ information }, { covariance }].map((noise) => {
      const initial = new State(SE23.identity(), { sigma: 0.5, error: "world-axes" });
      const filter = new InvariantEkf({ motion: imuMotion(), initial });
      filter.update(gnssSensor(), { value: measured, ...noise });
      return [...filter.state.element.position, ...filter.state.covariance("world-axes").flat()];
    });
    expectClose(a, b, 1e-12);
  });

  test.each([
    [
      {
        information: [
          [1, 0],
          [0, 1],
        ],
        sigma: 1,
      },
      /it has sigma and information/,
    ],
    [
      {
        information: [
          [1, 0],
          [0, 1],
        ],
        covariance: [
          [1, 0],
          [0, 1],
        ],
      },
      /it has covariance and information/,
    ],
    [
      {
        information: [
          [1, 2],
          [2, 1],
        ],
      },
      /information of the prior on x is not positive/,
    ],
    [
      {
        information: [
          [1, 0],
          [0, 0],
        ],
      },
      /information of the prior on x is not positive definite/,
    ],
    [
      {
        information: [
          [1, 0.5],
          [0, 1],
        ],
      },
      /information of the prior on x is not symmetric/,
    ],
    [{ information: [[1]] }, /needs 2 rows/],
  ])("is refused by name %#", (noise, cause) => {
    expect(() => priorFactor(new FactorGraph().addVariable([0, 0], { name: "x" }), [0, 0], noise)).toThrow(cause);
  });
});
