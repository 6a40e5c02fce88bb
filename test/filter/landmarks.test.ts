import { describe, expect, test } from "vitest";
import { Matrix, solve } from "ml-matrix";
import {
  Batch,
  InvariantEkf,
  Rn,
  SE2,
  SE23,
  SO2,
  SlidingWindow,
  Smoother,
  State,
  UnscentedFilter,
  bundle,
  seededRandom,
} from "lienav";
import { SE3, SEK3, imuMotion, landmarkSensor, odometryMotion } from "lienav";
import { planarOdometryMotion, rangeBearingSensor, rangeSensor } from "lienav";
import { draw, expectClose, expectSameCovariance, mean } from "../support/numeric.js";

const [TURN_NOISE, TRAVEL_NOISE, SIGMA] = [0.01, 0.02, 0.05];
const motion = planarOdometryMotion({ rateNoise: TURN_NOISE, velocityNoise: TRAVEL_NOISE });
const sensor = landmarkSensor({ dimension: 2 });
const TREES = Array.from({ length: 8 }, (_, i) => [7 * Math.sin(0.8 * i), 5 - 7 * Math.cos(0.8 * i)]);
const startAt = (element, sigma) => new State(element, { sigma, error: "world-axes" });

/** Goes round a circle among the trees, and returns the true pose at the end. */
function explore(estimators, { seed = 1, steps = 70, noise = 1, identify = true } = {}) {
  const random = seededRandom(seed);
  let pose = SE2.identity();
  for (let step = 0; step < steps; step++) {
    const slip = [TURN_NOISE, TRAVEL_NOISE, TRAVEL_NOISE].map((sigma) => noise * sigma * random.normal());
    pose = pose.compose(SE2.exp([0.2 + slip[0], 1 + slip[1], slip[2]]));
    for (const estimator of estimators) estimator.predict([1, 0, 0.2], 1);
    TREES.forEach((tree, landmark) => {
      const value = pose
        .inverse()
        .act(tree)
        .map((x) => x + noise * SIGMA * random.normal());
      if (Math.hypot(...value) > 5) return;
      for (const estimator of estimators)
        estimator.update(sensor, { value, sigma: SIGMA, ...(identify && { landmark }) });
    });
  }
  return pose;
}

test("a new landmark is a column, with the covariance of p + R·z", () => {
  const filter = new InvariantEkf({ motion, initial: startAt(SE2.exp([0, 1, 2]), [0.1, 0.2, 0.3]) });
  expect(filter.update(sensor, { value: [4, 0], sigma: 0.5, landmark: "oak" }).landmark).toBe("oak");
  expect(filter.state.group.name).toBe("SEK2(2)");
  expectClose(filter.landmarks.get("oak").position, [5, 2], 1e-12);
  // prettier-ignore
  expectClose(filter.state.covariance("world-axes"), [
    [0.01, 0, 0, 0, 0.04],
    [0, 0.04, 0, 0.04, 0],
    [0, 0, 0.09, 0, 0.09],
    [0, 0.04, 0, 0.04 + 0.25, 0],
    [0.04, 0, 0.09, 0, 0.09 + 0.16 + 0.25],
  ], 1e-12);
});

describe.each([
  ["the filter", InvariantEkf, SE2],
  ["the unscented filter", UnscentedFilter, SE2],
  ["the decoupled filter", InvariantEkf, bundle([SO2, Rn(2)])],
])("%s", (_, Filter, group) => {
  test("ends with the batch estimator's map when the noise is small", () => {
    const filter = new Filter({ motion, initial: startAt(group.identity(), 1e-3) });
    const batch = new Batch({ motion, sensors: [sensor], initial: startAt(SE2.identity(), 1e-3) });
    explore([filter, batch], { noise: 0.01, steps: 40 });
    expect(filter.landmarks.size).toBe(TREES.length);
    for (const [tree, { position, covariance }] of batch.landmarks) {
      expectClose(filter.landmarks.get(tree).position, position, 2e-3);
      expectSameCovariance(filter.landmarks.get(tree).covariance, covariance, 0.01);
    }
  });
});

test("mapping never teaches the filter its heading, though it teaches the decoupled one", () => {
  const filters = [SE2, bundle([SO2, Rn(2)])].map(
    (group) => new InvariantEkf({ motion, initial: startAt(group.identity(), 0.3) }),
  );
  explore(filters);
  const [invariant, decoupled] = filters.map(({ state }) => Math.sqrt(state.covariance("world-axes")[0][0]));
  expect(invariant).toBeGreaterThan(0.3);
  expect(decoupled).toBeLessThan(0.2);
});

test("the pose and the map have the errors that their covariance says", () => {
  const nees = Array.from({ length: 30 }, (_, seed) => {
    const filter = new InvariantEkf({ motion, initial: startAt(SE2.identity(), 1e-4) });
    const pose = explore([filter], { seed, steps: 40 });
    const { element, group } = filter.state;
    const truth = group.fromColumns(pose.rotation, [
      pose.position,
      ...[...filter.landmarks.keys()].map((i) => TREES[i]),
    ]);
    const error = Matrix.columnVector(truth.minus(element, "right-invariant"));
    return error.dot(solve(new Matrix(filter.state.covariance("right-invariant")), error)) / group.tangentSize;
  });
  expect(Math.abs(mean(nees) - 1)).toBeLessThan(0.18);
});

test("without identities, the nearest neighbour gives the same map", () => {
  const [named, unnamed] = [true, false].map((identify) => {
    const filter = new InvariantEkf({ motion, initial: startAt(SE2.identity(), 0.01) });
    explore([filter], { identify });
    return [...filter.landmarks.values()].map(({ position }) => position);
  });
  expectClose(unnamed, named, 1e-9);
});

test("dropping a landmark leaves the rest as it was, and it can be started again", () => {
  const filter = new InvariantEkf({ motion, initial: startAt(SE2.identity(), 0.01) });
  explore([filter], { steps: 20 });
  const [before, [first, ...others]] = [filter.state, filter.landmarks];
  filter.dropLandmark(first[0]);
  expect([...filter.landmarks]).toEqual(others);
  expectClose(filter.state.covariance("world-axes"), before.withoutColumn(1).covariance("world-axes"), 0);
  expect(() => filter.dropLandmark(first[0])).toThrow(/no landmark/);
  expect(filter.update(sensor, { value: [1, 1], sigma: 1, landmark: first[0] }).innovation).toEqual([]);
});

test("an inertial filter maps by range and bearing, ahead of its biases in the state", () => {
  const [random, tree] = [seededRandom(3), [4, 3, 2]];
  const lidar = rangeBearingSensor();
  const filter = new InvariantEkf({ motion: imuMotion(), initial: startAt(SE23.from({ velocity: [1, 0, 0] }), 1e-3) });
  for (let t = 0.1; t < 6; t += 0.1) {
    filter.predict([0, 0, 0, 0, 0, 9.80665], 0.1);
    const [x, y, z] = tree.with(0, tree[0] - t);
    const exact = [Math.hypot(x, y, z), Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))];
    filter.update(lidar, { value: draw(random, 3, 1e-3).map((e, i) => e + exact[i]), sigma: 1e-3, landmark: 7 });
  }
  expect(filter.state.group.name).toBe("SEK3(3)");
  expectClose(filter.landmarks.get("7").position, tree, 0.02);
});

test("what cannot map says so", () => {
  const options = { motion, initial: startAt(SE2.identity(), 1) };
  const range = () =>
    new InvariantEkf(options).update(rangeSensor({ dimension: 2 }), { value: [1], sigma: 1, landmark: 1 });
  expect(range).toThrow(/cannot place a landmark/);
  expect(() => new Smoother(options).update(sensor, { value: [1, 1], sigma: 1, landmark: 1 })).toThrow(/use the batch/);
});

test("the position of a body on SE(3) is still its own once landmarks are mapped", () => {
  const initial = startAt(SE3.from({ position: [1, 2, 3] }), 0.1);
  const [filter, camera] = [new InvariantEkf({ motion: odometryMotion(), initial }), landmarkSensor()];
  for (const landmark of [1, 2]) filter.update(camera, { value: [10 * landmark, 0, 0], sigma: 1, landmark });
  expect(filter.state.element.position).toEqual([1, 2, 3]);
  expect(filter.state.element.act([1, 0, 0])).toEqual([2, 2, 3]);
  expectClose(filter.state.sigma("position"), [0.1, 0.1, 0.1], 1e-15);
  const stored = JSON.parse(JSON.stringify(filter.state));
  expect(State.fromJSON(SEK3(3, { velocity: false }), stored).element.column(2)).toEqual([21, 2, 3]);
  filter.dropLandmark(1);
  expect([filter.state.element.position, filter.landmarks.get("2").position]).toEqual([
    [1, 2, 3],
    [21, 2, 3],
  ]);
  filter.dropLandmark(2);
  expect(filter.state.group).toBe(SE3);
});

test.each([InvariantEkf, UnscentedFilter, SlidingWindow])("%o keeps velocity and position as it maps", (Estimator) => {
  const element = SE23.from({ velocity: [-2, 0.5, 0], position: [10, 20, 3] });
  const initial = new State(element, { sigma: 0.01, error: "world-axes" });
  const estimator = new Estimator({ motion: imuMotion(), initial });
  for (const landmark of [1, 2]) estimator.update(landmarkSensor(), { value: [landmark, 4, 0], sigma: 0.1, landmark });
  const mapped = estimator.state.element;
  expectClose([...mapped.velocity, ...mapped.position], [-2, 0.5, 0, 10, 20, 3], 1e-9);
  if (Estimator !== SlidingWindow) expectClose(mapped.column(3), [12, 24, 3], 1e-9);
});
