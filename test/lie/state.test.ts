import { inspect } from "node:util";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  bundle,
  Decoupled,
  meanAndCovariance,
  SE2,
  SE23,
  SE3,
  seededRandom,
  SEK2,
  SEK3,
  SGal3,
  SO2,
  SO3,
  State,
} from "lienav";
import { correlationDistance, denseCovariance, ERRORS, expectClose, expectRefusal } from "./support.js";

function uncertain(group, error, seed, sigma = 1e-3) {
  const random = seededRandom(seed);
  const parts = { bias: [random.normal(), random.normal()], delay: [random.normal()] };
  const matrix = denseCovariance(random, group.tangentSize + 3, sigma);
  return new State(group.random(random, 3), { parts, covariance: matrix, error });
}

/** Σ J·P·Jᵀ over independent operands, with each J from central differences of the operation on the means. */
function propagated(operation, operands, error) {
  const centre = operation(...operands);
  const shares = operands.map((state, k) => {
    const columns = Matrix.eye(state.tangentSize, state.tangentSize, 1e-5)
      .to2DArray()
      .map((step) => {
        const [ahead, behind] = [step, step.map((value) => -value)].map((delta) =>
          operation(...operands.with(k, state.plus(delta, error))).minus(centre, error),
        );
        return ahead.map((value, i) => (value - behind[i]) / 2e-5);
      });
    return new Matrix(columns)
      .transpose()
      .mmul(new Matrix(state.covariance(error)))
      .mmul(new Matrix(columns));
  });
  return shares.reduce((sum, share) => sum.add(share)).to2DArray();
}

describe.each(ERRORS)("given in %s", (given) => {
  test.each([SE2, SE23, SGal3])("compose, between and inverse carry the covariance on %s", (group) => {
    for (const other of ERRORS) {
      const [a, b] = [uncertain(group, given, 1), uncertain(group, other, 2)];
      const cases = [
        [(x, y) => x.compose(y), [a, b]],
        [(x, y) => x.between(y), [a, b]],
        [(x) => x.inverse(), [a]],
      ];
      for (const [operation, operands] of cases) {
        const expected = propagated(operation, operands, other);
        expect(correlationDistance(operation(...operands).covariance(other), expected)).toBeLessThan(1e-8);
      }
    }
  });

  test("samples have the covariance that each convention reports", () => {
    const state = uncertain(SE2, given, 3);
    const random = seededRandom(4);
    const samples = Array.from({ length: 2000 }, () => state.sample(random, given));
    for (const error of ERRORS) {
      const errors = new Matrix(samples.map((sample) => sample.minus(state, error)));
      const moment = errors.transpose().mmul(errors).div(samples.length).to2DArray();
      // Four standard errors of a sample variance.
      expect(correlationDistance(moment, state.covariance(error))).toBeLessThan(4 * Math.sqrt(2 / 2000));
    }
  });

  test("JSON gives the state back exactly", () => {
    const state = uncertain(SE3, given, 5);
    expect(State.fromJSON(SE3, JSON.parse(JSON.stringify(state))).toJSON()).toEqual(state.toJSON());
    expect(state.toJSON().covariance.error).toBe(given);
  });
});

test("composing sums the parts, and X·X⁻¹ is the identity", () => {
  const x = new State(SE3.exp([1, 0, 2, 3, 4, 5]), { parts: { bias: [1, -2] } });
  expect(x.compose(x).part("bias")).toEqual([2, -4]);
  expect(x.inverse().part("bias")).toEqual([-1, 2]);
  const identity = new State(SE3.identity(), { parts: { bias: [0, 0] } });
  expectClose(x.compose(x.inverse()).minus(identity, "left-invariant"), new Array(8).fill(0), 1e-14);
  expect(x.compose(x).hasCovariance).toBe(false);
});

test("a state without covariance composes as an exact one", () => {
  const pose = new State(SE2.identity(), { sigma: [0.1, 0, 0], error: "world-axes" });
  const ahead = pose.compose(new State(SE2.from({ position: [10, 0] })));
  expectClose(ahead.covariance("world-axes"), [
    [0.01, 0, 0.1],
    [0, 0, 0],
    [0.1, 0, 1],
  ]);
});

test("no digits are lost at UTM coordinates", () => {
  const rotation = SO3.exp([0.3, -1, 2]);
  const matrix = denseCovariance(seededRandom(6), 9, 0.01);
  const at = (position) => new State(SE23.from({ rotation, position }), { covariance: matrix, error: "world-axes" });
  const [near, far] = [at([0, 0, 0]), at([5e5, 5e6, 0])];
  expect(far.covariance("world-axes")).toEqual(matrix);
  expect(far.covariance("left-invariant")).toEqual(near.covariance("left-invariant"));
  expect(correlationDistance(far.inverse().inverse().covariance("world-axes"), matrix)).toBeLessThan(1e-14);
  const [nearStep, farStep] = [near.between(at([8, 0, 0])), far.between(at([5e5 + 8, 5e6, 0]))];
  expect(correlationDistance(farStep.covariance("world-axes"), nearStep.covariance("world-axes"))).toBeLessThan(1e-8);
});

test("a singular covariance is sampled within its range, whatever the units", () => {
  const direction = [1e-6, 0, 1e4];
  const matrix = direction.map((a) => direction.map((b) => a * b));
  const state = new State(SE2.identity(), { covariance: matrix, error: "world-axes" });
  const [angle, x, y] = state.sample(seededRandom(7), "world-axes").minus(state, "world-axes");
  expect(x).toBe(0);
  expectClose(y / angle / 1e10, 1, 1e-9);
});

describe("growing and shrinking", () => {
  const whole = uncertain(SEK3(3), "left-invariant", 8);
  const covariance = new Matrix(whole.covariance("left-invariant"));
  const indices = (...spans) => spans.flatMap(([from, to]) => Array.from({ length: to - from }, (_, i) => from + i));

  test("a column goes and comes back with its cross-covariance, before the parts", () => {
    const [column, rest] = [indices([9, 12]), indices([0, 9], [12, 15])];
    const smaller = whole.withoutColumn(2);
    expect(smaller.group).toBe(SE23);
    expect(smaller.element.velocity).toEqual(whole.element.column(0));
    expect(smaller.covariance("left-invariant")).toEqual(covariance.selection(rest, rest).to2DArray());
    const [matrix, cross] = [column, rest].map((columns) => covariance.selection(column, columns));
    const again = smaller.withColumn(whole.element.column(2), { covariance: matrix, cross, error: "left-invariant" });
    expect(again.toJSON()).toEqual(whole.toJSON());
  });

  test.each(ERRORS)("dropping a middle column is marginalizing it, in %s", (error) => {
    const rest = indices([0, 6], [9, 15]);
    const expected = new Matrix(whole.covariance(error)).selection(rest, rest).to2DArray();
    expect(correlationDistance(whole.withoutColumn(1).covariance(error), expected)).toBeLessThan(1e-13);
    expect(whole.withoutColumn(1).element.column(1)).toEqual(whole.element.column(2));
  });

  test("a part goes and comes back last, with its cross-covariance", () => {
    const [bias, rest] = [indices([12, 14]), indices([0, 12], [14, 15])];
    const [matrix, cross] = [bias, rest].map((columns) => covariance.selection(bias, columns));
    const moved = whole
      .withoutPart("bias")
      .withPart("bias", [1, 2], { covariance: matrix, cross, error: "left-invariant" });
    expect([moved.partNames, moved.tangentOffset("delay"), moved.tangentOffset("bias")]).toEqual([
      ["delay", "bias"],
      12,
      13,
    ]);
    const order = [...rest, ...bias];
    expect(moved.covariance("left-invariant")).toEqual(covariance.selection(order, order).to2DArray());
  });

  test("with a sigma, what is added is independent", () => {
    const pose = new State(SE2.exp([1, 2, 3]), { sigma: 1, error: "world-axes" });
    const grown = pose
      .withPart("track", [0.4], { sigma: 4 })
      .withColumn([50, 60], { sigma: [2, 3], error: "world-axes" });
    expect(grown.group).toBe(SEK2(2));
    expect(grown.covariance("world-axes")).toEqual(Matrix.diag([1, 1, 1, 4, 9, 16]).to2DArray());
  });

  test("what does not fit is refused", () => {
    const plain = new State(SE3.identity());
    expectRefusal(() => whole.withPart("bias", [1], { sigma: 1 }), "duplicate-name");
    expectRefusal(() => whole.withPart("scale", [1]), "invalid-argument", /give an uncertainty/);
    expectRefusal(() => plain.withPart("scale", [1], { sigma: 1 }), "invalid-argument", /no covariance/);
    expectRefusal(() => whole.withColumn([1, 2, 3], { sigma: 1 }), "invalid-argument", /"error"/);
    expectRefusal(() => whole.withoutPart("scale"), "unknown-name", /bias, delay/);
    expectRefusal(() => plain.withoutColumn(0), "out-of-range");
    expectRefusal(() => new State(SO3.identity()).withColumn([1, 2, 3]), "group-mismatch");
    const cross = Matrix.ones(1, 15);
    expectRefusal(
      () => whole.withPart("scale", [1], { sigma: 1, cross, error: "world-axes" }),
      "not-positive-definite",
    );
  });
});

test("bad states are refused with the cause", () => {
  const make = (spread) => () => new State(SO2.identity(), { parts: { bias: [0] }, ...spread });
  const error = "world-axes";
  expectRefusal(
    make({
      covariance: [
        [1, 2],
        [2, 1],
      ],
      error,
    }),
    "not-positive-definite",
  );
  expectRefusal(make({ covariance: [[1]], error }), "wrong-size");
  expectRefusal(make({ sigma: [1, -1], error }), "out-of-range");
  expectRefusal(make({ sigma: [1, NaN], error }), "not-finite");
  expectRefusal(make({ sigma: 1 }), "invalid-argument", /error/);
  expectRefusal(make({ error }), "invalid-argument", /"sigma" or "covariance"/);
  expectRefusal(() => new State(SO2.identity(), { parts: { bias: [NaN] } }), "not-finite", /bias/);
  expectRefusal(() => make()().covariance(error), "invalid-argument", /no covariance/);
  expectRefusal(() => make()().compose(new State(SO2.identity())), "group-mismatch", /bias\[1\]/);
  expectRefusal(() => State.fromJSON(SO2, { ...make()().toJSON(), version: 2 }), "newer-version", /version 2/);
});

describe("sigmas by name", () => {
  const parts = { bias: [0, 0] };
  const sigma = { bias: [7, 8], position: [3, 4, 5], velocity: 2, attitude: 1 };

  test.each([SE23, Decoupled])("go into the tangent's order on %s, and come back", (group) => {
    const state = new State(group.exp([1, 0, 0, 1, 2, 3, 4, 5, 6]), { parts, sigma, error: "world-axes" });
    expect(state.covariance("world-axes")).toEqual(Matrix.diag([1, 1, 1, 4, 4, 4, 9, 16, 25, 49, 64]).to2DArray());
    expect(["velocity", "position", "bias"].map((name) => state.sigma(name))).toEqual([
      [2, 2, 2],
      [3, 4, 5],
      [7, 8],
    ]);
    expect(state.tangentOffset("position")).toBe(6);
  });

  test("are read in world axes, however they were given", () => {
    const state = new State(SE2.exp([Math.PI / 2, 0, 0]), { sigma: [1, 2, 3], error: "left-invariant" });
    expectClose(state.sigma("position"), [3, 2]);
  });

  test("must name everything, and nothing else", () => {
    const make = (group, given) => () => new State(group.identity(), { parts, sigma: given, error: "world-axes" });
    expectRefusal(make(SE23, { ...sigma, velocity: undefined }), "wrong-size", /"velocity"/);
    expectRefusal(make(SE3, sigma), "unknown-name", /no "velocity"; it takes: attitude, position, bias/);
    expectRefusal(make(bundle([SE3, SO3]), sigma), "invalid-argument", /as a list/);
    expectRefusal(() => make(SE3, 1)().sigma("rotation"), "unknown-name", /attitude, position, bias/);
    expectRefusal(() => make(SE3, 1)().withoutPart("position"), "unknown-name", /no part "position"/);
  });
});

test("the position stays the position while other columns come and go", () => {
  const [velocity, position, tree] = [
    [1, 2, 3],
    [4, 5, 6],
    [7, 8, 9],
  ];
  const mapped = new State(SE23.from({ velocity, position })).withColumn(tree);
  const states = [mapped, mapped.withoutColumn(0), new State(SE3.from({ position })).withColumn(tree)];
  expect(states.map(({ element }) => element.position)).toEqual([position, position, position]);
  expect(states.map(({ group }) => group.name)).toEqual(["SEK3(3)", "SEK3(2, no velocity)", "SEK3(2, no velocity)"]);
});

test("console.log shows the parts and sigmas", () => {
  const state = new State(SO2.exp([1]), { parts: { bias: [2] }, sigma: [3, 4], error: "world-axes" });
  expect(inspect(state)).toBe("State {\n  SO2 { angle: 1 }\n  bias: [2]\n  sigma in world axes: [3, 4]\n}");
});

describe("mean and covariance of samples", () => {
  test("are the weighted ones, across ±180°", () => {
    const samples = [Math.PI - 0.1, 0.3 - Math.PI].map((angle) => SO2.fromAngle(angle));
    const mean = meanAndCovariance(samples, { error: "left-invariant", weights: [1, 3] });
    expectClose(mean.element.angle, 0.2 - Math.PI);
    expectClose(mean.covariance("left-invariant"), [[0.03]]);
  });

  test.each(ERRORS)("are those that symmetric sigma points were made from, in %s", (error) => {
    const state = uncertain(SE3, error, 9);
    const steps = denseCovariance(seededRandom(10), 9, 0.5);
    const points = steps.flatMap((step) => [step, step.map((value) => -value)]).map((step) => state.plus(step, error));
    const mean = meanAndCovariance(points, { error });
    expectClose(mean.minus(state, error), new Array(9).fill(0));
    expectClose(mean.covariance(error), new Matrix(steps).mmul(new Matrix(steps)).div(9).to2DArray());
  });

  test("settle at UTM coordinates", () => {
    const centre = SE3.from({ rotation: SO3.exp([1, 2, 0]), position: [5e5, 5e6, 0] });
    const samples = [1, -1].map((sign) =>
      centre.plus(
        [0.2, 0, 0.1, 3, 2, 1].map((v) => sign * v),
        "left-invariant",
      ),
    );
    expect(meanAndCovariance(samples, { error: "right-invariant" }).element.isClose(centre, 1e-8)).toBe(true);
  });

  test("need samples of one group, and weights that fit", () => {
    const [samples, error] = [[SO2.identity(), SO2.identity()], "world-axes"];
    expectRefusal(() => meanAndCovariance([], { error }), "wrong-size");
    expectRefusal(() => meanAndCovariance([...samples, SO3.identity()], { error }), "group-mismatch");
    expectRefusal(() => meanAndCovariance(samples, { error, weights: [1] }), "wrong-size");
    expectRefusal(() => meanAndCovariance(samples, { error, weights: [2, -1] }), "out-of-range");
    expectRefusal(() => meanAndCovariance(samples, { error, weights: [0, 0] }), "out-of-range");
  });
});
