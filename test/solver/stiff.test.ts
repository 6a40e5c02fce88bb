import { automaticCost, Problem, solve } from "lienav/solver";
import { describe, expect, it } from "vitest";
import { expectClose, linearCost, STRATEGIES } from "./helpers.js";

/** Two unknowns that a stiff residual ties together, and weak ones that want them at 40 and 60. The optimum costs 100. */
function tied(stiffness: number) {
  const problem = new Problem();
  const block = problem.addParameter([1, 0]);
  problem.addResidual(
    linearCost(
      [
        [
          [stiffness, -stiffness],
          [1, 0],
          [0, 1],
        ],
      ],
      [0, 40, 60],
    ),
    [block],
  );
  return { problem, block };
}

describe.each(["dense-qr", "sparse-cholesky"] as const)("with %s", (linearSolver) => {
  it.each(STRATEGIES)("%s follows a direction that is up to 1e18 times weaker than the others", (strategy) => {
    for (const stiffness of [1e6, 1e7, 1e8, 1e9]) {
      const { problem, block } = tied(stiffness);
      const { converged, finalCost } = solve(problem, { strategy, linearSolver });
      expect([stiffness, converged, finalCost]).toEqual([stiffness, true, expect.closeTo(100, 2)]);
      expectClose(block.value, [50, 50], 0.05);
    }
  });
});

it("goes on along a valley that is stiff and curved", () => {
  const problem = new Problem();
  const point = problem.addParameter([0.71, 0.71]);
  const onCircle = automaticCost([2], ([[x, y]]) => [x.mul(x).add(y.mul(y)).sub(1).mul(1e8), y.atan2(x).sub(0.02)]);
  problem.addResidual(onCircle, [point]);
  const { converged, finalCost } = solve(problem);
  expect([converged, finalCost < 1e-9]).toEqual([true, true]);
});

it("stops at a bound on the weak direction", () => {
  const { problem, block } = tied(1e7);
  block.setBounds({ upper: [30, Infinity] });
  expect(solve(problem).converged).toBe(true);
  expectClose(block.value, [30, 30], 1e-6);
});

it("is not converged if the limit on steps comes first, and holds the values of its cost", () => {
  for (let maxIterations = 1; maxIterations < 10; maxIterations++) {
    const { problem } = tied(1e7);
    const { converged, finalCost, iterations } = solve(problem, { stop: { maxIterations } });
    expect(iterations.length).toBeLessThanOrEqual(maxIterations);
    expect(converged && finalCost > 100.01).toBe(false);
    expect(problem.evaluate().cost / finalCost).toBeCloseTo(1, 12);
  }
});

it("converges at a minimum where the Jacobian is singular and Gauss-Newton promises the whole cost", () => {
  // Freudenstein and Roth's function; Moré, Garbow and Hillstrom give its local minimum as 48.9842 in squares.
  const problem = new Problem();
  const residuals = automaticCost([2], ([[x, y]]) => [
    x.sub(13).add(y.neg().add(5).mul(y).sub(2).mul(y)),
    x.sub(29).add(y.add(1).mul(y).sub(14).mul(y)),
  ]);
  problem.addResidual(residuals, [problem.addParameter([0.5, -2])]);
  const { converged, finalCost } = solve(problem);
  expect([converged, 2 * finalCost]).toEqual([true, expect.closeTo(48.9842, 3)]);
  expect(problem.evaluate().cost).toBeCloseTo(finalCost, 10);
});
