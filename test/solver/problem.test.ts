import { SE3 } from "lienav";
import * as solver from "lienav/solver";
import { Matrix } from "ml-matrix";
import { afterEach, describe, expect, it, vi } from "vitest";
import { expectClose, linearCost, randomLinearProblem, thrownBy, TIGHT } from "./helpers.js";

const { automaticCost, covariance, Problem, solve } = solver;
const prior = (value: number) => linearCost([[[1]]], [value]);
const difference = (value: number) => linearCost([[[-1]], [[1]]], [value]);

afterEach(() => vi.unstubAllGlobals());

describe("Problem", () => {
  it("evaluates cost, residuals, gradient and Jacobian", () => {
    const { problem, blocks, a, b } = randomLinearProblem(2, 6);
    const r = a.mmul(Matrix.columnVector(blocks.flatMap((block) => block.value))).sub(b);
    const { cost, residuals, gradient, jacobian } = problem.evaluate();
    const dense = Matrix.zeros(a.rows, a.columns);
    jacobian.values.forEach((value, at) =>
      dense.set(
        jacobian.rowStarts.findLastIndex((start) => start <= at),
        jacobian.columns[at],
        value,
      ),
    );
    expectClose([cost, residuals, gradient], [r.dot(r) / 2, r.to1DArray(), a.transpose().mmul(r).to1DArray()], 1e-11);
    expect(dense.to2DArray()).toEqual(a.to2DArray());
  });

  it("holds a block constant without asking for its Jacobian, and frees it", () => {
    const problem = new Problem();
    const [x, y] = [problem.addParameter([5]), problem.addParameter([0])];
    const cost = difference(1);
    const spy = vi.spyOn(cost, "evaluate");
    problem.addResidual(cost, [x, y]);
    problem.addResidual(prior(0), [x]);
    x.constant = true;
    solve(problem, { strategy: "gauss-newton" });
    expectClose([x.value, y.value], [5, 6], 1e-12);
    expect(spy.mock.calls.map((call) => call[2]?.[0]).filter(Boolean)).toEqual([]);
    x.constant = false;
    solve(problem, { strategy: "gauss-newton" });
    expectClose([x.value, y.value], [0, 1], 1e-12);
  });

  it("removes a parameter block with its residual blocks", () => {
    const problem = new Problem();
    const [x, y] = [problem.addParameter([5], { name: "x" }), problem.addParameter([0])];
    const [link, own] = [problem.addResidual(difference(1), [x, y]), problem.addResidual(prior(2), [y])];
    expect(problem.residualsOf(y)).toEqual([link, own]);
    problem.removeParameter(x);
    expect([problem.residualsOf(y), [...problem.residualBlocks], [...problem.parameterBlocks]]).toEqual([
      [own],
      [own],
      [y],
    ]);
    expect(() => problem.removeResidual(link)).toThrow(/"residual 0" is not a block/);
    expect(() => problem.addResidual(prior(1), [x])).toThrow(/"x" is not a block/);
  });

  it("refuses bad blocks, and stays as it was", () => {
    const problem = new Problem();
    const x = problem.addParameter([1]);
    const pose = problem.addParameter(SE3.identity(), { manifold: SE3.manifold("left-invariant") });
    const otherSide = automaticCost([SE3.manifold("right-invariant")], ([numbers]) => numbers);
    const calls = {
      "not-finite": () => problem.addParameter([NaN]),
      "wrong-size": () => (x.value = [1, 2]),
      "duplicate-name": () => problem.addResidual(difference(0), [x, x]),
      "unknown-name": () => problem.addResidual(difference(0), [x, new Problem().addParameter([0])]),
      "group-mismatch": () => problem.addResidual(otherSide, [pose]),
      "invalid-argument": () => problem.addResidual({ ...prior(0), residualSize: 0 }, [x]),
    };
    for (const [code, call] of Object.entries(calls)) expect(thrownBy(call).code).toBe(code);
    for (const blocks of [x, [undefined], [[1]]])
      expect(() => problem.addResidual(prior(0), blocks)).toThrow("a list of the blocks");
    expect(() => problem.addResidual(prior(0), [x], { sigma: 2 })).toThrow('has no "sigma"');
    expect(() => problem.addParameter([1], { constant: true })).toThrow('has no "constant"');
    expect(() => x.setBounds({ min: 0 })).toThrow('has no "min"');
    expect([problem.parameterBlocks.size, problem.residualBlocks.size, problem.residualsOf(x), x.value]).toEqual([
      2,
      0,
      [],
      [1],
    ]);
  });

  it("slides a window of repeating structure without making a typed array to solve it", () => {
    const problem = new Problem();
    const states = [problem.addParameter([0])];
    const out = new Float64Array(1);
    let made = 0;
    const counting = (type) => new Proxy(type, { construct: (target, args) => (made++, new target(...args)) });
    for (let step = 1; step <= 30; step++) {
      states.push(problem.addParameter([0]));
      problem.addResidual(difference(1), states.slice(-2));
      if (states.length > 10) problem.removeParameter(states.shift()!);
      const anchor = problem.addResidual(prior(100 * step), [states[0]]);
      for (const type of step > 12 ? [Float64Array, Int32Array] : []) vi.stubGlobal(type.name, counting(type));
      solve(problem, { strategy: "gauss-newton" });
      covariance(problem, { reuseFactorization: step % 2 === 0 }).write(states.slice(-1), out);
      vi.unstubAllGlobals();
      expectClose([states.at(-1)!.value, out], [100 * step + states.length - 1, states.length], 1e-9);
      problem.removeResidual(anchor);
    }
    expect(made).toBe(0);
  });
});

describe("losses", () => {
  const at = (loss, s: number) => {
    const out = new Float64Array(3);
    loss.evaluate(s, out);
    return out;
  };
  const losses = {
    huber: solver.huberLoss(1.3),
    softL1: solver.softL1Loss(0.7),
    cauchy: solver.cauchyLoss(2),
    arctan: solver.arctanLoss(1.5),
    tukey: solver.tukeyLoss(2.5),
    tolerant: solver.tolerantLoss(3, 1.5),
    scaled: solver.scaledLoss(3, solver.cauchyLoss(1)),
    composed: solver.composedLoss(solver.huberLoss(1), solver.tolerantLoss(1, 2)),
  };

  it("give the known cost and weight for residual 3 at scale 1", () => {
    const costAndWeight = (loss) => [at(loss, 9)[0] / 2, at(loss, 9)[1]];
    expectClose(costAndWeight(solver.huberLoss(1)), [2.5, 1 / 3], 1e-15);
    expectClose(costAndWeight(solver.cauchyLoss(1)), [1.1513, 0.1], 1e-5);
    expectClose(costAndWeight(solver.softL1Loss(1)), [Math.sqrt(10) - 1, 1 / Math.sqrt(10)], 1e-15);
    expectClose(costAndWeight(solver.tukeyLoss(1)), [1 / 6, 0], 1e-15);
    expectClose(costAndWeight(solver.arctanLoss(1)), [Math.atan(9) / 2, 1 / 82], 1e-15);
  });

  it.each(Object.entries(losses))("%s starts at zero, and its derivatives match differences", (_, loss) => {
    expect(at(loss, 0)[0]).toBe(0);
    for (const s of [0.01, 0.9, 4, 30, 5000]) {
      const [ahead, behind] = [at(loss, s + 1e-5), at(loss, s - 1e-5)];
      expectClose(
        at(loss, s).slice(1),
        [0, 1].map((i) => (ahead[i] - behind[i]) / 2e-5),
        1e-7,
      );
    }
  });

  it.each(Object.entries(losses))("%s corrects a block to the robust cost's gradient and curvature", (_, loss) => {
    const problem = new Problem();
    const x = problem.addParameter([0.3]);
    const block = problem.addResidual(linearCost([[[1], [2]]], [1, -0.5]), [x], { loss });
    const [r, jacobian] = [new Float64Array(2), new Float64Array(2)];
    const [behind, ahead, centre] = [0.2999, 0.3001, 0.3].map(
      (value) => ((x.value = [value]), block.evaluate(r, [jacobian])),
    );
    expect(r[0] * jacobian[0] + r[1] * jacobian[1]).toBeCloseTo((ahead - behind) / 2e-4, 6);
    const [, weight, curvature] = at(loss, 0.7 ** 2 + 1.1 ** 2);
    expect(jacobian[0] ** 2 + jacobian[1] ** 2).toBeCloseTo(
      curvature > 0 ? (ahead - 2 * centre + behind) / 1e-8 : 5 * weight,
      5,
    );
  });

  it("can be swapped between solves", () => {
    const problem = new Problem();
    const x = problem.addParameter([0]);
    const loss = solver.swappableLoss();
    for (const value of [1, 1, 1, 101]) problem.addResidual(prior(value), [x], { loss });
    solve(problem, { stop: TIGHT });
    expect(x.value[0]).toBeCloseTo(26, 6);
    loss.current = solver.huberLoss(1);
    solve(problem, { stop: TIGHT });
    expect(x.value[0]).toBeCloseTo(4 / 3, 6);
  });

  it("refuse a scale that is not positive", () => {
    for (const scale of [0, -1, NaN]) expect(() => solver.huberLoss(scale)).toThrow(/positive/);
  });
});
