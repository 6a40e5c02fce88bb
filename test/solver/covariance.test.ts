import fc from "fast-check";
import { SE3, seededRandom } from "lienav";
import { automaticCost, covariance, Problem, RankDeficiencyError, solve, TracedSE3 } from "lienav/solver";
import { inverse, Matrix, pseudoInverse } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { expectClose, LINEAR_SOLVERS, linearCost, randomLinearProblem, thrownBy } from "./helpers.js";

const manifold = SE3.manifold("left-invariant");
const relativePose = automaticCost(
  [manifold, manifold],
  ([a, b], z) =>
    TracedSE3.exp(z).inverse().compose(TracedSE3.fromAmbient(a).inverse()).compose(TracedSE3.fromAmbient(b)).log(),
  { dataSize: 6 },
);

function chain(sigmas: number[], anchor?: number) {
  const problem = new Problem();
  const states = [0, ...sigmas].map((_, i) => problem.addParameter([0], { name: `x${i}` }));
  sigmas.forEach((sigma, i) =>
    problem.addResidual(linearCost([[[-1 / sigma]], [[1 / sigma]]], [1 / sigma]), states.slice(i, i + 2)),
  );
  if (anchor) problem.addResidual(linearCost([[[1 / anchor]]], [0]), [states[0]]);
  return { problem, states };
}

describe("covariance", () => {
  it.each(LINEAR_SOLVERS)("equals the dense inverse for every pair and triple of blocks, after %s", (linearSolver) => {
    fc.assert(
      fc.property(fc.nat(), fc.nat(25), fc.boolean(), (seed, links, reuseFactorization) => {
        const { problem, blocks, a, columnsOf } = randomLinearProblem(seed, 14, links);
        solve(problem, { linearSolver, initialRadius: 1, stop: { maxIterations: 2 } });
        const expected = inverse(a.transpose().mmul(a));
        const result = covariance(problem, { reuseFactorization });
        const picks = blocks.flatMap((_, i) => blocks.map((_, j) => (i < j ? [j, i, (i * j) % 14] : [i, j])));
        const dense = picks.map((pick) => expected.selection(columnsOf(...pick), columnsOf(...pick)).to2DArray());
        expectClose(
          picks.map((pick) => result.of(...pick.map((k) => blocks[k]))),
          dense,
          1e-10,
        );
      }),
      { seed: 1, numRuns: 4 },
    );
  });

  it("gives each state of a random walk of 20 000 steps, with its cross term", () => {
    const { problem, states } = chain(Array(20_000).fill(1), 1);
    const result = covariance(problem);
    const out = new Float64Array(4);
    const errors = states.slice(1).map((state, i) => {
      result.write([states[i], state], out);
      return Math.hypot(out[0] - i - 1, out[1] - i - 1, out[2] - i - 1, out[3] - i - 2) / (i + 1);
    });
    expect(Math.max(...errors)).toBeLessThan(1e-7);
  });

  it("does not take weak information for none: sigmas from 1e-4 to 1e2", () => {
    const sigmas = Array.from({ length: 70 }, (_, i) => 10 ** ((i % 7) - 4));
    const { problem, states } = chain(sigmas, 1e-2);
    const expected = sigmas.reduce((sum, sigma) => sum + sigma ** 2, 1e-4);
    expect(covariance(problem).of(states[70])[0][0] / expected).toBeCloseTo(1, 2);
  });

  it("does not take rounding for information: the same chains without an anchor", () => {
    for (let seed = 0; seed < 20; seed++) {
      const random = seededRandom(seed);
      const { problem } = chain(Array.from({ length: 70 }, () => 10 ** (6 * random.uniform() - 4)));
      expect(thrownBy(() => covariance(problem))).toMatchObject({ freeDirections: 1, rank: 70 });
    }
  });

  it("scales by the residual variance", () => {
    const problem = new Problem();
    const x = problem.addParameter([0]);
    for (const value of [1, 2, 6]) problem.addResidual(linearCost([[[1]]], [value]), [x]);
    solve(problem, { strategy: "gauss-newton" });
    expectClose(covariance(problem, { scaleByResidualVariance: true }).of(x), [7 / 3], 1e-12);
    expect(() => covariance(chain([1], 1).problem, { scaleByResidualVariance: true })).toThrow(
      /more residuals than the rank/,
    );
  });

  it("reuses the last linearization only if asked, and only while the problem is unchanged", () => {
    const problem = new Problem();
    const x = problem.addParameter([2]);
    problem.addResidual(
      automaticCost([1], ([[value]]) => [value.pow(2).sub(1)]),
      [x],
    );
    solve(problem, { strategy: "gauss-newton", linearSolver: "sparse-cholesky", stop: { maxIterations: 1 } });
    expectClose(covariance(problem, { reuseFactorization: true }).of(x), [1 / 4 ** 2], 1e-15);
    expectClose(covariance(problem).of(x), [1 / 2.5 ** 2], 1e-15);
    x.value = [5];
    expectClose(covariance(problem, { reuseFactorization: true }).of(x), [1 / 10 ** 2], 1e-15);
  });

  it("refuses to be read once it is out of date", () => {
    const { problem, states } = chain([1], 1);
    const result = covariance(problem);
    expect(() => result.of(problem.addParameter([0], { name: "late" }))).toThrow(/"late" was added after/);
    expect(() => result.write(states, new Float64Array(3))).toThrow(/3 numbers.*4 are needed/);
    solve(problem);
    expect(() => result.of(states[0])).toThrow(/before the problem's last solve/);
  });
});

describe("rank deficiency", () => {
  it("two poses with a relative factor and a position have 3 free directions", () => {
    const problem = new Problem();
    const a = problem.addParameter(SE3.exp([0.3, -0.2, 1, 4, 5, 6]), { manifold, name: "first" });
    const b = problem.addParameter(SE3.exp([1, 0.2, -0.4, 7, 5, 1]), { manifold, name: "second" });
    problem.addResidual(relativePose.withData([0.1, 0.2, 0.3, 1, 2, 3]), [a, b]);
    problem.addResidual(
      automaticCost([manifold], ([pose]) => TracedSE3.fromAmbient(pose).position),
      [a],
    );
    problem.addResidual(linearCost([[[1]]], [0]), [problem.addParameter([1], { name: "determined" })]);
    solve(problem);
    const error = thrownBy(() => covariance(problem));
    expect(error).toBeInstanceOf(RankDeficiencyError);
    expect(error).toMatchObject({ code: "rank-deficient", freeDirections: 3, parameters: ["first", "second"] });
    expect(error.message).toMatch(/3 free directions.*"first", "second"/);
  });

  it("a large pose graph without an anchor has 6", () => {
    const random = seededRandom(2);
    const problem = new Problem();
    const tangent = (reach) => [1, 1, 1, reach, reach, reach].map((size) => size * random.normal());
    const poses = Array.from({ length: 500 }, () => problem.addParameter(SE3.exp(tangent(100)), { manifold }));
    poses.forEach((pose, i) =>
      [1, 7].forEach(
        (back) => i >= back && problem.addResidual(relativePose.withData(tangent(1)), [poses[i - back], pose]),
      ),
    );
    expect(thrownBy(() => covariance(problem)).freeDirections).toBe(6);
    poses[0].constant = true;
    expect(covariance(problem).rank).toBe(2994);
  });

  it("x₁ − x₂ − 1 has rank 1, a pseudo-inverse, and variance 1 with x₂ constant", () => {
    const { problem, states } = chain([1]);
    expect(thrownBy(() => covariance(problem))).toMatchObject({ rank: 1, parameters: ["x0", "x1"] });
    const result = covariance(problem, { pseudoInverse: true });
    expectClose([result.rank, result.of(...states)], [1, [0.25, -0.25], [-0.25, 0.25]], 1e-15);
    states[1].constant = true;
    for (const pseudoInverse of [false, true])
      expectClose(covariance(problem, { pseudoInverse }).of(...states), [1, 0, 0, 0], 1e-15);
  });

  it("the pseudo-inverse is Moore and Penrose's, and its rank ignores units", () => {
    const of = (a: Matrix) => {
      const problem = new Problem();
      const x = problem.addParameter(Array(5).fill(0));
      problem.addResidual(linearCost([a.to2DArray()], [0, 0, 0]), [x]);
      const result = covariance(problem, { pseudoInverse: true });
      return { rank: result.rank, matrix: result.of(x) };
    };
    const a = Matrix.random(3, 5, { random: seededRandom(4).normal }).mulRowVector([1, 10, 0.1, 3, 0]);
    expectClose(of(a).matrix, pseudoInverse(a).mmul(pseudoInverse(a).transpose()).to2DArray(), 1e-10);
    expect(of(a.mulRowVector([1e15, 1e-15, 1e-15, 1, 1])).rank).toBe(3);
    expect(() => covariance(chain(Array(1000).fill(1)).problem, { pseudoInverse: true })).toThrow(/at most 1000/);
  });
});
