import { describe, expect, test } from "vitest";
import { Batch, InvariantEkf, SE23, SO3, Smoother, State, UnscentedFilter, seededRandom } from "lienav";
import { gnssSensor, heightSensor, imuMotion } from "lienav";
import { draw } from "../support/numeric.js";

const [DT, STEPS, RUNS] = [0.05, 240, 12];
const [GYRO_NOISE, ACCEL_NOISE] = [5e-4, 5e-3];
const motion = imuMotion({ gyroNoise: GYRO_NOISE, accelNoise: ACCEL_NOISE, gyroBiasSigma: 0.005 });
const SIGMA = [0.03, 0.03, 0.1, 3, 3, 3, 10, 10, 10];

/** A slalom at 12 m/s from the first moment, by a body that keeps its attitude. */
const attitude = SO3.exp([0.1, -0.05, 2]);
const position = (t) => [12 * t + 2 * Math.sin(0.7 * t), 4 * Math.cos(0.9 * t), 0.3 * t];
const velocity = (t) => [12 + 1.4 * Math.cos(0.7 * t), -3.6 * Math.sin(0.9 * t), 0.3];
const force = (t) => attitude.inverse().act([-0.98 * Math.sin(0.7 * t), -3.24 * Math.cos(0.9 * t), 9.80665]);

/** The delay's error in its own sigmas, and that sigma. The start and the delay are drawn from their priors. */
function runWith(Estimator, seed, hasBarometer) {
  const random = seededRandom(seed);
  const noisy = (values, sigma) => values.map((each) => each + sigma * random.normal());
  const [delay] = draw(random, 1, 0.2);
  const [gnss, barometer] = [gnssSensor({ delay: { value: 0, sigma: 0.2 } }), heightSensor()];
  const start = SE23.from({ rotation: attitude, velocity: velocity(0), position: position(0) });
  const off = SIGMA.map((sigma) => sigma * random.normal());
  const initial = new State(start.plus(off, "world-axes"), { sigma: SIGMA, error: "world-axes" });
  const estimator = new Estimator({ motion, sensors: [gnss, barometer], initial });
  for (let step = 1; step <= STEPS; step++) {
    const time = step * DT;
    const [gyro, accel] = [GYRO_NOISE, ACCEL_NOISE].map((density) => density / Math.sqrt(DT));
    estimator.predict([...noisy([0, 0, 0], gyro), ...noisy(force(time - DT / 2), accel)], DT);
    if (step % 4 === 0) estimator.update(gnss, { value: noisy(position(time - delay), 0.3), sigma: 0.3, time });
    if (step % 4 === 2 && hasBarometer) estimator.update(barometer, { value: noisy([0.3 * time], 0.5), sigma: 0.5 });
    if (step === 8) estimator.mark?.();
  }
  const state = estimator.smooth ? [...estimator.smooth()][0].state : estimator.state;
  const [sigma] = state.sigma("gnss.delay");
  return { miss: (state.part("gnss.delay")[0] - delay) / sigma, sigma };
}

describe.each([InvariantEkf, Smoother, UnscentedFilter, Batch])("%o", (Estimator) => {
  test.each([false, true])("finds a delay under way, within its sigma (barometer: %s)", (hasBarometer) => {
    const ends = Array.from({ length: RUNS }, (_, run) => runWith(Estimator, run, hasBarometer));
    expect(Math.max(...ends.map(({ sigma }) => sigma))).toBeLessThan(0.1);
    // The 99.9 % point of χ²(12)/12.
    expect(ends.reduce((sum, { miss }) => sum + miss ** 2, 0) / RUNS).toBeLessThan(2.74);
  });
});
