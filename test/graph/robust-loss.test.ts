import { Batch, Rn, SlidingWindow, State } from "lienav";
import { cauchyLoss, huberLoss, tukeyLoss } from "lienav/solver";
import { describe, expect, test } from "vitest";
import { cart, ruler } from "../support/models.js";

const optionsFor = (sigma) => ({
  motion: cart(1e-4),
  initial: new State(Rn(2).identity(), { sigma: [sigma, 1e-4], error: "world-axes" }),
});

function placeOf(estimator) {
  estimator.mark?.();
  return (estimator.smooth ? [...estimator.smooth()].at(-1).state : estimator.state).element.log()[0];
}

describe.each([SlidingWindow, Batch])("a loss on a measurement of a %o", (Estimator) => {
  test("gives the M-estimate, and the NIS of the stated noise", () => {
    const estimator = new Estimator(optionsFor(1));
    const { nis } = estimator.update(ruler, { value: 50, sigma: 1 }, { loss: huberLoss(2) });
    expect(nis).toBeCloseTo(50 ** 2 / 2, 6);
    // The prior pulls with x, and Huber's loss with its scale.
    expect(placeOf(estimator)).toBeCloseTo(2, 1);
  });

  test("does not take a sound measurement of an uncertain state for an outlier", () => {
    const estimator = new Estimator(optionsFor(100));
    estimator.update(ruler, { value: 50, sigma: 1 }, { loss: tukeyLoss(3) });
    expect(placeOf(estimator)).toBeCloseTo(50, 1);
  });

  test("is weighed anew once later measurements show it false, and stays light in the prior", () => {
    const estimator = new Estimator(optionsFor(100));
    for (let k = 0; k < 30; k++) {
      estimator.predict([0], 0.1);
      estimator.update(ruler, { value: k ? 0 : 30, sigma: 1 }, { loss: huberLoss(1) });
    }
    // 29 measurements of 0 balance a pull of 1. Plain squares would give 1.
    expect(Math.abs(placeOf(estimator) - 1 / 29)).toBeLessThan(0.02);
  });
});

test("a loss that gives no weight is refused, and the window goes on", () => {
  const window = new SlidingWindow(optionsFor(1));
  const loss = { evaluate: (_, out) => out.fill(NaN) };
  expect(() => window.update(ruler, { value: 2, sigma: 1 }, { loss })).toThrow('The loss of "ruler"');
  window.update(ruler, { value: 2, sigma: 1 });
  expect(placeOf(window)).toBeCloseTo(1, 9);
});

test("a restored window has its losses, bit for bit", () => {
  const loss = cauchyLoss(2);
  const [unbroken, restored] = [0, 1].map(() => new SlidingWindow({ ...optionsFor(100), size: 4 }));
  const feed = (window, k) => {
    window.predict([0], 0.1, k % 5 ? undefined : { jumpSigma: { line: [50, 0] } });
    window.update(ruler, { value: 20 * Math.floor(k / 5) + (k % 5 === 3 ? 9 : 0), sigma: 1 }, k % 4 ? { loss } : {});
  };
  unbroken.makeRewindable();
  feed(unbroken, 1);
  expect(() => restored.restore(unbroken.save(), [ruler])).toThrow('a robust loss on "ruler"');
  for (let k = 2; k < 20; k++) {
    restored.restore(structuredClone(unbroken.save()), [ruler], new Map([["ruler", loss]]));
    for (const window of [unbroken, restored]) feed(window, k);
    expect(restored.state.toJSON()).toEqual(unbroken.state.toJSON());
  }
});
