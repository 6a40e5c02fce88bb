import fc from "fast-check";
import { SE3, seededRandom, sphereManifold } from "lienav";
import { automaticCost, automaticObjective, briefReport, minimize, Problem, solve, TracedSE3 } from "lienav/solver";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { armijo, lowestBetween, strongWolfe } from "../../src/solver/general/line-search.js";
import { expectClose, randomLinearProblem, thrownBy } from "./helpers.js";
import { rosenbrock, valley } from "./objectives.js";

const CURVED = ["l-bfgs", "bfgs", "fletcher-reeves", "polak-ribiere", "hestenes-stiefel"];
const real = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((i) => min + ((max - min) * i) / 1e6);

describe("line searches", () => {
  // A bowl with ripples, undefined past a wall that lies beyond its bottom.
  const lines = fc
    .record({ bottom: real(0.1, 5), ripple: real(0, 0.5), pitch: real(0.1, 20), unit: real(-4, 4), wall: real(4, 100) })
    .map(({ bottom, ripple, pitch, unit, wall }) => {
      const s = 10 ** unit;
      return {
        cost: (a) => (a * s > wall * bottom + 3 ? Infinity : (a * s - bottom) ** 2 - ripple * Math.sin(pitch * a * s)),
        slope: (a) => s * (2 * (a * s - bottom) - ripple * pitch * Math.cos(pitch * a * s)),
      };
    });
  const search = (method, { cost, slope }, conditions) =>
    method(
      {
        origin: { step: 0, cost: cost(0), slope: slope(0) },
        *at(step) {
          return yield* settled({ step, cost: cost(step), slope: NaN });
        },
        slopeAt: ({ step }) => settled(slope(step)),
      },
      1,
      conditions,
    ).next().value.step;
  const settled = (value) => ({ [Symbol.iterator]: () => ({ next: () => ({ done: true, value }) }) });

  it("armijo gives sufficient decrease", () => {
    const property = fc.property(lines, real(1e-4, 0.5), (line, decrease) => {
      const step = search(armijo, line, { decrease, curvature: 0.9 });
      expect(step).toBeGreaterThan(0);
      expect(line.cost(step)).toBeLessThanOrEqual(line.cost(0) + decrease * step * line.slope(0));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it("wolfe gives sufficient decrease and a small slope", () => {
    const property = fc.property(lines, real(1e-4, 0.04), real(0.05, 0.9), (line, decrease, curvature) => {
      const step = search(strongWolfe, line, { decrease, curvature });
      expect(line.cost(step)).toBeLessThanOrEqual(line.cost(0) + decrease * step * line.slope(0));
      expect(Math.abs(line.slope(step))).toBeLessThanOrEqual(-curvature * line.slope(0));
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });

  it("interpolate a cubic exactly, from two slopes or from three costs", () => {
    const at = (step, slope = 3 * step * step - 12) => ({ step, cost: step ** 3 - 12 * step, slope });
    expect(lowestBetween(at(0), at(5))).toBeCloseTo(2, 12);
    expect(lowestBetween(at(4), at(-1))).toBeCloseTo(2, 12);
    expect(lowestBetween(at(0), at(5, NaN), at(9, NaN))).toBeCloseTo(2, 12);
  });
});

describe("minimize", () => {
  it("solves Rosenbrock in at most 60 evaluations", () => {
    const objective = rosenbrock(2);
    let calls = 0;
    const result = minimize({ ...objective, cost: (x) => (calls++, objective.cost(x)) });
    expectClose(result.value, [1, 1], 1e-8);
    expect(result).toMatchObject({ converged: true, evaluations: { cost: calls } });
    expect(calls).toBeLessThanOrEqual(60);
    expect(briefReport(result)).toMatch(/^Cost 24.20000 to .* converged/);
  });

  it("solves the chained Rosenbrock function in 1000 dimensions", () => {
    const result = minimize(rosenbrock(1000), { memory: 5, stop: { maxIterations: 10000 } });
    expect(result.converged).toBe(true);
    expectClose(result.value, new Array(1000).fill(1), 1e-5);
  }, 30000);

  it.each(CURVED)("%s solves Rosenbrock with each kind of gradient", (method) => {
    const { start, cost } = rosenbrock(2);
    const automatic = automaticObjective({ start }, ([x, y]) => y.sub(x.pow(2)).pow(2).mul(100).add(x.sub(1).pow(2)));
    for (const objective of [automatic, { start, cost }, { start, cost, differences: { method: "forward" } }]) {
      const result = minimize(objective, { method });
      expectClose(result.value, [1, 1], 1e-4);
      expect(result.converged).toBe(true);
      expect(result.iterations.length).toBeLessThan(100);
    }
  });

  it.each(CURVED)("%s with exact line searches ends a quadratic in as many steps as it has unknowns", (method) => {
    const weights = [1, 3, 10, 30, 100];
    const objective = {
      start: [1, 1, 1, 1, 1],
      cost: (x) => x.reduce((sum, value, i) => sum + weights[i] * value * value, 0),
      gradient: (x) => x.map((value, i) => 2 * weights[i] * value),
    };
    const options = { method, sufficientDecrease: 1e-9, sufficientCurvature: 1e-8, stop: { maxIterations: 5 } };
    expect(minimize(objective, options).finalCost).toBeLessThan(1e-12);
  });

  it.each([...CURVED, "steepest-descent"])("%s agrees with solve on a problem, with either line search", (method) => {
    const reference = randomLinearProblem(3, 6);
    const { finalCost } = solve(reference.problem, { strategy: "gauss-newton" });
    for (const lineSearch of ["wolfe", "armijo"]) {
      const { problem, blocks } = randomLinearProblem(3, 6);
      const summary = minimize(problem, { method, lineSearch });
      expect(summary.finalCost).toBeCloseTo(finalCost, 7);
      expect(problem.evaluate().cost).toBeCloseTo(summary.finalCost, 12);
      const values = (list) => list.map((block) => block.value);
      expectClose(values(blocks), values(reference.blocks), 1e-3);
    }
  });

  it.each([1e-12, 1e12])("does not depend on the unit of the cost, here %d", (unit) => {
    const { start, cost, gradient } = rosenbrock(2);
    const scaled = { start, cost: (x) => unit * cost(x), gradient: (x) => gradient(x).map((g) => unit * g) };
    const result = minimize(scaled);
    expectClose(result.value, [1, 1], 1e-8);
    expect(result.evaluations.cost).toBeLessThanOrEqual(60);
  });

  // With a last entry of 0, the answer lies where the sphere's tangent axes flip.
  it.each(CURVED.flatMap((method) => [0, 1].map((coupling) => [method, coupling])))(
    "%s finds the smallest eigenvector on the sphere, with the last axis coupled by %d",
    (method, coupling) => {
      const random = seededRandom(4);
      const root = Matrix.from1DArray(8, 8, Array.from({ length: 64 }, random.normal));
      const a = root.mmul(root.transpose());
      for (let i = 0; i < 7; i++) a.set(i, 7, coupling * a.get(i, 7)).set(7, i, a.get(i, 7));
      const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(a, { assumeSymmetric: true });
      const objective = automaticObjective({ start: new Array(8).fill(8 ** -0.5), manifold: sphereManifold(8) }, (x) =>
        x.flatMap((u, i) => x.map((v, j) => u.mul(v).mul(a.get(i, j)))).reduce((sum, term) => sum.add(term)),
      );
      const { value, finalCost, iterations } = minimize(objective, { method });
      const vector = eigenvectorMatrix.getColumn(0);
      expect(finalCost).toBeCloseTo(realEigenvalues[0], 9);
      expect(Math.abs(value.reduce((sum, v, i) => sum + v * vector[i], 0))).toBeCloseTo(1, 7);
      expect(iterations.length).toBeLessThan(method.endsWith("bfgs") ? 45 : 200);
    },
  );

  it("moves a pose, and leaves constant blocks", () => {
    const manifold = SE3.manifold("left-invariant");
    const target = SE3.exp([0.9, -1.1, 0.4, 3, -2, 5]);
    const problem = new Problem();
    const blocks = [target, SE3.identity()].map((pose) => problem.addParameter(pose, { manifold }));
    blocks[0].constant = true;
    const difference = ([a, b]) => TracedSE3.fromAmbient(a).inverse().compose(TracedSE3.fromAmbient(b)).log();
    problem.addResidual(automaticCost([manifold, manifold], difference), blocks);
    expect(minimize(problem).converged).toBe(true);
    for (const block of blocks) expectClose(block.value.log(), target.log(), 1e-7);
  });

  it.each(CURVED)("%s ends on a bound, and never looks outside", (method) => {
    const { cost } = rosenbrock(2);
    const bounds = { lower: [-1, -5], upper: [0.5, 5] };
    const result = minimize({ start: [-3, 1], cost, bounds }, { method, history: true });
    expectClose(result.value, [0.5, 0.25], 1e-6);
    expect(result.activeBounds).toEqual([{ parameter: "start", index: 0, side: "upper" }]);
    expect(result.history.filter(({ x }) => x[0] < -1 || x[0] > 0.5 || Math.abs(x[1]) > 5)).toEqual([]);
  });

  it("agrees with solve on problems with many bounds", () => {
    for (let seed = 0; seed < 10; seed++) {
      const [first, second] = [solve, minimize].map((optimize) => {
        const { problem, blocks } = randomLinearProblem(seed, 10);
        for (const block of blocks) block.setBounds({ lower: -0.1, upper: 0.2 });
        return optimize(problem, { stop: { functionTolerance: 1e-14 } });
      });
      expect(second.finalCost).toBeCloseTo(first.finalCost, 8);
      expect(second.converged).toBe(true);
    }
  });

  it("steps back from NaN", () => {
    const result = minimize({ start: [0.5], cost: ([x]) => 100 * x - Math.log(x) });
    expect(result.value[0]).toBeCloseTo(0.01, 7);
    expect(result.evaluations.failed).toBeGreaterThan(0);
  });

  it("says that it stalled on a wrong gradient or at the edge of the domain, but not at a minimum", () => {
    const { start, cost, gradient } = rosenbrock(2);
    const wrong = minimize({ start, cost, gradient: (x) => gradient(x).map((g) => -g) });
    expect(wrong).toMatchObject({ reason: "stalled", converged: false, value: start });
    const edge = minimize({ start: [0], cost: ([x]) => (x > 0.7 ? NaN : -x), gradient: () => [-1] });
    expect(edge).toMatchObject({ converged: false, value: [expect.closeTo(0.7, 6)] });
    expect(minimize({ start: [0], cost: ([x]) => -x }).reason).toBe("stalled");
    expect(minimize({ start: [1, 1], cost }).converged).toBe(true);
  });

  it("leaves a problem at its best values when it is stopped, or a callback throws", () => {
    const stopped = valley(10);
    const summary = minimize(stopped.problem, { stop: { maxEvaluations: 9 }, history: true });
    expect(summary).toMatchObject({ reason: "max-evaluations", evaluations: { cost: 9 } });
    expect(stopped.problem.evaluate().cost).toBe(Math.min(...summary.history.map(({ cost }) => cost)));
    const { problem } = valley(10);
    let lowest;
    const onIteration = ({ cost }) => {
      lowest = cost;
      throw new Error("enough");
    };
    expect(() => minimize(problem, { onIteration })).toThrow("enough");
    expect(problem.evaluate().cost).toBe(lowest);
  });

  it.each([
    [{ cost: () => NaN }, {}, "evaluation-failed", /cost is not finite at the start/],
    [{ gradient: () => [NaN, 0] }, {}, "evaluation-failed", /gradient is not finite/],
    [{ gradient: () => [0] }, {}, "wrong-size", /needs 2 numbers/],
    [{ cost: async () => 1 }, {}, "invalid-argument", /asyncCost/],
    [{ bounds: { lower: 2, upper: 1 } }, {}, "out-of-range", /from 2 to 1/],
    [{ bound: {} }, {}, "unknown-name", /"bound"/],
    [{}, { method: "newton" }, "invalid-argument", /l-bfgs/],
    [{}, { stop: { maxEvaluation: 3 } }, "unknown-name", /maxEvaluations/],
    [{}, { sufficientDecrease: 0.95 }, "out-of-range", /sufficientCurvature/],
    [rosenbrock(5001), { method: "bfgs" }, "too-large", /l-bfgs/],
  ])("refuses bad input %#", (objective, options, code, message) => {
    const error = thrownBy(() => minimize({ ...rosenbrock(2), ...objective }, options));
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });
});
