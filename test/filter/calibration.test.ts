import { describe, expect, test } from "vitest";
import { Batch, InvariantEkf, SE2, SE23, SlidingWindow, Smoother, State, UnscentedFilter, seededRandom } from "lienav";
import { bodyVelocitySensor, differentialDriveMotion, gnssSensor, gnssVelocitySensor, imuMotion } from "lienav";
import { heightSensor, planarOdometryMotion, poseSensor } from "lienav";
import { draw, expectClose, expectSameCovariance } from "../support/numeric.js";

const ESTIMATORS = [InvariantEkf, UnscentedFilter, Smoother, SlidingWindow, Batch];
const REST = [0, 0, 0, 0, 0, 9.80665];
const startAt = (element, sigma) => new State(element, { sigma, error: "world-axes" });
const finalState = (estimator) => (
  estimator.mark?.(),
  estimator.smooth ? [...estimator.smooth()].at(-1).state : estimator.state
);
const sigmaOf = (state, name, at = state.tangentOffset(name)) => Math.sqrt(state.covariance("world-axes")[at][at]);

describe.each(ESTIMATORS)("%o", (Estimator) => {
  test("keeps a radius positive when the data says that the wheels turn backwards", () => {
    const radius = { value: 0.1, sigma: 0.1 };
    const motion = differentialDriveMotion({ leftRadius: radius, rightRadius: radius, track: 0.5 });
    const estimator = new Estimator({ motion, initial: startAt(SE2.identity(), 0.01) });
    const pose = poseSensor({ dimension: 2 });
    for (let step = 1; step <= 10; step++) {
      estimator.predict([1, 1], 1);
      estimator.update(pose, { value: [0, -0.1 * step, 0], sigma: 0.01 });
    }
    const [found] = finalState(estimator).part("motion.leftRadius");
    expect(found).toBeGreaterThan(0);
    expect(found).toBeLessThan(0.05);
  });

  test("follows a walking bias with the variance of the scalar Riccati equation", () => {
    const [walk, sigma] = [0.1, 0.5];
    const barometer = heightSensor({ bias: { value: 0, sigma: 1, walk } });
    const motion = imuMotion({
      gyroNoise: 1e-7,
      accelNoise: 1e-7,
      gyroBiasSigma: 1e-7,
      accelBiasSigma: 1e-7,
      gyroBiasWalk: 0,
      accelBiasWalk: 0,
    });
    const estimator = new Estimator({ motion, sensors: [barometer], initial: startAt(SE23.identity(), 1e-6) });
    let [mean, variance] = [0, 1];
    for (const value of draw(seededRandom(2), 20)) {
      estimator.predict(REST, 1);
      estimator.update(barometer, { value: [value], sigma });
      const gain = (variance += walk ** 2) / (variance + sigma ** 2);
      [mean, variance] = [mean + gain * (value - mean), variance * (1 - gain)];
    }
    const state = finalState(estimator);
    expectClose([...state.part("height.bias"), sigmaOf(state, "height.bias")], [mean, Math.sqrt(variance)], 1e-5);
  });

  test("learns nothing of a delay at rest", () => {
    const random = seededRandom(4);
    const gnss = gnssSensor({ delay: { value: 0, sigma: 0.3 } });
    const estimator = new Estimator({
      motion: imuMotion(),
      sensors: [gnss],
      initial: startAt(SE23.identity(), [0.05, 0.05, 0.05, 1, 1, 1, 1, 1, 1]),
    });
    for (let step = 1; step <= 300; step++) {
      estimator.predict(
        REST.map((x, i) => x + (i < 3 ? 1e-3 : 2e-2) * Math.sqrt(10) * random.normal()),
        0.1,
      );
      if (step % 2 === 0) estimator.update(gnss, { value: draw(random, 3, 0.3), sigma: 0.3, time: estimator.time });
    }
    const state = finalState(estimator);
    expect(sigmaOf(state, "gnss.delay")).toBeGreaterThan(0.27);
    expect(Math.abs(state.part("gnss.delay")[0])).toBeLessThan(0.15);
  });
});

test("fixes that wander at rest, far beyond their sigma, do not drag a delay away", () => {
  const gnss = gnssSensor({ delay: { value: 0, sigma: 0.3 } });
  const filter = new InvariantEkf({
    motion: imuMotion(),
    sensors: [gnss],
    initial: startAt(SE23.identity(), [0.05, 0.05, 0.05, 1, 1, 1, 1, 1, 1]),
  });
  for (let t = 0.2; t < 120; t += 0.2) {
    filter.predict(REST, 0.2);
    filter.update(gnss, { value: [3, 4, 5].map((period) => 5 * Math.sin(t / period)), sigma: 0.5, time: filter.time });
  }
  expect(Math.abs(filter.state.part("gnss.delay")[0])).toBeLessThan(0.3);
});

test("with a delay, the smoother agrees with the batch estimator at the start", () => {
  const [motion, random] = [planarOdometryMotion({ velocityScale: { value: 1, sigma: 0.02 } }), seededRandom(6)];
  const gnss = gnssSensor({ dimension: 2, delay: { value: 0, sigma: 0.05 } });
  const both = [Smoother, Batch].map(
    (Estimator) => new Estimator({ motion, sensors: [gnss], initial: startAt(SE2.identity(), 0.05) }),
  );
  let pose = SE2.identity();
  for (let step = 0; step < 100; step++) {
    const [speed, turn] = [2 + Math.sin(step / 5), 0.3];
    pose = pose.compose(SE2.exp([turn * 0.1, speed * 0.1, 0]));
    const value = pose.position.map((x) => x + 0.02 * random.normal());
    for (const estimator of both) {
      estimator.predict([speed, 0, turn], 0.1);
      estimator.update(gnss, { value, sigma: 0.02, time: estimator.time + 0.03 });
      if (step === 0) estimator.mark();
    }
  }
  const [smoothed, solved] = both.map((estimator) => [...estimator.smooth()][0].state);
  const sigmas = solved.covariance("world-axes").map((row, i) => Math.sqrt(row[i]));
  expectClose(
    smoothed.minus(solved, "world-axes").map((error, i) => error / sigmas[i]),
    [0, 0, 0, 0, 0],
    0.15,
  );
  expectSameCovariance(smoothed.covariance("world-axes"), solved.covariance("world-axes"), 0.1);
});

test("spinning on the spot with a long lever arm, the body stays put", () => {
  const [leverArm, rate] = [[2.3, 0, 0], 1];
  const [gnss, velocity, dvl] = [gnssSensor, gnssVelocitySensor, bodyVelocitySensor].map((make) => make({ leverArm }));
  const filter = new InvariantEkf({ motion: imuMotion(), initial: startAt(SE23.identity(), 0.1) });
  for (let t = 0.1; t < 10; t += 0.1) {
    filter.predict(REST.with(2, rate), 0.1);
    filter.update(gnss, { value: [2.3 * Math.cos(t), 2.3 * Math.sin(t), 0], sigma: 0.02 });
    filter.update(velocity, { value: [-2.3 * Math.sin(t), 2.3 * Math.cos(t), 0], sigma: 0.02 });
    filter.update(dvl, { value: [0, 2.3, 0], sigma: 0.02 });
  }
  expectClose([...filter.state.element.position, ...filter.state.element.velocity], [0, 0, 0, 0, 0, 0], 1e-6);
});

test("a sensor's parameter cannot be estimated unless the estimator was told of it", () => {
  const filter = new InvariantEkf({ motion: imuMotion(), initial: startAt(SE23.identity(), 1) });
  const barometer = heightSensor({ bias: { value: 0, sigma: 1 } });
  expect(() => filter.update(barometer, { value: [0], sigma: 1 })).toThrow(/height.bias is to be estimated/);
});
