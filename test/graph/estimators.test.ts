import {
  Batch,
  InvariantEkf,
  Rn,
  SE23,
  SlidingWindow,
  Smoother,
  State,
  gnssSensor,
  imuMotion,
  landmarkSensor,
  relativePoseSensor,
  seededRandom,
} from "lienav";
import { describe, expect, test } from "vitest";
import { simulateImu } from "../../src/models/simulated/inertial.js";
import { flight, kinematicsAt } from "../../src/models/simulated/paths.js";
import { cart, ruler } from "../support/models.js";
import { draw, expectClose, expectSameCovariance, mean, rms } from "../support/numeric.js";
import { MEMS } from "../support/scenario.js";

function expectSameState(actual, expected, tolerance) {
  const p = expected.covariance("world-axes");
  expectClose(
    actual.minus(expected, "world-axes").map((error, i) => error / Math.sqrt(p[i][i])),
    p.map(() => 0),
    tolerance,
  );
  expectSameCovariance(actual.covariance("world-axes"), p, tolerance);
}

describe("on a linear model", () => {
  const options = {
    motion: cart(),
    initial: new State(Rn(2).exp([1, 0]), { sigma: 2, error: "world-axes" }),
  };

  /** Fixes at first, then an outage with a jump in it, then fixes again. */
  function feed(estimators, afterStep) {
    const random = seededRandom(1);
    for (let k = 0; k < 300; k++) {
      const [input, dt, value] = [[random.normal()], 0.01 + 0.1 * random.uniform(), [3 * random.normal()]];
      for (const estimator of estimators) {
        estimator.predict(input, dt, k === 150 ? { jumpSigma: { line: [1, 0.2] }, inputSigma: [4] } : undefined);
        if (k % 4 === 3 && (k < 100 || k > 200)) estimator.update(ruler, { value, sigma: 0.5 });
      }
      afterStep();
    }
  }

  test.each([{ size: 2 }, { size: 7 }, { seconds: 1 }])(
    "a window of %j is the Kalman filter at every step",
    (limit) => {
      const [window, filter] = [new SlidingWindow({ ...options, ...limit }), new InvariantEkf(options)];
      feed([window, filter], () => expectSameState(window.state, filter.state, 1e-6));
      const times = window.states.map(({ time }) => time);
      if (limit.size) expect(times.length).toBe(limit.size);
      else expect(times.at(-1) - times[0]).toBeCloseTo(0.8, 0.4);
    },
  );

  test("the batch is the smoother at every step, between its states too", () => {
    const estimators = [new Batch(options), new Smoother(options)];
    feed(estimators, () => estimators.forEach((estimator) => estimator.mark()));
    const [batch, smoother] = estimators.map((estimator) => [...estimator.smooth()]);
    expect(batch.map(({ time }) => time)).toEqual(smoother.map(({ time }) => time));
    batch.forEach(({ state }, k) => expectSameState(state, smoother[k].state, 1e-6));
  });

  test("late measurements give the in-order result while they are in the window, and are skipped after", () => {
    const [window, filter] = [new SlidingWindow({ ...options, seconds: 3 }), new InvariantEkf(options)];
    const fix = (k) => ({ value: [Math.sin(k)], sigma: 0.5, time: 0.1 * k + 0.03 });
    for (let k = 0; k < 80; k++) {
      filter.predict([1], 0.03);
      if (k % 5 === 0 && k < 60) filter.update(ruler, fix(k));
      filter.predict([1], 0.07);
      window.predict([1], 0.1);
      if (k % 5 === 0 && k >= 20) expect(window.update(ruler, fix(k - 20)).used).toBe(true);
    }
    expectSameState(window.state, filter.state, 1e-6);
    const before = window.states;
    expect(window.update(ruler, fix(10))).toMatchObject({ used: false, tooOld: true });
    expect(window.states.length).toBe(before.length);
    window.states.forEach(({ state }, k) => expectSameState(state, before[k].state, 1e-12));
  });
});

describe("on a flight", () => {
  const path = flight();
  const poseAt = (t) =>
    SE23.from({
      rotation: path.worldFromBody(t),
      position: path.position(t),
      velocity: kinematicsAt(path, t).velocity,
    });

  /** Feeds IMU samples at 50 Hz, and calls `measure` five times a second. */
  function fly(Estimator, options, seed, duration, measure) {
    const random = seededRandom(seed);
    const { imu } = simulateImu(path, { ...MEMS, duration, rate: 50 }, random);
    const sigma = [0.01, 0.01, 0.01, 0.05, 0.05, 0.05, 0.1, 0.1, 0.1];
    const start = poseAt(0).plus(
      sigma.map((s) => s * random.normal()),
      "world-axes",
    );
    const estimator = new Estimator({
      motion: imuMotion(MEMS),
      initial: new State(start, { sigma, error: "world-axes" }),
      ...options,
    });
    const columns = Object.values(imu.columns);
    for (let row = 1; row < imu.time.length; row++) {
      estimator.predict(
        columns.map((column) => (column[row - 1] + column[row]) / 2),
        0.02,
      );
      if (row % 10 === 0) measure(estimator, imu.time[row], random);
      estimator.mark?.();
    }
    return estimator;
  }

  test("all four estimators agree on the state and on a lever arm and a delay", () => {
    const gnss = gnssSensor({ leverArm: { value: [0, 0, 0], sigma: 0.5 }, delay: { value: 0, sigma: 0.01 } });
    const measure = (estimator, t, random) => {
      const value = poseAt(t)
        .act([0.3, -0.2, 0.4])
        .map((x) => x + 0.05 * random.normal());
      estimator.update(gnss, { value, sigma: 0.05, time: t + 0.005 });
    };
    const [filter, window, smoother, batch] = [InvariantEkf, SlidingWindow, Smoother, Batch].map((Estimator) =>
      fly(Estimator, { sensors: [gnss] }, 1, 20, measure),
    );
    expectSameState(window.state, filter.state, 0.4);
    const [smoothed, solved] = [smoother, batch].map((each) => [...each.smooth()]);
    for (const k of [0, 123, 555, 999]) expectSameState(solved[k].state, smoothed[k].state, 0.4);
  });

  describe("with relative poses and landmarks but no fixes", () => {
    const [odometry, camera] = [
      relativePoseSensor({ leverArm: [0.2, 0, 0] }),
      landmarkSensor({ mounting: [0.3, 0, 1] }),
    ];
    const points = Array.from({ length: 12 }, (_, i) => draw(seededRandom(i), 3, 6));
    const sensorPose = (t, arm, turn) =>
      poseAt(t)
        .compose(SE23.exp([0, 0, 0, 0, 0, 0, ...arm]))
        .compose(SE23.exp([...turn, 0, 0, 0, 0, 0, 0]));

    function run(Estimator, seed, limits = {}) {
      const nis = { odometry: [], camera: [] };
      const noisy = (values, sigma, random) => values.map((x) => x + sigma * random.normal());
      const estimator = fly(Estimator, { sensors: [odometry, camera], ...limits }, seed, 8, (each, t, random) => {
        const [a, b] = [t - 0.2, t].map((time) => sensorPose(time, [0.2, 0, 0], [0, 0, 0]));
        const turn = a.rotation
          .between(b.rotation)
          .plus(draw(random, 3, 0.002), "left-invariant")
          .toQuaternionWxyz();
        const value = [...turn, ...noisy(a.inverse().act(b.position), 0.01, random)];
        const results = [
          ["odometry", each.update(odometry, { value, sigma: [0.002, 0.002, 0.002, 0.01, 0.01, 0.01] })],
        ];
        for (const landmark of [0, 1].map((i) => i + Math.floor(t))) {
          const seen = sensorPose(t, [0, 0, 0], [0.3, 0, 1]).inverse().act(points[landmark]);
          results.push(["camera", each.update(camera, { value: noisy(seen, 0.05, random), sigma: 0.05, landmark })]);
        }
        for (const [name, result] of results) if (result.innovation.length) nis[name].push(result.nis);
      });
      return { estimator, nis };
    }

    const inSigmas = (error, covariance) => error.map((value, i) => value / Math.sqrt(covariance[i][i]));

    test("the window is consistent, and keeps only the landmarks in sight", () => {
      const runs = Array.from({ length: 12 }, (_, seed) => run(SlidingWindow, seed, { size: 4 }));
      expect(mean(runs.flatMap(({ nis }) => nis.odometry))).toBeCloseTo(6, 0);
      expect(mean(runs.flatMap(({ nis }) => nis.camera))).toBeCloseTo(3, 0.3);
      const errors = runs.flatMap(({ estimator: { state } }) =>
        inSigmas(poseAt(8).minus(state.element, "world-axes"), state.covariance("world-axes")),
      );
      expect(rms(errors)).toBeCloseTo(1, 0.3);
      expect([...runs[0].estimator.landmarks.keys()]).toEqual(["7", "8", "9"]);
      // Nothing measures where the start was, so its 0.1 m must remain.
      expect(runs[0].estimator.state.covariance("world-axes")[8][8]).toBeGreaterThan(0.01);
    });

    test("the batch maps them all, and its χ² matches its degrees of freedom", () => {
      const { estimator } = run(Batch, 1);
      const { finalCost, size, converged } = estimator.solve();
      expect(converged).toBe(true);
      expect((2 * finalCost) / (size.residuals - size.unknowns)).toBeCloseTo(1, 0.4);
      const errors = [...estimator.landmarks].flatMap(([i, { position, covariance }]) =>
        inSigmas(
          position.map((x, k) => x - points[i][k]),
          covariance,
        ),
      );
      expect(errors.length).toBe(30);
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(3.5);
    });
  });
});

test("a jump frees a delay in the window, although it does not walk", () => {
  const gnss = gnssSensor({ delay: { value: 0, sigma: 0.01 } });
  const initial = new State(SE23.identity(), { sigma: 0.1, error: "world-axes" });
  const window = new SlidingWindow({ motion: imuMotion(), sensors: [gnss], initial });
  window.predict([0, 0, 0, 0, 0, 9.80665], 0.1, { jumpSigma: { "gnss.delay": 0.3 } });
  window.update(gnss, { value: [0, 0, 0], sigma: 0.1 });
  expect(window.state.covariance("world-axes")[15][15]).toBeCloseTo(0.3 ** 2 + 0.01 ** 2, 9);
});
