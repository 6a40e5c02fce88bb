import { build } from "esbuild";
import { seededRandom } from "lienav";
import * as solver from "lienav/solver";
import { solve as solveDense } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { expectClose, linearCost, randomLinearProblem, thrownBy, TIGHT } from "./helpers.js";
import { valley } from "./objectives.js";

const { automaticCost, cgnr, covariance, fullReport, innerIterations, iterativeSchur, nonMonotonicSteps } = solver;
const { Problem, solve } = solver;

const VARIANTS = [
  ...["identity", "jacobi", "subset"].map((preconditioner) => [cgnr, { preconditioner }]),
  ...["identity", "jacobi", "schur-jacobi", "power-series"].flatMap((preconditioner) =>
    [{}, { explicit: true }, { powerSeriesStart: true }].map((more) => [iterativeSchur, { preconditioner, ...more }]),
  ),
].map(([make, options]) => [`${make.name} ${JSON.stringify(options)}`, (more) => make({ ...options, ...more })]);
const ONE_STEP = { stop: { maxIterations: 1 } };
const valuesOf = (blocks) => blocks.map((block) => block.value);

/** A linear problem with the shapes of a bundle adjustment: each row has a wide block and a narrow one. */
function bipartite(cameraCount, camerasOf) {
  const random = seededRandom(7);
  const normals = (n) => Array.from({ length: n }, random.normal);
  const problem = new Problem();
  const cameras = Array.from({ length: cameraCount }, () => problem.addParameter(normals(5)));
  const points = Array.from({ length: 40 }, (_, p) => {
    const point = problem.addParameter(normals(3));
    for (const c of camerasOf(p)) {
      const matrices = [5, 3].map((width) => [0, 1].map(() => normals(width).map((v, j) => v * 3 ** j)));
      problem.addResidual(linearCost(matrices, normals(2)), [cameras[c], point]);
    }
    return point;
  });
  return { problem, cameras, points };
}
const shared = () => bipartite(6, (p) => [p % 6, (p + 1) % 6, (p + 3) % 6]);

describe.each(VARIANTS)("%s", (_, make) => {
  it("without forcing takes the damped step of a direct solver", () => {
    for (const create of [shared, () => randomLinearProblem(1, 12), () => randomLinearProblem(2, 1)]) {
      const [direct, iterative] = ["dense-qr", make({ forcing: 0, maxIterations: 5000 })].map((linearSolver) => {
        const { problem } = create();
        solve(problem, { linearSolver, initialRadius: 3, ...ONE_STEP });
        return valuesOf([...problem.parameterBlocks]);
      });
      expectClose(iterative, direct, 1e-8);
    }
  });

  it("reaches the least-squares solution by inexact steps", () => {
    const { problem, blocks, a, b } = randomLinearProblem(5, 15);
    expect(solve(problem, { linearSolver: make(), stop: TIGHT }).converged).toBe(true);
    expectClose(valuesOf(blocks), solveDense(a, b).to1DArray(), 1e-6);
  });

  it("respects bounds and constant blocks", () => {
    const [direct, iterative] = [undefined, make()].map((linearSolver) => {
      const { problem, blocks } = randomLinearProblem(6, 10);
      for (const block of blocks.slice(0, 5)) block.setBounds({ lower: 0 });
      blocks[7].constant = true;
      solve(problem, { linearSolver, stop: TIGHT });
      return valuesOf(blocks);
    });
    expectClose(iterative, direct, 1e-6);
  });
});

describe("preconditioners", () => {
  const count = (problem, linearSolver, more = {}) =>
    solve(problem, { linearSolver, ...ONE_STEP, ...more }).conjugateGradients.iterations;
  // An exact preconditioner solves in one iteration, and the second gains nothing.
  const exact = { forcing: 1e-12 };

  it("are exact where theory says so", () => {
    const separate = () => bipartite(4, (p) => [p % 4, p % 4, p % 4]).problem;
    expect(count(separate(), iterativeSchur({ ...exact, preconditioner: "schur-jacobi" }))).toBeLessThanOrEqual(2);
    expect(count(separate(), iterativeSchur({ ...exact, preconditioner: "jacobi" }))).toBeGreaterThan(4);
    expect(count(randomLinearProblem(1, 9, 0).problem, cgnr(exact))).toBeLessThanOrEqual(2);
    const { problem } = randomLinearProblem(1, 9);
    expect(count(problem, cgnr({ ...exact, subset: [...problem.residualBlocks] }))).toBeLessThanOrEqual(2);
    const tree = () => bipartite(41, (p) => [p, p + 1]).problem;
    expect(count(tree(), cgnr({ ...exact, preconditioner: "subset" }))).toBeLessThanOrEqual(2);
    expect(count(tree(), cgnr(exact))).toBeGreaterThan(4);
  });

  it("save iterations, as do a starting guess and the forcing", () => {
    const counted = (options) => count(shared().problem, iterativeSchur({ forcing: 1e-9, ...options }));
    const jacobi = counted({ preconditioner: "jacobi" });
    expect(jacobi).toBeLessThan(counted({ preconditioner: "identity" }) / 2);
    expect(counted({ preconditioner: "power-series" })).toBeLessThan(0.7 * jacobi);
    expect(counted({ preconditioner: "jacobi", powerSeriesStart: true })).toBeLessThan(jacobi);
    expect(counted({ preconditioner: "jacobi", forcing: 0.1 })).toBeLessThan(jacobi / 2);
    expect(counted({ maxIterations: 3 })).toBe(3);
  });

  it("are refused where they do not fit, before anything moves", () => {
    const { problem, cameras, points } = shared();
    const before = valuesOf(cameras);
    const stranger = [...shared().problem.residualBlocks][0];
    for (const [call, message] of [
      [() => cgnr({ preconditioner: "schur-jacobi" }), /does not go with cgnr/],
      [() => iterativeSchur({ preconditioner: "subset" }), /does not go with iterative-schur/],
      [() => cgnr({ preconditioner: "jacobi", subset: [] }), /subset preconditioner/],
      [() => solve(problem, { linearSolver: cgnr({ subset: [stranger] }) }), /not in this problem/],
      [() => solve(problem, { linearSolver: cgnr(), strategy: "dogleg" }), /need levenberg-marquardt/],
      [() => solve(problem, { linearSolver: cgnr(), eliminationGroups: [points] }), /Schur solvers/],
      [() => solve(problem, { linearSolver: "cgnr" }), /cgnr\(\)/],
      [() => solve(problem, { refinement: true }), /innerIterations\(\)/],
    ]) {
      expect(thrownBy(call)).toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
    }
    expect(valuesOf(cameras)).toEqual(before);
  });
});

it("an iterative solve takes elimination groups, is reported, and leaves a covariance to be had", () => {
  const [direct, iterative] = [shared(), shared()];
  solve(direct.problem, { stop: TIGHT });
  const options = { linearSolver: iterativeSchur(), eliminationGroups: [iterative.cameras], stop: TIGHT };
  expect(fullReport(solve(iterative.problem, options))).toMatch(/iterative-schur\nPreconditioner +schur-jacobi, \d+/);
  expectClose(valuesOf(iterative.points), valuesOf(direct.points), 1e-6);
  const [a, b] = [direct, iterative].map(({ problem, cameras }) => covariance(problem).of(cameras[0]));
  expectClose(a, b, 1e-10);
});

describe("non-monotonic steps", () => {
  const acceptance = nonMonotonicSteps();

  it("go uphill, and cross a narrow valley in fewer steps", () => {
    const { problem, block } = valley(1000);
    const costs: number[] = [];
    const summary = solve(problem, { acceptance, onIteration: () => void costs.push(problem.evaluate().cost) });
    expectClose(block.value, [1, 1], 1e-6);
    expect(costs.some((cost, i) => cost > costs[i - 1])).toBe(true);
    const monotonic = solve(valley(1000).problem, { stop: { maxIterations: 1000 } });
    expect(summary.iterations.length).toBeLessThan(monotonic.iterations.length / 2);
  });

  it("end at the best point seen, wherever they are stopped", () => {
    let stoppedUphill = 0;
    for (let last = 1; last < 25; last++) {
      const { problem } = valley(1000);
      const costs = [problem.evaluate().cost];
      const onIteration = () => (costs.push(problem.evaluate().cost) > last ? "stop" : undefined);
      const { finalCost } = solve(problem, { acceptance, onIteration });
      expect([finalCost, problem.evaluate().cost]).toEqual([Math.min(...costs), finalCost]);
      if (costs.at(-1) > finalCost) stoppedUphill++;
    }
    expect(stoppedUphill).toBeGreaterThan(0);
  });
});

describe("inner iterations", () => {
  /** y = a·exp(−k·t), with a rate k = 0.5 and an amplitude for each of 5 series. */
  function decays() {
    const decay = automaticCost([1, 1], ([[a], [k]], [t, y]) => [k.mul(t).neg().exp().mul(a).sub(y)], { dataSize: 2 });
    const problem = new Problem();
    const rate = problem.addParameter([0.05]);
    const times = [4, 5, 6, 7, 8];
    const amplitudes = [1, 2, 3, 4, 5].map((truth) => {
      const amplitude = problem.addParameter([0.1]);
      for (const t of times) problem.addResidual(decay.withData([t, truth * Math.exp(-t / 2)]), [amplitude, rate]);
      return amplitude;
    });
    return { problem, rate, amplitudes };
  }

  it("leave the linear blocks at their best for the others", () => {
    const { problem } = decays();
    const summary = solve(problem, { refinement: innerIterations(), ...ONE_STEP });
    const { gradient, cost } = problem.evaluate();
    expectClose(gradient.slice(1), [0, 0, 0, 0, 0], 1e-10);
    expect(cost).toBe(summary.finalCost);
  });

  it("solve a separable problem in fewer steps", () => {
    const { problem, rate, amplitudes } = decays();
    const summary = solve(problem, { refinement: innerIterations({ blocks: amplitudes }) });
    expectClose(valuesOf([rate, ...amplitudes]), [0.5, 1, 2, 3, 4, 5], 1e-6);
    const plain = solve(decays().problem);
    expect(summary.iterations.length).toBeLessThan(plain.iterations.length);
    // They rescue the steps that overshoot.
    const rejects = ({ iterations }) => iterations.some(({ accepted }) => !accepted);
    expect([rejects(summary), rejects(plain)]).toEqual([false, true]);
  });

  it("respect bounds, and refuse another problem's blocks", () => {
    const [plain, refined] = [undefined, innerIterations({ tolerance: 0 })].map((refinement) => {
      const { problem, rate, amplitudes } = decays();
      amplitudes[4].setBounds({ upper: 3 });
      solve(problem, { refinement, acceptance: refinement && nonMonotonicSteps(), stop: TIGHT });
      return valuesOf([rate, ...amplitudes]);
    });
    expectClose(refined, plain, 1e-6);
    expect(refined[5]).toEqual([3]);
    const refinement = innerIterations({ blocks: decays().amplitudes });
    expect(thrownBy(() => solve(decays().problem, { refinement })).code).toBe("unknown-name");
  });
});

it("a bundle of solve alone holds none of the other optimisers", async () => {
  const filesFor = async (name) => {
    const stdin = { contents: `export { ${name} } from "./src/solver/index.ts";`, resolveDir: process.cwd() };
    const options = { bundle: true, write: false, metafile: true, format: "esm", packages: "external" };
    const [{ inputs }] = Object.values((await build({ stdin, ...options })).metafile.outputs);
    const optional = /solver\/(iterative|general|global)\/|non-monotonic|inner-iterations/;
    return Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0 && optional.test(file));
  };
  expect(await filesFor("solve")).toEqual([]);
  expect(await filesFor("cgnr")).toContain("src/solver/iterative/cgnr.ts");
});
