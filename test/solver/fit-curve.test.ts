import { seededRandom } from "lienav";
import { cauchyLoss, fitCurve } from "lienav/solver";
import { describe, expect, it } from "vitest";
import { expectClose } from "./helpers.js";

const x = [0, 1, 2, 3];
const line = { variables: { x }, y: [1, 3, 4, 8], start: { a: 0, b: 0 } };

describe.each([
  ["a formula", "a + b x"],
  ["a function", ({ a, b, x }) => a + b * x],
])("a line from %s", (_, model) => {
  it("has the textbook estimates, with errors scaled by the residual variance", async () => {
    const { parameters, standardErrors, covariance } = await fitCurve({ ...line, model });
    const variance = 1.8 / 2;
    expectClose([parameters.a, parameters.b], [0.7, 2.2], 1e-7);
    expectClose(
      [standardErrors.a ** 2, standardErrors.b ** 2, covariance[0][1]],
      [0.7, 0.2, -0.3].map((v) => v * variance),
      1e-8,
    );
  });

  it("takes given sigmas as they are", async () => {
    expect((await fitCurve({ ...line, model, sigma: 2 })).standardErrors.b).toBeCloseTo(2 * Math.sqrt(0.2), 8);
    expect((await fitCurve({ ...line, model, sigma: [1, 1e9, 1e9, 1] })).parameters.b).toBeCloseTo(7 / 3, 7);
  });

  it("respects bounds", async () => {
    const { parameters, summary } = await fitCurve({ ...line, model, bounds: { b: { upper: 2 } } });
    expectClose([parameters.a, parameters.b], [1, 2], 1e-7);
    expect(summary.activeBounds).toEqual([{ parameter: "b", index: 0, side: "upper" }]);
  });
});

it("4 points and 3 parameters leave one degree of freedom for the noise", async () => {
  const { standardErrors } = await fitCurve({ ...line, model: "a + b*x + c*x**2", start: { a: 0, b: 0, c: 0 } });
  // The residual is the part of y along (−1, 3, −3, 1), and c the part along (1, −1, −1, 1) over 4.
  expect(standardErrors.c).toBeCloseTo(Math.sqrt(4 ** 2 / 20 / 4), 9);
});

it("finds a saturation curve from a guess that is a hundred times off", async () => {
  const t = [1, 2, 4, 6, 8, 12];
  const y = t.map((time) => 300 * (1 - Math.exp(-0.4 * time)));
  const { parameters } = await fitCurve({ model: "b1*(1-exp(-b2*t))", variables: { t }, y, start: { b1: 3, b2: 1 } });
  expectClose([parameters.b1, parameters.b2], [300, 0.4], 1e-9);
});

it("reports errors that match the scatter of repeated fits", async () => {
  const random = seededRandom(1);
  const t = Array.from({ length: 20 }, (_, i) => i / 5);
  const model = ({ a, k, t }) => a * Math.exp(-k * t);
  let sum = 0;
  for (let run = 0; run < 200; run++) {
    const y = t.map((t) => model({ a: 2, k: 0.7, t }) + 0.02 * random.normal());
    const { parameters, standardErrors } = await fitCurve({
      model,
      variables: { t },
      y,
      start: { a: 1, k: 1 },
      sigma: 0.02,
    });
    sum += ((parameters.k - 0.7) / standardErrors.k) ** 2;
  }
  expect(Math.abs(sum / 200 - 1)).toBeLessThan(3 * Math.sqrt(2 / 200));
});

it("takes several variables, branches, constants and a loss", async () => {
  const [u, v] = [
    [-2, -1, 0, 1, 2, 3, 4],
    [1, 0, 2, 5, 3, 1, 2],
  ];
  const y = u.map((value, i) => 3 * Math.max(value, 0) + (v[i] <= 1 ? Math.PI : 0) + (i === 3 ? 1000 : 0));
  const model = "a * max(u, 0) + (v <= 1 ? b * pi : 0)";
  const { parameters } = await fitCurve({ model, variables: { u, v }, y, start: { a: 2, b: 2 }, loss: cauchyLoss(1) });
  expectClose([parameters.a, parameters.b], [3, 1], 1e-3);
});

it("treats names as names, whatever they mean in JavaScript", async () => {
  const fit = await fitCurve({
    ...line,
    model: "constructor + residuals * x",
    start: { constructor: 0, residuals: 0 },
  });
  expectClose(Object.values(fit.parameters), [0.7, 2.2], 1e-7);
});

it.each([
  [{ model: "a + c*x" }, /name "c"; known are: a, b, x/],
  [{ model: "a + toString*x" }, /name "toString"/],
  [{ model: "a + gamma(x)" }, /function "gamma"/],
  [{ model: "a + b*(x" }, /cannot be read.*Parenthesis/],
  [{ model: "y = a + b*x" }, /may have only/],
  [{ model: 'a + "text"' }, /may have only/],
  [{ model: "log(a, b)" }, /log takes 1/],
  [{ model: "a+".repeat(6000) }, /the limit is 10000/],
  [{ model: "a + b + log(x)" }, /"point 0" cannot be evaluated/],
  [{ y: [1, 2, NaN, 4] }, /y has NaN at index 2/],
  [{ y: [1, 2, 3] }, /"x" needs 3 numbers/],
  [{ y: [1, 2], variables: { x: [0, 1] } }, /at least 3 points/],
  [{ sigma: [1, 0, 1, 1] }, /sigma is 0 at point 1/],
  [{ start: { a: 0, x: 0 } }, /both a parameter and a variable/],
  [{ start: { a: 0, b: NaN } }, /"b" has NaN/],
  [{ bounds: { c: { lower: 0 } } }, /"c"; it takes: a, b/],
  [{ bounds: { a: { min: 0 } } }, /on "a" has no "min"/],
  [{ weights: [1, 2] }, /fitCurve has no "weights"/],
  [{ variables: [1, 2, 3] }, /by name/],
  [{ model: undefined }, /formula or a function/],
  [{ loss: "huber" }, /such as huberLoss/],
])("refuses bad input %#", async (change, message) => {
  await expect(fitCurve({ ...line, model: "a + b*x", ...change })).rejects.toThrow(message);
});

describe("parameters that the points do not determine", () => {
  it.each([["a + (b + c) * x + 0 * d"], [({ a, b, c, x }) => a + b * c * x]])(
    "have infinite errors, and leave the others those of the line: %s",
    async (model) => {
      const y = [1, 3, 4, 8, 8, 12];
      const points = { variables: { x: [0, 1, 2, 3, 4, 5] }, y };
      const plain = await fitCurve({ ...points, model: "a + b * x", start: { a: 0, b: 1 } });
      const fit = await fitCurve({ ...points, model, start: { b: 1, a: 0, c: 2, d: 1 } });
      expect(fit.parameters.a).toBeCloseTo(plain.parameters.a, 6);
      const a = expect.closeTo(plain.standardErrors.a, 7);
      expect(fit.standardErrors).toEqual({ a, b: Infinity, c: Infinity, d: Infinity });
      expect(fit.covariance[0]).toEqual([Infinity, NaN, NaN, NaN]);
    },
  );

  it("may be all of them", async () => {
    const { standardErrors, parameters } = await fitCurve({ ...line, model: "(a + b) * x" });
    expect(standardErrors).toEqual({ a: Infinity, b: Infinity });
    expect(parameters.a + parameters.b).toBeCloseTo(35 / 14, 7);
  });
});

it.each([
  ["1 - exp(-(x/c)^d)", (x) => 1 - Math.exp(-((x / 3) ** 0.6))],
  ["1 / (1 + (c/x)^d)", (x) => 1 / (1 + (3 / x) ** 0.6)],
  ["1 / (1 + exp(d * (log(c) - log(x))))", (x) => 1 / (1 + (3 / x) ** 0.6)],
  ["d + sqrt(c * x)", (x) => 0.6 + Math.sqrt(3 * x)],
])("fits %s through x = 0, where the chain rule gives 0·∞", async (model, truth) => {
  const x = [0, 0.5, 1, 2, 4, 8, 16];
  const { parameters } = await fitCurve({ model, variables: { x }, y: x.map(truth), start: { c: 1, d: 0.8 } });
  expectClose([parameters.c, parameters.d], [3, 0.6], 1e-9);
});
