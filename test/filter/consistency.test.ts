// What no sensor measures must keep its sigma. Each scene has a motion of the whole world that changes no measurement.
import { describe, expect, test } from "vitest";
import { InvariantEkf, SE2, SE23, SE3, SO3, Smoother, State, UnscentedFilter, seededRandom } from "lienav";
import { bodyVelocitySensor, directionSensor, gnssVelocitySensor, headingSensor, heightSensor } from "lienav";
import { gyroMotion, imuMotion, landmarkSensor, odometryMotion, planarOdometryMotion, rangeSensor } from "lienav";
import { Matrix, solve } from "ml-matrix";
import { draw } from "../support/numeric.js";

const FILTERS = [InvariantEkf, Smoother, UnscentedFilter];
const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
const minus = (a, b) => a.map((each, i) => each - b[i]);
const seenFrom = (pose, point) => pose.inverse().act(point);
/** As a user would write it: no Jacobians and no flags. */
const plain = (model) => ({ ...model, jacobians: undefined, blindToHeading: undefined });

const AXIS = [2 / 7, -3 / 7, 6 / 7];
const BEACON = [40, -25, 6];
const TWIST = [0.05, -0.1, 0.2, 1, 0.1, 0];
const moving = {
  attitude: { motion: gyroMotion({ gyroNoise: 1e-3 }), start: SO3.exp([0.3, 0.2, -1]), input: [0.1, -0.2, 0.15] },
  planar: { motion: planarOdometryMotion(), start: SE2.from({ position: [37, -30] }), input: [1, 0, 0.25] },
  spatial: {
    motion: odometryMotion(),
    start: SE3.from({ position: [36, -28, 4] }),
    input: [...TWIST.slice(3), ...TWIST.slice(0, 3)],
  },
  inertial: {
    motion: imuMotion(),
    start: SE23.from({ velocity: [2, 0, 0], position: [300, -200, 5] }),
    input: [0, 0, 0.2, 0, 0.4, 9.80665],
  },
};

/** `unseen` is that motion of the world as a right-invariant error, and `parts` what it does to the last parts. */
const SCENES = {
  "a tilted reference": {
    ...moving.attitude,
    sensors: [[plain(directionSensor({ reference: AXIS })), (x) => x.inverse().act(AXIS), 0.03]],
    unseen: AXIS,
  },
  "a landmark in space": {
    ...moving.spatial,
    sensors: [[plain(landmarkSensor()), (x) => seenFrom(x, BEACON), 0.1, BEACON]],
    unseen: [...AXIS, ...cross(BEACON, AXIS)],
  },
  "a beacon away from the origin": {
    ...moving.planar,
    sensors: [
      [rangeSensor({ dimension: 2 }), (x) => [Math.hypot(...minus(x.position, BEACON))], 0.1, BEACON.slice(0, 2)],
    ],
    unseen: [1, BEACON[1], -BEACON[0]],
  },
  "two beacons, about the line through them": {
    ...moving.spatial,
    sensors: [0, 7].map((along) => {
      const beacon = BEACON.map((each, i) => each + along * AXIS[i]);
      return [rangeSensor(), (x) => [Math.hypot(...minus(x.position, beacon))], 0.1, beacon];
    }),
    unseen: [...AXIS, ...cross(BEACON, AXIS)],
  },
  "body velocity with height": {
    ...moving.inertial,
    sensors: [
      [plain(bodyVelocitySensor()), (x) => x.rotation.inverse().act(x.velocity), 0.05],
      [plain(heightSensor()), (x) => [x.position[2]], 0.1],
    ],
    unseen: [0, 0, 1, 0, 0, 0, ...cross([300, -200, 0], [0, 0, 1])],
  },
  "a compass with an unknown bias": {
    ...moving.planar,
    sensors: [[headingSensor({ dimension: 2, bias: { value: 0, sigma: 0.3 } }), (x) => [x.rotation.angle], 0.05]],
    unseen: [1, -30, -37],
    parts: [-1],
  },
  "world velocity with height, along the ground": {
    ...moving.inertial,
    sensors: [
      [gnssVelocitySensor(), (x) => x.velocity, 0.05],
      [heightSensor(), (x) => [x.position[2]], 0.1],
    ],
    unseen: [0, 0, 0, 0, 0, 0, 60, 80, 0],
  },
};

/** The sigma that the state has along a right-invariant direction, if all else were known: (uᵀ·P⁻¹·u)^−½. */
function sigmaAlong(state, unseen, parts = []) {
  const between = new Array(state.tangentSize - unseen.length - parts.length).fill(0);
  const direction = Matrix.columnVector([...unseen, ...between, ...parts]);
  return 1 / Math.sqrt(direction.dot(solve(new Matrix(state.covariance("right-invariant")), direction)));
}

describe.each(FILTERS)("%o learns nothing of what is unseen", (Filter) => {
  test.each(Object.keys(SCENES))("%s", (name) => {
    const { motion, start, input, sensors, unseen, parts } = SCENES[name];
    const random = seededRandom(3);
    const size = start.group.tangentSize;
    const small = new State(start, { sigma: 0.05, error: "world-axes" }).covariance("right-invariant");
    const covariance = small.map((row, i) => row.map((each, j) => each + 0.4 ** 2 * unseen[i] * unseen[j]));
    const initial = new State(start.plus(draw(random, size, 0.05), "world-axes"), {
      covariance,
      error: "right-invariant",
    });
    const filter = new Filter({ motion, sensors: sensors.map(([sensor]) => sensor).slice(0, 1), initial });
    const truth = new InvariantEkf({ motion, initial: new State(start, { sigma: 0, error: "world-axes" }) });
    const prior = sigmaAlong(filter.state, unseen, parts);
    for (let step = 0; step < 150; step++) {
      for (const each of [filter, truth]) each.predict(input, 0.1);
      for (const [sensor, measure, sigma, landmark] of sensors) {
        const value = measure(truth.state.element).map((each) => each + sigma * random.normal());
        filter.update(sensor, { value, sigma, landmark });
      }
      if (step === 3) filter.mark?.();
    }
    const state = filter.smooth ? [...filter.smooth()][0].state : filter.state;
    expect(sigmaAlong(state, unseen, parts) / prior).toBeGreaterThan(0.97);
  });
});

test.each(FILTERS)("%o ends sure and right from any attitude, on two directions", (Filter) => {
  const random = seededRandom(5);
  const references = [AXIS, [0.6, 0.8, 0]];
  const sensors = references.map((reference) => directionSensor({ reference }));
  const errors = Array.from({ length: 20 }, (_, run) => {
    const axis = draw(random, 3);
    const truth = SO3.exp(axis.map((each) => ((1 + 0.1 * run) * each) / Math.hypot(...axis)));
    const initial = new State(SO3.identity(), { sigma: 2, error: "world-axes" });
    const filter = new Filter({ motion: gyroMotion({ gyroNoise: 1e-4, gyroBiasSigma: 1e-5 }), initial });
    for (let step = 0; step < 30; step++) {
      filter.predict([0, 0, 0], 0.1);
      references.forEach((reference, i) => {
        const value = truth
          .inverse()
          .act(reference)
          .map((each) => each + 0.02 * random.normal());
        filter.update(sensors[i], { value, sigma: 0.02 });
      });
    }
    const { state } = filter;
    expect(Math.max(...state.sigma("attitude"))).toBeLessThan(0.005);
    return truth.minus(state.element, "world-axes").map((error, i) => error / state.sigma("attitude")[i]);
  }).flat();
  // The 99.9 % bounds of χ²(60)/60.
  const nees = errors.reduce((sum, each) => sum + each ** 2, 0) / errors.length;
  expect(nees).toBeGreaterThan(0.5);
  expect(nees).toBeLessThan(1.72);
});

describe.each(FILTERS)("%o at rest", (Filter) => {
  test.each([0.12, 0.5])("does not turn about a tilted reference, from a sigma of %f rad", (sigma) => {
    const [random, axis] = [seededRandom(2), [0, 0.6, -0.8]];
    const covariance = axis.map((x, i) => axis.map((y, j) => sigma ** 2 * (x * y + (i === j ? 0.04 : 0))));
    const initial = new State(SO3.identity(), { covariance, error: "world-axes" });
    const filter = new Filter({ motion: gyroMotion({ gyroNoise: 1e-3, gyroBiasSigma: 1e-4 }), initial });
    const sensor = directionSensor({ reference: axis });
    for (let step = 0; step < 100; step++) {
      filter.predict([0, 0, 0], 0.04);
      filter.update(sensor, { value: axis.map((each) => each + 0.02 * random.normal()), sigma: 0.02 });
    }
    const turn = filter.state.element.log().reduce((sum, each, i) => sum + each * axis[i], 0);
    expect(Math.abs(turn)).toBeLessThan(0.02 * sigma);
  });
});
