import { expect, test } from "vitest";
import { InvariantEkf, Rn, SE2, SE23, State, UnscentedFilter, seededRandom } from "lienav";
import { gnssSensor, imuMotion, planarOdometryMotion } from "lienav";
import { cart, planarFix, ruler, unicycle } from "../support/models.js";
import { denseCovariance, draw, expectClose, expectSameCovariance } from "../support/numeric.js";

const startAt = (element, spread) => new State(element, { ...spread, error: "world-axes" });

/** Feeds both filters alike, and expects the same of them. */
function expectAgreement(options, feed, tolerance) {
  const filters = [new UnscentedFilter(options), new InvariantEkf(options)];
  const [found, expected] = filters.map((filter) => feed(filter, seededRandom(1)));
  const [unscented, extended] = filters.map(({ state }) => state);
  const sigmas = extended.covariance("world-axes").map((row, i) => Math.sqrt(row[i]));
  expect(Math.max(...unscented.minus(extended, "world-axes").map((e, i) => Math.abs(e) / sigmas[i]))).toBeLessThan(
    tolerance,
  );
  expectSameCovariance(unscented.covariance("world-axes"), extended.covariance("world-axes"), tolerance);
  if (found)
    expectClose(
      [...found.innovation, found.nis, found.logLikelihood],
      [...expected.innovation, expected.nis, expected.logLikelihood],
      tolerance,
    );
}

const driveAndMeasure = (inputSize, sensor, scale) => (filter, random) =>
  Array.from({ length: 20 }, () => {
    filter.predict(draw(random, inputSize, scale), 0.1);
    return filter.update(sensor, {
      value: draw(random, sensor.size, scale),
      covariance: denseCovariance(random, sensor.size, 10 * scale),
    });
  }).at(-1);

test("on a linear system it is the Kalman filter", () => {
  const initial = startAt(Rn(2).from([1, 2]), { covariance: denseCovariance(seededRandom(2), 2, 10) });
  expectAgreement({ motion: cart(), initial }, driveAndMeasure(1, ruler, 1), 1e-10);
});

test("a group-affine motion moves it exactly as the invariant filter, however wrong the heading may be", () => {
  const initial = startAt(SE2.exp([1, 2, 3]), { sigma: [2, 1, 1] });
  const feed = (filter, random) => void Array.from({ length: 20 }, () => filter.predict(draw(random, 3), 0.5));
  expectAgreement({ motion: planarOdometryMotion(), initial }, feed, 1e-10);
});

test("with small errors it agrees with the extended filter, with or without Jacobians", () => {
  const scale = { value: 1, sigma: 0.01 };
  expectAgreement(
    { motion: unicycle(scale), initial: startAt(SE2.identity(), { sigma: 0.01 }) },
    driveAndMeasure(2, planarFix, 0.02),
    0.01,
  );
  const gnss = gnssSensor({ leverArm: { value: [0, 0, 0], sigma: 0.01 } });
  const options = {
    motion: imuMotion({ gravity: 0 }),
    sensors: [gnss],
    initial: startAt(SE23.identity(), { sigma: 0.01 }),
  };
  expectAgreement(options, driveAndMeasure(6, gnss, 0.05), 0.01);
});

test("it sees the mean of a square, which a Jacobian cannot", () => {
  const square = {
    name: "square",
    size: 1,
    reads: { line: 2 },
    residual: ({ line }, [z], out) => void (out[0] = line[0] ** 2 - z),
  };
  const filter = new UnscentedFilter({ motion: cart(), initial: startAt(Rn(2).from([3, 0]), { sigma: 2 }) });
  expectClose(filter.update(square, { value: [0], sigma: 1 }).innovation, [-(3 ** 2 + 2 ** 2)], 1e-12);
});

test("an exact start, and a measurement 10⁸ times surer than the state, keep the covariance positive", () => {
  const filter = new UnscentedFilter({ motion: cart(0), initial: startAt(Rn(2).identity(), { sigma: [1e4, 0] }) });
  filter.predict([0], 1);
  filter.update(ruler, { value: [5], sigma: 1e-4 });
  expectClose(filter.state.covariance("world-axes").flat(), [1e-8, 0, 0, 0], 1e-14);
});

test("the gate leaves it unchanged", () => {
  const filter = new UnscentedFilter({ motion: cart(), initial: startAt(Rn(2).identity(), { sigma: 1 }) });
  const before = JSON.stringify(filter.state);
  expect(filter.update(ruler, { value: [50], sigma: 1 }, { gate: 9 }).used).toBe(false);
  expect(JSON.stringify(filter.state)).toBe(before);
});
