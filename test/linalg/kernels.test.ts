import { Matrix } from "ml-matrix";
import { expect, test, vi } from "vitest";
import { seededRandom } from "../../src/core/random.js";
import * as dense from "../../src/linalg/dense.js";
import { addGram } from "../../src/linalg/symmetric.js";
import { scratchSpace } from "../../src/linalg/wasm/space.js";
import { denseCovariance, draw, expectClose } from "../support/numeric.js";

const flat = (matrix) => Float64Array.from(matrix.to1DArray());
const randomMatrix = (random, rows, columns) => Matrix.from1DArray(rows, columns, draw(random, rows * columns));

test("the kernels are compiled wherever there is WebAssembly", () => {
  expect(scratchSpace(1).isCompiled).toBe(globalThis.WebAssembly !== undefined);
});

test.each([
  [5, 5, 5],
  [7, 3, 11],
  [2, 600, 13],
  [16, 9, 8],
  [45, 45, 45],
])("a product of %i × %i by %i columns is right, whatever the scratch held, and writes no further", (m, k, n) => {
  const random = seededRandom(k);
  const [a, b, out] = [randomMatrix(random, m, k), randomMatrix(random, k, n), new Float64Array(m * n + 1).fill(7)];
  scratchSpace(1).data.fill(NaN, 0, 20_000);
  dense.multiply(flat(a), flat(b), out, m, k, n);
  expectClose(out, [...a.mmul(b).to1DArray(), 7], 1e-11);
});

test.each([9, 12, 13, 17, 30, 45])("factors, solves and updates of size %i agree with dense products", (n) => {
  const random = seededRandom(n);
  const [p, m, b] = [denseCovariance(random, n), denseCovariance(random, n), randomMatrix(random, n, 7)];
  const [factor, solved, changed] = [flat(p), flat(b), flat(m)];
  expect(dense.cholesky(factor, n)).toBe(true);
  const above = (values) => values.filter((_, at) => at % n > at / n);
  expect(above(factor)).toEqual(above(flat(p)));
  const l = Matrix.from1DArray(
    n,
    n,
    factor.map((value, at) => (at % n > at / n ? 0 : value)),
  );
  expectClose(flat(l.mmul(l.transpose())), p, 1e-11);
  dense.solveLower(factor, solved, n, 7);
  expectClose(flat(l.mmul(Matrix.from1DArray(n, 7, solved))), b, 1e-10);
  const transposed = flat(b);
  dense.solveLowerTransposed(factor, transposed, n, 7);
  expectClose(flat(l.transpose().mmul(Matrix.from1DArray(n, 7, transposed))), b, 1e-10);
  addGram(changed, n, flat(b.transpose()), 7, 2);
  expectClose(changed, m.clone().add(b.mmul(b.transpose()).mul(2)), 1e-11);
  for (const last of [0, -1, NaN, Infinity]) expect(dense.cholesky(flat(p).with(-1, last), n)).toBe(false);
});

test("a filter and a solve give the same bits where compiling is forbidden", async () => {
  const results = async () => {
    vi.resetModules();
    const { InvariantEkf, SE23, State, gnssSensor, imuMotion } = await import("../../src/index.js");
    const { Problem } = await import("../../src/solver/model/problem.js");
    const { solve } = await import("../../src/solver/minimizer/solve.js");
    const random = seededRandom(1);
    const initial = new State(SE23.identity(), { sigma: 0.1, error: "world-axes" });
    const [filter, gnss] = [new InvariantEkf({ motion: imuMotion(), initial }), gnssSensor()];
    const problem = new Problem();
    const blocks = Array.from({ length: 20 }, () => problem.addParameter(draw(random, 5)));
    for (let i = 0; i < 60; i++) {
      filter.predict(draw(random, 6), 0.01);
      filter.update(gnss, { value: draw(random, 3), sigma: 1 });
      const slopes = [draw(random, 15), draw(random, 15)];
      const evaluate = (values, residuals, jacobians) => {
        residuals.fill(1);
        slopes.forEach((slope, b) => {
          slope.forEach((entry, at) => (residuals[Math.floor(at / 5)] += entry * values[b][at % 5]));
          jacobians?.[b].set(slope);
        });
      };
      problem.addResidual({ residualSize: 3, evaluate }, [
        blocks[i % 20],
        blocks[(i + 1 + 3 * Math.floor(i / 20)) % 20],
      ]);
    }
    solve(problem, { linearSolver: "sparse-cholesky" });
    return [filter.state.covariance("world-axes"), blocks.map(({ value }) => value)];
  };
  const [usual, available] = [await results(), globalThis.WebAssembly];
  const Module = vi.fn(function () {
    throw new Error("Refused by the content security policy.");
  });
  vi.stubGlobal("WebAssembly", { Memory: available?.Memory ?? class {}, Module });
  try {
    expect(await results()).toEqual(usual);
    expect(Module).toHaveBeenCalledOnce();
  } finally {
    vi.stubGlobal("WebAssembly", available);
    // Later files must not get the modules that were refused their WebAssembly.
    vi.resetModules();
  }
});
