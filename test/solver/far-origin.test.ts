import { checkSensor, InvariantEkf, planarOdometryMotion, SE2, seededRandom, State } from "lienav";
import { automaticCost, checkJacobians, fitCurve, minimize, numericCost, Problem, solve } from "lienav/solver";
import { describe, expect, it } from "vitest";
import { expectClose, jacobiansAt } from "./helpers.js";

const [CLOCK, NORTHING] = [1.9e9, 6.2e6];
const scalar = (f, slope?) => ({
  residualSize: 1,
  evaluate([[x]], residuals, jacobians?) {
    residuals[0] = f(x);
    jacobians?.[0]?.fill(slope(x));
    return true;
  },
});

/** A function, its slope, where to take it for u from 0 to 1, and the relative error that rounding leaves. */
const FUNCTIONS = {
  "a bearing at a northing": [
    (x) => Math.atan(x - NORTHING),
    (x) => 1 / (1 + (x - NORTHING) ** 2),
    (u) => NORTHING + u,
    1e-6,
  ],
  "a wave on a Unix clock": [(t) => Math.sin(t - CLOCK), (t) => Math.cos(t - CLOCK), (u) => CLOCK + u, 1e-6],
  "the middle of an edge": [(t) => Math.tanh(20 * (t - CLOCK)), () => 20, () => CLOCK, 1e-5],
  "a delay that is added to a Unix time": [(d) => Math.sin(CLOCK + d - CLOCK), Math.cos, (u) => 0.3 * u ** 3, 1e-2],
  "an offset that is added to a northing": [
    (x) => (NORTHING + x - NORTHING) / 0.03,
    () => 1 / 0.03,
    (u) => u ** 4,
    1e-3,
  ],
  "a concentration": [(c) => c / (c + 3e-9), (c) => 3e-9 / (c + 3e-9) ** 2, (u) => 1e-9 * (1 + u), 1e-6],
  "a mass": [(m) => Math.sqrt(m), (m) => 0.5 / Math.sqrt(m), (u) => 6e24 * (1 + u), 1e-6],
  "a charge of zero": [(q) => Math.exp(q / 1e-18), () => 1e18, () => 0, 1e-6],
  "a modulus of zero": [(e) => Math.exp(e / 2e11), () => 5e-12, () => 0, 1e-6],
} as const;

describe.each(Object.entries(FUNCTIONS))("%s", (_, [f, slope, at, tolerance]) => {
  const random = seededRandom(5);
  const points = Array.from({ length: 20 }, () => at(random.uniform()));

  it.each(["forward", "central", "ridders"] as const)("has its slope by %s differences", (method) => {
    const cost = numericCost([1], scalar(f), { method });
    for (const x of points) expectClose(jacobiansAt(cost, [[x]]).jacobians[0][0] / slope(x), 1, tolerance);
  });

  it("passes the check with that slope only", () => {
    for (const x of points) {
      const passes = (factor) =>
        checkJacobians(
          [1],
          scalar(f, (x) => factor * slope(x)),
          [[x]],
        ).ok;
      expect([1, 1.01, 0].map(passes)).toEqual([true, false, false]);
    }
  });
});

it("a function that is constant up to a nearby kink has no slope", () => {
  const hinge = numericCost(
    [1],
    scalar((x) => Math.max(0, x - 2)),
  );
  for (let gap = 1e-4; gap < 0.1; gap *= 1.1) expect(jacobiansAt(hinge, [[2 - gap]]).jacobians[0][0]).toBe(0);
});

it("a curve has the same fit and errors on any clock", async () => {
  const fitAt = (origin: number) => {
    const random = seededRandom(2);
    const t = Array.from({ length: 60 }, (_, i) => origin + i / 4);
    const model = ({ height, middle, width, t }) => height * Math.tanh((t - middle) / width);
    const y = t.map((t) => model({ height: 3, middle: origin + 7, width: 0.8, t }) + 0.1 * random.normal());
    return fitCurve({ model, variables: { t }, y, start: { height: 2, middle: origin + 6, width: 2 } });
  };
  const [near, far] = [await fitAt(0), await fitAt(CLOCK)];
  expectClose(far.parameters.middle - CLOCK, near.parameters.middle, 1e-4);
  expectClose(Object.values(far.standardErrors), Object.values(near.standardErrors), 1e-6);
});

it.each(["levenberg-marquardt", "gauss-newton", "dogleg"] as const)(
  "%s goes all the way on a Unix clock",
  (strategy) => {
    const problem = new Problem();
    const time = problem.addParameter([CLOCK + 2]);
    // The first full step overshoots, and is 3e-9 of the value.
    problem.addResidual(
      automaticCost([1], ([[t]]) => [t.sub(CLOCK).atan()]),
      [time],
    );
    expect(solve(problem, { strategy }).converged).toBe(true);
    expectClose(time.value, [CLOCK], 1e-5);
  },
);

it.each(["central", "forward"] as const)("minimize finds a narrow well far away by %s differences", (method) => {
  const cost = ([t, y]) => -1 / (1 + (t - CLOCK) ** 2 + 3 * (y - NORTHING) ** 2 + (t - CLOCK) * (y - NORTHING));
  const { value, converged } = minimize({ start: [CLOCK + 1.5, NORTHING - 1], cost, differences: { method } });
  expectClose(value, [CLOCK, NORTHING], 1e-4);
  expect(converged).toBe(true);
});

it("a sensor without Jacobians gives the sigma of one with them, for a parameter that is a Unix time", () => {
  const numeric = {
    name: "tide",
    size: 1,
    reads: {},
    parameters: { high: { value: CLOCK + 0.4, sigma: 0.1 } },
    residual: ({ high }, [level], out) => void (out[0] = Math.sin(2 * (high[0] - CLOCK)) - level),
  };
  const analytic = {
    ...numeric,
    jacobians: ({ high }, _, out) => void (out.high[0] = 2 * Math.cos(2 * (high[0] - CLOCK))),
  };
  expect(checkSensor(analytic, {}, [0]).ok).toBe(true);
  const [actual, expected] = [numeric, analytic].map((sensor) => {
    const initial = new State(SE2.identity(), { sigma: 1, error: "world-axes" });
    const filter = new InvariantEkf({ motion: planarOdometryMotion(), sensors: [sensor], initial });
    filter.update(sensor, { value: 0.7, sigma: 0.01 });
    return filter.state.sigma("tide.high")[0];
  });
  expect(expected).toBeLessThan(0.01);
  expectClose(actual / expected, 1, 1e-6);
});
