import { expect, test } from "vitest";
import { seededRandom } from "../../src/core/random.js";
import { expectRefusal } from "../lie/support.js";

const COUNT = 40_000;
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Within four standard errors, for terms of the given variance. */
function expectMean(values, expected, variance) {
  expect(Math.abs(mean(values) - expected)).toBeLessThan(4 * Math.sqrt(variance / values.length));
}

test("the numbers depend on the seed alone, and on all of it", () => {
  const draws = (seed) => Array.from({ length: 3 }, seededRandom(seed).uniform).join();
  expect(draws(7)).toBe(draws(7));
  expect(new Set([0, 1, -1, 2 ** 32, 2 ** 32 + 1, 2 ** 52].map(draws)).size).toBe(6);
});

test("uniform numbers fill the open interval evenly, and do not follow each other", () => {
  const values = Array.from({ length: COUNT }, seededRandom(1).uniform);
  expect(values.every((value) => value > 0 && value < 1)).toBe(true);
  for (let bin = 0; bin < 10; bin++)
    expectMean(
      values.map((value) => Number(Math.floor(10 * value) === bin)),
      0.1,
      0.09,
    );
  expectMean(
    values.slice(1).map((value, i) => (value - 0.5) * (values[i] - 0.5)),
    0,
    1 / 144,
  );
});

test("normal numbers have the Gaussian's first four moments", () => {
  const values = Array.from({ length: COUNT }, seededRandom(2).normal);
  for (const [power, moment, variance] of [
    [1, 0, 1],
    [2, 1, 2],
    [3, 0, 15],
    [4, 3, 96],
  ]) {
    expectMean(
      values.map((value) => value ** power),
      moment,
      variance,
    );
  }
});

test("neighbouring seeds start with unrelated numbers", () => {
  const firsts = Array.from({ length: 5000 }, (_, seed) => seededRandom(seed).uniform() - 0.5);
  expectMean(firsts, 0, 1 / 12);
  expectMean(
    firsts.slice(1).map((value, i) => value * firsts[i]),
    0,
    1 / 144,
  );
});

test("a seed that is no safe integer is refused", () => {
  for (const seed of [0.5, NaN, 2 ** 53, undefined]) expectRefusal(() => seededRandom(seed), "invalid-argument");
});
