import { InvariantEkf, SE23, State, gnssSensor, imuMotion, seededRandom } from "lienav";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { sensorMismatch, transitionMismatch } from "../support/models.js";
import { ERRORS, draw, expectClose, expectSameCovariance } from "../support/numeric.js";
import vectors from "../vectors/imu.json";

const exactly = (element) => new State(element, { sigma: 0, error: "world-axes" });
const biased = (random, parts = {}) =>
  new State(SE23.random(random, 3), {
    parts: { "motion.gyroBias": draw(random, 3, 0.1), "motion.accelBias": draw(random, 3), ...parts },
  });

function covarianceAfter(options, input, seconds, steps) {
  const filter = new InvariantEkf({ motion: imuMotion(options), initial: exactly(SE23.identity()) });
  for (let i = 0; i < steps; i++) filter.predict(input, seconds / steps);
  return new Matrix(filter.state.covariance("world-axes"));
}

test("the step is exact for constant input", () => {
  for (const { dt, gyro, accel, gravity, before, after } of vectors.cases) {
    const filter = new InvariantEkf({
      motion: imuMotion({ gravity: -gravity[2] }),
      initial: exactly(SE23.fromMatrix(before)),
    });
    filter.predict([...gyro, ...accel], dt);
    expectClose(filter.state.element.toMatrix(), after, 1e-12);
  }
});

describe.each(ERRORS)("Jacobians for the %s error match finite differences", (error) => {
  test.each([1e-3, 0.02, 1])("an IMU step of %f s", (dt) => {
    const random = seededRandom(1);
    for (let i = 0; i < 5; i++) {
      const input = [...draw(random, 3, 1.5), ...draw(random, 3, 6)];
      expect(transitionMismatch(imuMotion(), biased(random), input, dt, error)).toBeLessThan(1e-7);
    }
  });

  test("a fix with an estimated lever arm and delay, a little after the state", () => {
    const random = seededRandom(2);
    for (let i = 0; i < 5; i++) {
      const state = biased(random, { "gnss.leverArm": draw(random, 3), "gnss.delay": [0.1] });
      const timing = { offset: 0.15, followsDelay: true, input: Float64Array.from(draw(random, 6)) };
      expect(sensorMismatch(gnssSensor(), imuMotion(), state, draw(random, 3), error, random, timing)).toBeLessThan(
        1e-6,
      );
    }
  });
});

test("a second of motion gives the same covariance at 100 and at 1000 Hz", () => {
  const options = { gyroBiasWalk: 1e-3, accelBiasWalk: 1e-2, gyroBiasSigma: 1e-4, accelBiasSigma: 1e-3 };
  const [coarse, fine] = [100, 1000].map((steps) => covarianceAfter(options, [0.3, -0.5, 0.8, 1, 2, 9], 1, steps));
  expectSameCovariance(coarse, fine, 1e-4);
});

const WHITE_ONLY = {
  gyroNoise: 0.01,
  accelNoise: 0.1,
  gyroBiasSigma: 0,
  accelBiasSigma: 0,
  gyroBiasWalk: 0,
  accelBiasWalk: 0,
};

test("one step's noise is that of integrated white noise, and positive definite", () => {
  const dt = 0.01;
  const p = covarianceAfter(WHITE_ONLY, [0, 0, 0, 0, 0, 9.8], dt, 1).subMatrix(0, 8, 0, 8);
  const ratios = [
    p.get(2, 2) / (1e-4 * dt),
    p.get(5, 5) / (0.01 * dt),
    p.get(5, 8) / ((0.01 * dt ** 2) / 2),
    p.get(8, 8) / ((0.01 * dt ** 3) / 3),
  ];
  expectClose(ratios, [1, 1, 1, 1], 1e-12);
  expect(new CholeskyDecomposition(p).isPositiveDefinite()).toBe(true);
});

test("without rotation, one long step has the noise of many short ones", () => {
  const [one, many] = [1, 500].map((steps) =>
    covarianceAfter(WHITE_ONLY, [0, 0, 0, 3, -4, 9], 2, steps).subMatrix(0, 8, 0, 8),
  );
  expectSameCovariance(one, many, 1e-10);
});

test("a wrong option is refused by name", () => {
  expect(() => imuMotion({ accelNoise: -1 })).toThrow(/accelNoise/);
  expect(() => imuMotion({ gyroBias: [0, 0] })).toThrow(/gyroBias needs 3/);
  expect(() => gnssSensor({ leverArm: { value: [0, NaN, 0], sigma: 1 } })).toThrow(/gnss.leverArm/);
});
