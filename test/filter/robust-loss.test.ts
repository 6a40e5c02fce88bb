import { describe, expect, test } from "vitest";
import { InvariantEkf, Rn, Smoother, State, UnscentedFilter, seededRandom } from "lienav";
import { cauchyLoss, huberLoss, tukeyLoss } from "lienav/solver";
import { Matrix, inverse } from "ml-matrix";
import { cart, ruler } from "../support/models.js";
import { denseCovariance, expectClose, expectSameCovariance } from "../support/numeric.js";

const startAt = (spread) => new State(Rn(2).identity(), { ...spread, error: "world-axes" });
const both = {
  name: "both",
  size: 2,
  reads: { line: 2 },
  residual: ({ line }, measured, out) => out.set([line[0] - measured[0], line[1] - measured[1]]),
};

describe.each([InvariantEkf, UnscentedFilter, Smoother])("%o", (Filter) => {
  test("under Huber's loss a far measurement pulls by scale·P/σ, and the result is that of the stated noise", () => {
    const [robust, plain] = [0, 1].map(() => new Filter({ motion: cart(), initial: startAt({ sigma: 1 }) }));
    const measurement = { value: 100, sigma: 0.5 };
    expect(robust.update(ruler, measurement, { loss: huberLoss(2) })).toEqual(plain.update(ruler, measurement));
    expectClose(robust.state.element.vector, [4, 0], 1e-6);
    const weight = 2 / (96 / 0.5);
    expect(robust.state.covariance("world-axes")[0][0]).toBeCloseTo(1 / (1 + weight / 0.25), 6);
  });

  test("with dense covariances the gradient of the robust cost is zero at the new mean", () => {
    const random = seededRandom(8);
    const [prior, covariance] = [denseCovariance(random, 2, 1), denseCovariance(random, 2, 1)];
    const filter = new Filter({ motion: cart(), initial: startAt({ covariance: prior }) });
    filter.update(both, { value: [9, -6], covariance }, { loss: cauchyLoss(2) });
    const x = Matrix.columnVector(filter.state.element.vector);
    const residual = Matrix.columnVector([9, -6]).sub(x);
    const pull = inverse(new Matrix(covariance)).mmul(residual);
    const weight = 1 / (1 + residual.dot(pull) / 4);
    expect(weight).toBeLessThan(0.5);
    expectClose(inverse(new Matrix(prior)).mmul(x).to1DArray(), pull.mul(weight).to1DArray(), 1e-6);
  });

  test("an uncertain state takes a measurement that is 1000 of its own sigmas away", () => {
    const filter = new Filter({ motion: cart(), initial: startAt({ sigma: 100 }) });
    filter.update(ruler, { value: 100, sigma: 0.1 }, { loss: tukeyLoss(3) });
    expectClose([filter.state.element.vector[0], filter.state.covariance("world-axes")[0][0]], [100, 0.01], 1e-3);
  });

  test("no weight, the gate and a bad loss each leave it unchanged", () => {
    const filter = new Filter({ motion: cart(), initial: startAt({ sigma: 1 }) });
    const [before, far] = [JSON.stringify(filter.state), { value: 50, sigma: 1 }];
    expect(filter.update(ruler, far, { loss: tukeyLoss(3) }).used).toBe(true);
    expect(filter.update(ruler, far, { loss: huberLoss(1), gate: 1000 }).used).toBe(false);
    expect(() => filter.update(ruler, far, { loss: "huber" })).toThrow(/A loss is an object/);
    const loss = { evaluate: (_, out) => out.fill(-1) };
    expect(() => filter.update(ruler, far, { loss })).toThrow(/loss of "ruler" has the slope -1/);
    expect(JSON.stringify(filter.state)).toBe(before);
  });
});

test("the smoother goes back through the weighted measurement", () => {
  const [robust, inflated] = [0, 1].map(() => new Smoother({ motion: cart(0), initial: startAt({ sigma: 1 }) }));
  for (const smoother of [robust, inflated]) {
    smoother.mark();
    smoother.predict([0], 1);
  }
  // The predicted variance is 2, so the estimate moves by 4 and leaves a residual of 96.
  robust.update(ruler, { value: 100, sigma: 1 }, { loss: huberLoss(2) });
  inflated.update(ruler, { value: 100, sigma: Math.sqrt(96 / 2) });
  const [found, expected] = [robust, inflated].map((smoother) => [...smoother.smooth()][0].state);
  expectClose(found.element.vector, [2, 2], 1e-6);
  expectSameCovariance(found.covariance("world-axes"), expected.covariance("world-axes"), 1e-6);
});
