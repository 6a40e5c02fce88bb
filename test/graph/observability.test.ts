// A window must learn nothing of a turn of the world that no sensor sees, and its sigmas must be true.
import {
  SE2,
  SE23,
  SO3,
  SlidingWindow,
  State,
  bodyVelocitySensor,
  directionSensor,
  gyroMotion,
  heightSensor,
  imuMotion,
  landmarkSensor,
  planarOdometryMotion,
  rangeSensor,
  seededRandom,
} from "lienav";
import { describe, expect, test } from "vitest";
import { simulateImu } from "../../src/models/simulated/inertial.js";
import { flight, kinematicsAt } from "../../src/models/simulated/paths.js";
import { draw, mean } from "../support/numeric.js";
import { MEMS } from "../support/scenario.js";

const PRIOR = 0.5;
const path = flight();
const poseAt = (t) =>
  SE23.from({ rotation: path.worldFromBody(t), position: path.position(t), velocity: kinematicsAt(path, t).velocity });
const noisy = (random, values, sigma) => ({ value: values.map((x) => x + sigma * random.normal()), sigma });

/** The sigma of the turn about `axis`, over the prior's. */
function shareLeft({ state }, axis = [0, 0, 1]) {
  const p = state.covariance("world-axes");
  return Math.sqrt(axis.reduce((sum, a, i) => sum + a * axis.reduce((s, b, j) => s + b * p[i][j], 0), 0)) / PRIOR;
}

/** An IMU at 50 Hz, and `measure` at 5 Hz. The start is off by a turn about the vertical through the origin. */
function fly(options, seconds, measure, seed = 1) {
  const random = seededRandom(seed);
  const columns = Object.values(simulateImu(path, { ...MEMS, duration: seconds, rate: 50 }, random).imu.columns);
  const sigma = [0.03, 0.03, PRIOR, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3];
  const off = sigma.map((each, i) => each * (i === 2 ? 1 : random.normal()));
  const initial = new State(poseAt(0).plus(off, "right-invariant"), { sigma, error: "right-invariant" });
  const window = new SlidingWindow({ motion: imuMotion(MEMS), initial, size: 4, ...options });
  for (let row = 1; row <= 50 * seconds; row++) {
    const input = columns.map((column) => (column[row - 1] + column[row]) / 2);
    window.predict(input, 0.02);
    if (row % 10 === 0) measure(window, poseAt(row / 50), random);
  }
  return window;
}

const [camera, doppler, barometer, radio] = [landmarkSensor(), bodyVelocitySensor(), heightSensor(), rangeSensor()];
const POINT = [0, 0, 6];
const SCENES = {
  "a known landmark in space"(window, truth, random) {
    window.update(camera, { ...noisy(random, truth.inverse().act(POINT), 0.1), landmark: POINT });
  },
  "a range beacon in space"(window, truth, random) {
    window.update(radio, { ...noisy(random, [Math.hypot(...truth.inverse().act(POINT))], 0.1), landmark: POINT });
  },
  "body velocity with height"(window, truth, random) {
    window.update(doppler, noisy(random, truth.rotation.inverse().act(truth.velocity), 0.05));
    window.update(barometer, noisy(random, [truth.position[2]], 0.3));
  },
  "landmarks that it maps"(window, truth, random) {
    const points = [0, 1, 2].map((k) => draw(seededRandom(k), 3, 6));
    const seen = points.map((point, landmark) => ({ ...noisy(random, truth.inverse().act(point), 0.1), landmark }));
    window.update(camera, seen);
  },
};

describe.each(Object.entries(SCENES))("the heading's sigma in a window with %s", (_, measure) => {
  const left = (options) => shareLeft(fly(options, 10, measure));

  test("stays with first-estimate Jacobians, under which both errors give the same bits", () => {
    const [a, b] = ["left-invariant", "right-invariant"].map((error) => left({ error }));
    expect(a).toBeGreaterThan(0.999);
    expect(a).toBe(b);
  });

  test("without them stays in the right-invariant error, and falls in the left-invariant one", () => {
    expect(left({ firstEstimateJacobians: false, error: "right-invariant" })).toBeGreaterThan(0.999);
    expect(left({ firstEstimateJacobians: false, error: "left-invariant" })).toBeLessThan(0.9);
  });
});

test("a planar right-invariant window that maps needs no first estimates", () => {
  const [random, sensor] = [seededRandom(1), landmarkSensor({ dimension: 2 })];
  const initial = new State(SE2.identity(), { sigma: [PRIOR, 0.1, 0.1], error: "right-invariant" });
  const motion = planarOdometryMotion({ velocityNoise: 0.02, rateNoise: 0.005 });
  const window = new SlidingWindow({ motion, initial, size: 2, firstEstimateJacobians: false });
  for (let k = 1; k < 60; k++) {
    window.predict([1, 0, 0], 0.2);
    window.update(sensor, { ...noisy(random, [5 - 0.2 * k, 3], 0.3), landmark: 1 });
  }
  expect(window.state.sigma("attitude")[0] / PRIOR).toBeGreaterThan(0.999);
});

test("the turn about a tilted reference keeps its sigma", () => {
  const [random, axis] = [seededRandom(1), [0.6, 0, -0.8]];
  const [sensor, truth] = [directionSensor({ reference: axis }), SO3.exp([0.4, 0.2, -0.45])];
  const initial = new State(SO3.identity(), { sigma: PRIOR, error: "world-axes" });
  const window = new SlidingWindow({ motion: gyroMotion({ gyroNoise: 1e-3, gyroBiasSigma: 1e-4 }), initial });
  for (let k = 0; k < 200; k++) {
    window.predict(draw(random, 3, 5e-3), 0.04);
    window.update(sensor, noisy(random, truth.inverse().act(axis), 0.02));
  }
  expect(shareLeft(window, axis)).toBeCloseTo(1, 1);
});

test("constant parameters that start 1 m off end with true sigmas", () => {
  const anchors = [
    [8, 7, 0],
    [-7, 8, 4],
    [-8, -7, 1],
    [7, -8, 5],
  ];
  const rangeTo = (a, p) => Math.hypot(...a.map((x, i) => x - p[i]));
  const errors = [1, 2, 3, 4, 5, 6].flatMap((seed) => {
    const start = seededRandom(100 + seed);
    const sensors = anchors.map((anchor, i) => ({
      name: `radio${i}`,
      size: 1,
      reads: { position: 3 },
      parameters: { anchor: noisy(start, anchor, 1) },
      residual: ({ position, anchor }, [range], out) => void (out[0] = rangeTo(anchor, position) - range),
    }));
    const initial = new State(poseAt(0), { sigma: 0.01, error: "world-axes" });
    const measure = (window, { position }, random) =>
      sensors.forEach((sensor, i) => window.update(sensor, noisy(random, [rangeTo(anchors[i], position)], 0.02)));
    const { state } = fly({ sensors, initial }, 20, measure, seed);
    return anchors.flatMap((anchor, i) => {
      const [value, sigma] = [state.part(`radio${i}.anchor`), state.sigma(`radio${i}.anchor`)];
      return anchor.map((x, j) => [x - value[j], sigma[j]]);
    });
  });
  const nees = mean(errors.map(([miss, sigma]) => (miss / sigma) ** 2));
  expect(nees).toBeGreaterThan(0.3);
  expect(nees).toBeLessThan(2);
  expect(Math.sqrt(mean(errors.map(([miss]) => miss ** 2)))).toBeLessThan(0.5);
});
