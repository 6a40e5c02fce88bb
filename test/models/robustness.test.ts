import { InvariantEkf, SE23, SO3, SlidingWindow, State, seededRandom } from "lienav";
import { gnssSensor, gnssVelocitySensor, imuMotion, stillnessSensor, withSlowError } from "lienav";
import { describe, expect, test } from "vitest";
import { sensorMismatch, transitionMismatch } from "../support/models.js";
import { ERRORS, draw, expectClose } from "../support/numeric.js";

const AT_REST = [0, 0, 0, 0, 0, 9.80665];
const biased = (random, parts = {}) =>
  new State(SE23.random(random, 3), {
    parts: { "motion.gyroBias": draw(random, 3, 0.1), "motion.accelBias": draw(random, 3), ...parts },
  });
const known = (element, sigma) => new State(element, { sigma, error: "world-axes" });

describe.each(ERRORS)("Jacobians for the %s error match finite differences", (error) => {
  const random = seededRandom(1);

  test("stillness, on a planet that turns fast enough to show", () => {
    const sensor = stillnessSensor({ earthRate: [0, 0.3, 0.4] });
    expect(sensorMismatch(sensor, imuMotion(), biased(random), draw(random, 3), error, random)).toBeLessThan(1e-6);
  });

  test("a fix with a slow error", () => {
    const sensor = withSlowError(gnssSensor({ leverArm: [1, 2, 3] }), { sigma: 2, timeConstant: 5 });
    const state = biased(random, { "gnss.slowError": draw(random, 3) });
    expect(sensorMismatch(sensor, imuMotion(), state, draw(random, 3), error, random)).toBeLessThan(1e-6);
  });

  test("a step on the turning Earth, to a tenth of what the Earth adds", () => {
    const [dt, earthRate] = [0.01, 7.29e-5];
    const input = [...draw(random, 3), ...draw(random, 3)];
    const mismatch = transitionMismatch(imuMotion({ earthOrigin: [45, 7, 0] }), biased(random), input, dt, error);
    expect(mismatch).toBeLessThan(0.1 * earthRate * dt);
  });
});

test.each([InvariantEkf, SlidingWindow])("a slow error fades as exp(−t/τ), back to its sigma (%#)", (Estimator) => {
  const sensor = withSlowError(gnssSensor(), { sigma: 2, timeConstant: 10 });
  const estimator = new Estimator({ motion: imuMotion(), sensors: [sensor], initial: known(SE23.identity(), 1e-3) });
  estimator.update(sensor, { value: [3, 0, -1], sigma: 1e-3 });
  for (let i = 0; i < 50; i++) estimator.predict(AT_REST, 0.1);
  const kept = Math.exp(-0.5);
  expectClose(estimator.state.part("gnss.slowError"), [3 * kept, 0, -kept], 1e-4);
  expect(estimator.state.covariance("world-axes").at(-1).at(-1)).toBeCloseTo(4 * (1 - kept ** 2), 3);
});

test("spinning on the spot with a 2.3 m lever arm, the body stays put", () => {
  const [leverArm, rate, dt] = [[2.3, 0, 0], 1, 0.02];
  const [position, velocity] = [gnssSensor({ leverArm }), gnssVelocitySensor({ leverArm })];
  const filter = new InvariantEkf({ motion: imuMotion(), initial: known(SE23.identity(), 0.1) });
  for (let step = 1; step <= 300; step++) {
    filter.predict(AT_REST.with(2, rate), dt);
    const turned = SO3.fromEuler({ yaw: rate * step * dt });
    filter.update(position, { value: turned.act(leverArm), sigma: 0.01 });
    filter.update(velocity, { value: turned.act([0, 2.3 * rate, 0]), sigma: 0.01 });
  }
  expectClose([...filter.state.element.position, ...filter.state.element.velocity], [0, 0, 0, 0, 0, 0], 1e-6);
});
