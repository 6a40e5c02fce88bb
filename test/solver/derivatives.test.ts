import { SE3, SO3 } from "lienav";
import { checkJacobians, numericCost, Problem, solve } from "lienav/solver";
import { describe, expect, it, vi } from "vitest";
import { expectClose, jacobiansAt, linearCost, thrownBy } from "./helpers.js";

const scalar = (f, slope?) => ({
  residualSize: 1,
  evaluate([[x]], residuals, jacobians?) {
    residuals[0] = f(x);
    jacobians?.[0]?.fill(slope(x));
    return true;
  },
});
const slopeAt = (f, x: number, method?) => jacobiansAt(numericCost([1], scalar(f), { method }), [[x]]).jacobians[0][0];

/** r = R·p, with its Jacobians for R·Exp(δ). */
const rotated = {
  residualSize: 3,
  evaluate([q, p], residuals, jacobians?) {
    const rotation = SO3.fromAmbient(q);
    residuals.set(rotation.act(p));
    const crosses = [
      [0, -p[2], p[1]],
      [p[2], 0, -p[0]],
      [-p[1], p[0], 0],
    ];
    for (let j = 0; j < 3; j++) {
      for (const [b, column] of [crosses[j], [0, 1, 2].map((i) => Number(i === j))].entries()) {
        rotation.act(column).forEach((value, i) => jacobians?.[b] && (jacobians[b][3 * i + j] = value));
      }
    }
    return true;
  },
};
const manifolds = [SO3.manifold("left-invariant"), 3];
const values = [SO3.exp([0.4, -1.1, 0.7]), [1, -2, 0]];
const ambient = [SO3.toAmbient(values[0]), values[1]];

describe("numericCost", () => {
  it.each([
    ["forward", 1e-6],
    ["central", 1e-8],
    ["ridders", 1e-12],
  ])("%s differences follow the manifold", (method, tolerance) => {
    const numeric = jacobiansAt(numericCost(manifolds, rotated, { method }), ambient);
    expectClose(numeric.jacobians, jacobiansAt(rotated, ambient, [3, 3]).jacobians, tolerance);
  });

  it("Ridders' method gets eleven digits near a pole", () => {
    expect(slopeAt((x) => Math.exp(x) / (Math.sin(x) - x * x), 1, "ridders") / 140.73773557129658).toBeCloseTo(1, 11);
  });

  it("suits its step to tiny, huge and nearly zero values", () => {
    expect(slopeAt((x) => Math.exp(x * 1e7), 1e-7) / (Math.E * 1e7)).toBeCloseTo(1, 8);
    expect(slopeAt((x) => Math.exp(x * 1e-9), 1e9) / (Math.E * 1e-9)).toBeCloseTo(1, 8);
    for (const x of [0, 1e-8, 1e-17]) expect(slopeAt(Math.exp, x)).toBeCloseTo(1, 7);
  });

  it("turns one-sided at the edge of the domain", () => {
    for (const method of ["forward", "central"])
      expect(slopeAt((x) => (x > 1 ? NaN : x * x), 1, method)).toBeCloseTo(2, 4);
  });

  it("asks the function for its analytic blocks only", () => {
    const cost = linearCost([[[2]], [[3]]], [0]);
    const spy = vi.spyOn(cost, "evaluate");
    expectClose(jacobiansAt(numericCost([1, 1], cost, { analyticBlocks: [1] }), [[1], [1]]).jacobians, [2, 3], 1e-9);
    expect(spy.mock.calls.map((call) => call[2]?.map(Boolean))).toEqual([
      [false, true],
      undefined,
      undefined,
      undefined,
    ]);
  });
});

describe("checkJacobians", () => {
  const spoiled = (change) => ({
    residualSize: 3,
    evaluate(blocks, residuals, jacobians) {
      rotated.evaluate(blocks, residuals, jacobians);
      if (jacobians) change(jacobians, residuals);
      return true;
    },
  });

  it("passes right Jacobians, and fails those of the other side", () => {
    expect(checkJacobians(manifolds, rotated, values)).toMatchObject({ ok: true, mismatches: [] });
    const { mismatches } = checkJacobians([SO3.manifold("right-invariant"), 3], rotated, values);
    expect(new Set(mismatches.map(({ block }) => block))).toEqual(new Set([0]));
  });

  it("says which block and entry differ, and by how much", () => {
    const { ok, mismatches, report } = checkJacobians(
      manifolds,
      spoiled((jacobians) => (jacobians[1][5] *= 1.0001)),
      values,
    );
    expect([ok, mismatches]).toMatchObject([
      false,
      [{ block: 1, row: 1, column: 2, relativeError: expect.closeTo(1e-4, 7) }],
    ]);
    expect(report).toMatch(/^block 1, entry \(1, 2\): given \S+, numeric \S+, relative error 1.0e-4$/);
  });

  it("finds NaN, and residuals that change when Jacobians are asked for", () => {
    expect(
      checkJacobians(
        manifolds,
        spoiled((jacobians) => (jacobians[0][0] = NaN)),
        values,
      ).mismatches,
    ).toHaveLength(1);
    expect(
      checkJacobians(
        manifolds,
        spoiled((_, residuals) => residuals[2]++),
        values,
      ).report,
    ).toMatch(/residual 2 is/);
  });

  it("finds a forgotten entry that a short step loses in rounding", () => {
    expect(
      checkJacobians(
        [1],
        scalar(
          (x) => 5e6 + 0.01 * x,
          () => 0,
        ),
        [[1]],
      ).ok,
    ).toBe(false);
  });

  it("judges alike in any units", () => {
    for (const unit of [1e-15, 1, 1e15]) {
      const check = (error) =>
        checkJacobians(
          [1],
          scalar(
            (x) => unit * Math.sin(x),
            (x) => unit * error * Math.cos(x),
          ),
          [[1]],
        ).ok;
      expect([check(1), check(1.001)]).toEqual([true, false]);
    }
  });

  it("raises no false alarm near a kink, at a zero slope, or far from the origin", () => {
    expect(
      checkJacobians(
        [1],
        scalar(
          (x) => Math.abs(x - 1),
          () => 1,
        ),
        [[1.0001]],
      ).ok,
    ).toBe(true);
    expect(
      checkJacobians(
        [1],
        scalar(Math.cos, (x) => -Math.sin(x)),
        [[Math.PI]],
      ).ok,
    ).toBe(true);
    const range = scalar(
      (x) => Math.hypot(x - 5e6, 4),
      (x) => (x - 5e6) / Math.hypot(x - 5e6, 4),
    );
    expect(checkJacobians([1], range, [[5e6 + 3]]).ok).toBe(true);
    const position = {
      residualSize: 3,
      evaluate([pose], residuals, jacobians) {
        residuals.set([pose[4] - 5e5, pose[5] - 5e6, pose[6]]);
        for (const i of [3, 10, 17]) if (jacobians) jacobians[0][i] = 1;
        return true;
      },
    };
    expect(checkJacobians([SE3.manifold("world-axes")], position, [SE3.exp([0, 0, 0, 5e5, 5e6, 1])]).ok).toBe(true);
  });

  it("is an option of the solver, which names the blocks", () => {
    const run = (slope) => {
      const problem = new Problem();
      problem.addResidual(
        scalar((x) => x * x - 2, slope),
        [problem.addParameter([1], { name: "root" })],
        { name: "square" },
      );
      return solve(problem, { checkJacobians: true });
    };
    expect(run((x) => 2 * x).converged).toBe(true);
    expect(thrownBy(() => run(() => 2)).message).toMatch(
      /"square" is wrong:\nblock 0 \("root"\), entry \(0, 0\): given 2.0/,
    );
  });
});
