import fc from "fast-check";
import { Problem, solve } from "lienav/solver";
import { Matrix, solve as solveDense } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { expectClose, LINEAR_SOLVERS, linearCost, randomLinearProblem } from "./helpers.js";

describe.each(LINEAR_SOLVERS)("%s", (linearSolver) => {
  it("takes the least-squares step of ml-matrix on random block-sparse problems", () => {
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 1, max: 25 }), fc.nat(40), (seed, count, links) => {
        const { problem, blocks, a, b } = randomLinearProblem(seed, count, links);
        solve(problem, { linearSolver, strategy: "gauss-newton", stop: { maxIterations: 1 } });
        expectClose(
          blocks.map((block) => block.value),
          solveDense(a, b).to1DArray(),
          1e-10,
        );
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  it("takes the damped step", () => {
    const { problem, blocks, a, b } = randomLinearProblem(5, 15);
    const start = Matrix.columnVector(blocks.flatMap((block) => block.value));
    const normal = a.transpose().mmul(a);
    const step = solveDense(Matrix.diag(normal.diag()).div(2).add(normal), a.transpose().mmul(b.sub(a.mmul(start))));
    solve(problem, { linearSolver, initialRadius: 2, stop: { maxIterations: 1 } });
    expectClose(
      blocks.map((block) => block.value),
      start.add(step).to1DArray(),
      1e-12,
    );
  });

  it("solves a singular problem without damping, and leaves an unused block alone", () => {
    const problem = new Problem();
    const [x, y, unused] = [[0], [0], [4, 5]].map((value) => problem.addParameter(value));
    problem.addResidual(linearCost([[[1]], [[-1]]], [1]), [x, y]);
    expect(solve(problem, { linearSolver, strategy: "gauss-newton" }).converged).toBe(true);
    expect(x.value[0] - y.value[0]).toBeCloseTo(1, 12);
    expect(unused.value).toEqual([4, 5]);
  });
});

describe("the choice of solver", () => {
  const star = (hubs: number, leaves: number) => {
    const problem = new Problem();
    const cameras = Array.from({ length: hubs }, (_, i) => problem.addParameter([0], { name: `camera ${i}` }));
    const points = Array.from({ length: leaves }, (_, i) => problem.addParameter([0], { name: `point ${i}` }));
    points.forEach((point, i) => {
      for (const k of [i, i + 1])
        problem.addResidual(linearCost([[[1]], [[2 + (k - i)]]], [k % 7]), [cameras[k % hubs], point]);
    });
    return { problem, cameras, points };
  };

  it("follows the structure", () => {
    const chosen = ({ problem }) => solve(problem, { stop: { maxIterations: 0 } }).linearSolver;
    expect(chosen(randomLinearProblem(1, 1))).toBe("dense-qr");
    expect(chosen(randomLinearProblem(1, 30))).toBe("sparse-cholesky");
    expect(chosen(star(5, 100))).toBe("dense-schur");
    expect(chosen(star(700, 7000))).toBe("sparse-schur");
  });

  it.each(["dense-schur", "sparse-schur"] as const)("%s gives the same answer for any valid groups", (linearSolver) => {
    const answer = (groups) => {
      const { problem, cameras, points } = star(6, 20);
      solve(problem, { linearSolver, eliminationGroups: groups(cameras, points), stop: { maxIterations: 1 } });
      return [...cameras, ...points].map((block) => block.value);
    };
    const expected = answer(() => undefined);
    expectClose(
      answer((cameras) => [cameras]),
      expected,
      1e-10,
    );
    expectClose(
      answer((cameras, points) => [points.slice(3), cameras.slice(2), points.slice(0, 2)]),
      expected,
      1e-10,
    );
  });

  it("refuses groups that cannot be used, by name", () => {
    const { problem, cameras, points } = star(3, 5);
    expect(() => solve(problem, { eliminationGroups: [[cameras[0], points[0]]] })).toThrow(
      /"camera 0" and "point 0" share/,
    );
    expect(() => solve(problem, { eliminationGroups: [points, [points[1]]] })).toThrow(/"point 1" is listed twice/);
    expect(() => solve(problem, { eliminationGroups: [points], linearSolver: "dense-qr" })).toThrow(/not dense-qr/);
  });

  it("refuses a dense factor that cannot fit in memory", () => {
    const problem = new Problem();
    problem.addParameter(new Float64Array(30_000));
    for (const linearSolver of ["dense-qr", "dense-cholesky"] as const) {
      expect(() => solve(problem, { linearSolver })).toThrow(/needs 6.7 GB/);
    }
  });
});
