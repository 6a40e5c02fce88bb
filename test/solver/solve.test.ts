import fc from "fast-check";
import { SE3, sphereManifold, subsetManifold } from "lienav";
import { automaticCost, briefReport, fullReport, Problem, solve } from "lienav/solver";
import { Matrix, solve as solveDense } from "ml-matrix";
import { describe, expect, it } from "vitest";
import {
  expectClose,
  LINEAR_SOLVERS,
  linearCost,
  randomLinearProblem,
  STRATEGIES,
  thrownBy,
  TIGHT,
} from "./helpers.js";

function single(start: number[], residuals) {
  const problem = new Problem();
  const x = problem.addParameter(start, { name: "x" });
  problem.addResidual(
    automaticCost([start.length], ([values]) => residuals(...values)),
    [x],
    { name: "fit" },
  );
  return { problem, x };
}

const rosenbrock = (xUnit = 1, rUnit = 1) =>
  single([-1.2 * xUnit, 1], (x, y) => [y.sub(x.div(xUnit).pow(2)).mul(10 * rUnit), x.div(xUnit).sub(1).mul(rUnit)]);

describe.each(STRATEGIES)("%s", (strategy) => {
  it.each(LINEAR_SOLVERS)("solves Rosenbrock with %s", (linearSolver) => {
    const { problem, x } = rosenbrock();
    expect(solve(problem, { strategy, linearSolver }).converged).toBe(true);
    expectClose(x.value, [1, 1], 1e-8);
  });

  it("solves Powell's function, whose solution is zero and singular", () => {
    const { problem, x } = single([3, -1, 0, 1], (a, b, c, d) => [
      a.add(b.mul(10)),
      c.sub(d).mul(Math.sqrt(5)),
      b.sub(c.mul(2)).pow(2),
      a.sub(d).pow(2).mul(Math.sqrt(10)),
    ]);
    expect(solve(problem, { strategy }).converged).toBe(true);
    expectClose(x.value, [0, 0, 0, 0], 1e-6);
  });

  it("takes the same steps in any units", () => {
    const path = (xUnit, rUnit) =>
      solve(rosenbrock(xUnit, rUnit).problem, { strategy }).iterations.map(({ cost }) => cost / rUnit ** 2);
    expect(path(2 ** 70, 2 ** -90)).toEqual(path(1, 1));
    expect(path(2 ** -70, 2 ** 90)).toEqual(path(1, 1));
  });

  it("rejects a step out of the domain: √x − 0.1 from 4", () => {
    const { problem, x } = single([4], (x) => [x.sqrt().sub(0.1)]);
    const { iterations, converged } = solve(problem, { strategy });
    expect([iterations[0].accepted, converged]).toEqual([false, true]);
    expect(x.value[0]).toBeCloseTo(0.01, 10);
  });

  it("steps back from a better point that has no Jacobian", () => {
    const { problem, x } = single([4], (x) => [x.sqrt().sub(0.1)]);
    x.setBounds({ lower: 0 });
    expect(solve(problem, { strategy }).converged).toBe(true);
    expect(x.value[0]).toBeCloseTo(0.01, 10);
  });

  it("leaves a bound that it starts on", () => {
    const { problem, x } = single([0], (x) => [x.sub(3)]);
    x.setBounds({ lower: 0, upper: 10 });
    expect(solve(problem, { strategy }).activeBounds).toEqual([]);
    expect(x.value[0]).toBeCloseTo(3, 9);
  });

  it("slides along an active bound, and reports it", () => {
    const { problem, x } = single([1, 0], (x, y) => [x.sub(y).mul(10), y.sub(2)]);
    x.setBounds({ upper: [1, Infinity] });
    const summary = solve(problem, { strategy });
    expect(summary).toMatchObject({ converged: true, activeBounds: [{ parameter: "x", index: 0, side: "upper" }] });
    expectClose(x.value, [1, 102 / 101], 1e-7);
    expect(fullReport(summary)).toMatch(/Active bound +x\[0\], upper/);
  });

  it("meets the Karush-Kuhn-Tucker conditions of random boxed problems", () => {
    fc.assert(
      fc.property(fc.nat(), fc.constantFrom(...LINEAR_SOLVERS), (seed, linearSolver) => {
        const { problem, blocks } = randomLinearProblem(seed, 8);
        for (const block of blocks) block.setBounds({ lower: -0.1, upper: 0.15 });
        expect(solve(problem, { strategy, linearSolver, stop: TIGHT }).converged).toBe(true);
        const { gradient } = problem.evaluate();
        const x = blocks.flatMap((block) => block.value);
        expectClose(
          x.map((value, j) => Math.min(Math.max(value - gradient[j], -0.1), 0.15)),
          x,
          2e-6,
        );
      }),
      { seed: 4, numRuns: 25 },
    );
  });

  it("at any stop holds the best values seen, with their cost and the reason", () => {
    const stops = [
      ...[0, 1, 2, 3, 4].map((maxIterations) => ["max-iterations", { stop: { maxIterations } }]),
      ["max-seconds", { stop: { maxSeconds: 0 } }],
      ["callback", { onIteration: ({ number }) => (number === 3 ? "stop" : undefined) }],
    ];
    for (const [reason, options] of stops) {
      const { problem, x } = rosenbrock();
      const [{ cost }] = problem.residualBlocks;
      const seen: number[] = [];
      const spy = (values, r, jacobians) =>
        cost.evaluate(values, r, jacobians) && seen.push((r[0] ** 2 + r[1] ** 2) / 2) > 0;
      problem.removeResidual(problem.residualsOf(x)[0]);
      problem.addResidual({ residualSize: 2, evaluate: spy }, [x]);
      const summary = solve(problem, { strategy, ...options });
      expect(summary).toMatchObject({ reason, converged: false, finalCost: Math.min(...seen) });
      expect(summary.iterations.length).toBe(options.stop?.maxIterations ?? (reason === "callback" ? 3 : 1));
      expect(problem.evaluate().cost).toBe(summary.finalCost);
    }
  });

  it("says that it stalled, not converged, on a Jacobian of the wrong sign", () => {
    const problem = new Problem();
    const x = problem.addParameter([1]);
    const evaluate = ([[value]], residuals, jacobians) => {
      residuals[0] = value - 3;
      jacobians?.[0]?.fill(-1);
      return true;
    };
    problem.addResidual({ residualSize: 1, evaluate }, [x]);
    expect(briefReport(solve(problem, { strategy }))).toMatch(/stalled.*check the Jacobians/);
    expect(x.value).toEqual([1]);
  });
});

describe("steps", () => {
  const [a, b] = [
    [
      [1, 3],
      [0, 0.5],
    ],
    [4, 3],
  ];
  const firstStep = (options) => {
    const problem = new Problem();
    const x = problem.addParameter([0, 0]);
    problem.addResidual(linearCost([a], b), [x]);
    return {
      cost: solve(problem, { jacobiScaling: false, stop: { maxIterations: 1 }, ...options }).finalCost,
      step: x.value,
    };
  };

  it("the subspace dogleg finds the lowest point on the trust circle", () => {
    const costAt = (t) =>
      a.reduce((sum, [p, q], i) => sum + (5 * (p * Math.cos(t) + q * Math.sin(t)) - b[i]) ** 2 / 2, 0);
    const lowest = Math.min(...Array.from({ length: 50_000 }, (_, i) => costAt((2 * Math.PI * i) / 50_000)));
    expect(firstStep({ strategy: "subspace-dogleg", initialRadius: 5 }).cost).toBeCloseTo(lowest, 5);
  });

  it("the dogleg stops where the leg from the Cauchy point meets the circle", () => {
    const { step } = firstStep({ strategy: "dogleg", initialRadius: 5 });
    const downhill = [4, 13.5];
    const cauchy = downhill.map((g) => (g * (4 ** 2 + 13.5 ** 2)) / (44.5 ** 2 + 6.75 ** 2));
    const newton = solveDense(new Matrix(a), Matrix.columnVector(b)).to1DArray();
    const shares = step.map((value, j) => (value - cauchy[j]) / (newton[j] - cauchy[j]));
    expectClose([Math.hypot(...step), shares[0]], [5, shares[1]], 1e-12);
  });

  it("heavy damping is not taken for convergence", () => {
    const { problem, x } = single([0, 0], (x, y) => [x.sub(y).mul(1e6), x.add(y).sub(2)]);
    expect(solve(problem).converged).toBe(true);
    expectClose(x.value, [1, 1], 1e-6);
  });
});

describe("failures", () => {
  it("names the block whose Jacobian does not exist: ‖p − a‖ − 5 from p = a", () => {
    const { problem } = single([1, 2], (x, y) => [x.sub(1).pow(2).add(y.sub(2).pow(2)).sqrt().sub(5)]);
    const message = expect.stringMatching(/"fit" cannot be evaluated.*Jacobian for "x" is NaN/);
    expect(thrownBy(() => solve(problem))).toMatchObject({ code: "evaluation-failed", message });
  });

  it("names a block that cannot be evaluated at the start", () => {
    expect(() => solve(single([-1], (x) => [x, x.log()]).problem)).toThrow(/"fit".*entry 1 is NaN/);
  });

  it("keeps the best values when a cost function throws", () => {
    const { problem, x } = single([0], (x) => [x.sub(3)]);
    const evaluate = ([[value]]) => {
      if (value > 1) throw new Error("out of the table");
      return true;
    };
    problem.addResidual({ residualSize: 1, evaluate }, [x]);
    expect(() => solve(problem)).toThrow("out of the table");
    expect(x.value).toEqual([0]);
  });

  it("refuses wrong options", () => {
    const { problem } = rosenbrock();
    for (const options of [
      { maxIterations: 3 },
      { strategy: "newton" },
      { stop: { maxSeconds: NaN } },
      { initialRadius: 0 },
    ]) {
      expect(thrownBy(() => solve(problem, options)).name).toBe("InputError");
    }
  });

  it("has nothing to do for an empty or a constant problem", () => {
    expect(solve(new Problem())).toMatchObject({ converged: true, finalCost: 0 });
    const { problem, x } = single([1], (x) => [x.sub(3)]);
    x.constant = true;
    expect(solve(problem)).toMatchObject({ converged: true, finalCost: 2, iterations: [] });
  });
});

describe("bounds", () => {
  it("work on the numbers that a manifold adds to", () => {
    const problem = new Problem();
    const x = problem.addParameter([0, 0, 0], { manifold: subsetManifold(3, [0]) });
    problem.addResidual(
      automaticCost([x.manifold], ([values]) => values.map((value) => value.sub(5))),
      [x],
    );
    x.setBounds({ upper: [9, 9, 2] });
    solve(problem, { stop: TIGHT });
    expectClose(x.value, [0, 5, 2], 1e-7);
  });

  it("are refused on curved manifolds, and in the wrong order", () => {
    const problem = new Problem();
    const pose = problem.addParameter(SE3.identity(), { manifold: SE3.manifold("left-invariant"), name: "pose" });
    expect(() => pose.setBounds({ lower: [...Array(6).fill(-Infinity), 0] })).toThrow(/number 6 of "pose" by addition/);
    const direction = problem.addParameter([0, 0, 1], { manifold: sphereManifold(3) });
    expect(() => direction.setBounds({ lower: 0 })).toThrow(/by addition/);
    expect(() => problem.addParameter([0]).setBounds({ lower: 2, upper: 1 })).toThrow(/from 2 to 1/);
  });
});
