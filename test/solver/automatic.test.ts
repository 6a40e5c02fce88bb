import { execFileSync } from "node:child_process";
import { buildSync } from "esbuild";
import { SE2, SE3, seededRandom, SO2, SO3, sphereManifold } from "lienav";
import {
  automaticCost,
  checkJacobians,
  numericCost,
  Traced,
  TracedSE2,
  TracedSE3,
  TracedSO2,
  TracedSO3,
} from "lienav/solver";
import { describe, expect, it, vi } from "vitest";
import { expectClose, jacobiansAt, linearCost } from "./helpers.js";

const random = seededRandom(8);
const expectRight = (cost, values) =>
  expect(checkJacobians(cost.manifolds, cost, values, { tolerance: 1e-8 }).report).toMatch(/match/);

describe.each([true, false])("compile: %s", (compile) => {
  const cost = (manifolds, residuals, dataSize = 0) => automaticCost(manifolds, residuals, { compile, dataSize });
  const UNARY = "sqrt abs exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh".split(" ");

  it.each(UNARY)("%s has Math's value and its slope", (name) => {
    const f = cost([1], ([[x]]) => [x[name]()]);
    expect(jacobiansAt(f, [[0.3]]).residuals[0]).toBe(Math[name](0.3));
    expectRight(f, [[0.3]]);
  });

  it("simplifies without changing values or derivatives", () => {
    const pool = (x, y, lift) => [x, y, x.neg(), y.neg(), ...[0, 1, -1, 2, 3, -2.5].map(lift)];
    const plain = {
      add: (a, b) => a + b,
      sub: (a, b) => a - b,
      mul: (a, b) => a * b,
      div: (a, b) => a / b,
      pow: Math.pow,
      atan2: Math.atan2,
    };
    const numbers = [0.7, 1.9, -0.7, -1.9, 0, 1, -1, 2, 3, -2.5];
    for (const [name, f] of Object.entries(plain)) {
      const pairs = numbers.flatMap((a, i) =>
        numbers.flatMap((b, j) => (Number.isFinite(f(a, b)) && (i < 4 || j < 4) && a !== 0 ? [[i, j]] : [])),
      );
      const all = cost([1, 1], ([[x], [y]]) =>
        pairs.map(([i, j]) => pool(x, y, Traced.of)[i][name](pool(x, y, Traced.of)[j])),
      );
      expectClose(
        jacobiansAt(all, [[0.7], [1.9]]).residuals,
        pairs.map(([i, j]) => f(numbers[i], numbers[j])),
        1e-14,
      );
      expectRight(all, [[0.7], [1.9]]);
    }
  });

  it("select hides NaN in the value and the derivative of the unused branch", () => {
    const f = cost([1], ([[x]]) => [Traced.select(x.greaterThan(0), x.sqrt().log().mul(x), x.mul(3)).sin()]);
    expectClose(Object.values(jacobiansAt(f, [[0]])), [0, 3], 0);
    expectRight(f, [[-1]]);
    expectRight(f, [[2]]);
  });

  it("0 to a variable power has slope 0", () => {
    expectClose(Object.values(jacobiansAt(cost([1], ([[b]], [x]) => [x.pow(b)], 1).withData([0]), [[2]])), [0, 0], 0);
  });

  it("fills only the Jacobians asked for", () => {
    const f = cost([1, 1], ([[x], [y]], [k]) => [x.mul(y).mul(k)], 1).withData([10]);
    const [residuals, only] = [new Float64Array(1), new Float64Array(1)];
    const values = [Float64Array.of(2), Float64Array.of(3)];
    f.evaluate(values, residuals, [undefined, only]);
    expect([residuals[0], only[0]]).toEqual([60, 20]);
    f.evaluate(values, residuals, [only, undefined]);
    expect(only[0]).toBe(30);
  });

  it("mixes analytic, numeric and automatic derivatives in one residual", () => {
    // Kepler's equation, solved by iteration, with the derivative of the implicit function.
    const anomaly = {
      residualSize: 1,
      evaluate([[mean], [eccentricity]], out, jacobians) {
        out[0] = mean;
        for (let i = 0; i < 100; i++) out[0] = mean + eccentricity * Math.sin(out[0]);
        jacobians?.[0]?.fill(1 / (1 - eccentricity * Math.cos(out[0])));
        jacobians?.[1]?.fill(Math.sin(out[0]) / (1 - eccentricity * Math.cos(out[0])));
        return true;
      },
    };
    const logarithm = { residualSize: 3, evaluate: ([q], out) => (out.set(SO3.fromAmbient(q).log()), true) };
    const numeric = numericCost([SO3.manifold("right-invariant")], logarithm, { method: "ridders" });
    const f = cost([2, SO3.manifold("left-invariant")], ([[t, e], q]) => {
      const [angle] = Traced.call(anomaly, [t.mul(2)], [e]);
      return Traced.call(numeric, TracedSO3.fromAmbient(q).compose(TracedSO3.exp([angle, 0, t])).ambient);
    });
    expectRight(f, [[0.4, 0.3], SO3.exp([0.2, -0.5, 0.1])]);
  });

  it("asks a called function for no Jacobian of constants, and gives NaN where it fails", () => {
    const callee = linearCost([[[2]], [[3]]], [0]);
    const spy = vi.spyOn(callee, "evaluate");
    const f = cost([1], ([x]) => Traced.call(callee, [5], x));
    expectClose(Object.values(jacobiansAt(f, [[1]])), [13, 3], 0);
    expect(spy.mock.calls[0][2].map(Boolean)).toEqual([false, true]);
    spy.mockReturnValue(false);
    expect(jacobiansAt(f, [[1]]).residuals[0]).toBeNaN();
  });

  it("works on the sphere and on a user's own manifold", () => {
    const positive = {
      ambientSize: 1,
      tangentSize: 1,
      plus: (x, delta, out) => (out[0] = x[0] * Math.exp(delta[0])),
      minus: (y, x, out) => (out[0] = Math.log(y[0] / x[0])),
      plusJacobian: (x, out) => (out[0] = x[0]),
      minusJacobian: (x, out) => (out[0] = 1 / x[0]),
      toAmbient: (value) => [value],
      fromAmbient: (x) => x[0],
    };
    const f = cost([sphereManifold(3), positive], ([normal, [scale]]) => normal.map((value) => value.mul(scale).sin()));
    expectRight(f, [[0.6, 0, 0.8], 2.5]);
  });
});

describe.each([
  ["SO2", SO2, TracedSO2, 2],
  ["SO3", SO3, TracedSO3, 3],
  ["SE2", SE2, TracedSE2, 2],
  ["SE3", SE3, TracedSE3, 3],
])("traced %s", (_, group, traced, dimension) => {
  const n = group.kernel.tangentSize;
  const tangent = (size: number) =>
    Array.from({ length: n }, (_, i) => (i < 2 * dimension - 3 ? size : 1) * (2 * random.uniform() - 1));
  const manifolds = [group.manifold("left-invariant"), group.manifold("right-invariant"), n];
  const f = automaticCost(manifolds, ([a, b, xi]) => {
    const product = traced.fromAmbient(a).inverse().compose(traced.fromAmbient(b)).compose(traced.exp(xi));
    return [...product.log(), ...product.act([1, 2, 3].slice(0, dimension))];
  });

  it.each([0, 1e-9, 1e-4, 0.01, 0.03, 0.1, 0.2, 1.5])("agrees with the group at angles near %d", (size) => {
    const [a, xi] = [group.exp(tangent(1.5)), tangent(size)];
    const b = a.compose(group.exp(tangent(size)));
    const product = a.inverse().compose(b).compose(group.exp(xi));
    const { residuals } = jacobiansAt(f, [group.toAmbient(a), group.toAmbient(b), xi]);
    expectClose(residuals, [product.log(), product.act([1, 2, 3].slice(0, dimension))], 1e-13);
    expectRight(f, [a, b, xi]);
  });
});

it("traces once, and takes a formula too deep for recursion", () => {
  const residuals = vi.fn(([[x]]) => [Array.from({ length: 12_000 }).reduce((sum: Traced) => sum.add(x), x)]);
  expectClose(
    Object.values(jacobiansAt(automaticCost([1], residuals, { compile: false }), [[2]])),
    [24_002, 12_001],
    0,
  );
  expect(residuals).toHaveBeenCalledOnce();
});

it("explains the usual mistakes", () => {
  expect(() => automaticCost([1], ([[x]]) => [x * 2])).toThrow(/Use its methods/);
  expect(() => automaticCost([1], ([[x]]) => [x > 0 ? x : 0])).toThrow(/Traced.select/);
  expect(() => automaticCost([1], ([x]) => [x[0].add(x[1])])).toThrow(/index out of range/);
  expect(() => automaticCost([1], ([[x]]) => x)).toThrow(/list of residuals/);
  expect(() =>
    jacobiansAt(
      automaticCost([1], ([x]) => x, { dataSize: 1 }),
      [[0]],
    ),
  ).toThrow(/withData/);
});

it("interprets by itself where code may not be made from text", () => {
  const script = `
    import { automaticCost } from "./src/solver/automatic/automatic-cost.ts";
    const [residuals, jacobian] = [new Float64Array(1), new Float64Array(1)];
    automaticCost([1], ([[x]]) => [x.pow(3)]).evaluate([Float64Array.of(2)], residuals, [jacobian]);
    process.stdout.write([residuals, jacobian].join());`;
  const input = buildSync({ stdin: { contents: script, resolveDir: "." }, bundle: true, write: false }).outputFiles[0]
    .text;
  expect(execFileSync(process.execPath, ["--disallow-code-generation-from-strings"], { input, encoding: "utf8" })).toBe(
    "8,12",
  );
});
