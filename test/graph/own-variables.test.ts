import {
  Batch,
  InvariantEkf,
  Rn,
  SE2,
  SE23,
  SlidingWindow,
  State,
  customFactor,
  imuMotion,
  landmarkSensor,
  planarOdometryMotion,
  priorFactor,
  relativePoseSensor,
  seededRandom,
} from "lienav";
import { describe, expect, test } from "vitest";
import { cart, ruler } from "../support/models.js";
import { draw, expectClose, expectSameCovariance } from "../support/numeric.js";

const options = { motion: cart(), initial: new State(Rn(2).exp([1, 0]), { sigma: 2, error: "world-axes" }) };
const placeOf = (state) => state.element.log()[0];
const offsetFactor = (state, point, value) =>
  customFactor([state, point], { residual: (x, [p]) => [p - placeOf(x) - value], sigma: 0.2 });

/** Moves on by a second, and gives the keyframe. */
function advance(estimator, input = [0]) {
  estimator.predict(input, 1);
  return estimator.keyframe();
}

describe.each([SlidingWindow, Batch])("a variable of one's own in a %o", (Estimator) => {
  const limits = Estimator === Batch ? {} : { size: 3 };

  test("gives what the Kalman filter gives with it as a parameter", () => {
    const sensors = [0, 1, 2, 3].map((k) => ({
      name: `marker${k}`,
      size: 1,
      reads: ruler.reads,
      parameters: { place: { value: [k], sigma: 3 } },
      residual: ({ line, place }, [value], out) => void (out[0] = place[0] - line[0] - value),
    }));
    const [own, filter] = [new Estimator({ ...options, ...limits }), new InvariantEkf({ ...options, sensors })];
    const markers = sensors.map((_, k) => own.addVariable([k]));
    markers.forEach((marker, k) => own.addFactor(priorFactor(marker, [k], { sigma: 3 })));
    const random = seededRandom(1);
    for (let step = 0; step < 18; step++) {
      const input = draw(random, 1, 1);
      const state = advance(own, input);
      filter.predict(input, 1);
      for (const k of [0, 1].map((i) => i + Math.floor(step / 6))) {
        const value = random.normal();
        own.addFactor(offsetFactor(state, markers[k], value));
        filter.update(sensors[k], { value, sigma: 0.2 });
      }
    }
    const rows = [0, 1, 5];
    const expected = rows.map((i) => rows.map((j) => filter.state.covariance("world-axes")[i][j]));
    expectSameCovariance(own.covariance(own.keyframe(), markers[3]), expected, 1e-4);
    expectClose(
      [own.state.element.log(), markers[3].value],
      [filter.state.element.log(), filter.state.part("marker3.place")],
      1e-4,
    );
    expect(markers.map((marker) => own.has(marker))).toEqual(markers.map((_, k) => Estimator === Batch || k > 1));
  });

  test("waits, with its factors, until they determine it", () => {
    const initial = new State(SE2.identity(), { sigma: 1e-3, error: "world-axes" });
    const estimator = new Estimator({ motion: planarOdometryMotion(), initial, ...limits });
    const point = estimator.addVariable([2, 2], { name: "tree" });
    const see = (state, bearing) => {
      const residual = ({ element }, p) => [Math.atan2(...element.inverse().act(p).reverse()) - bearing];
      estimator.addFactor(customFactor([state, point], { residual, sigma: 0.01 }));
    };
    see(estimator.keyframe(), Math.atan2(3, 4));
    expect(() => estimator.covariance(point)).toThrow('The factors on "tree" do not determine it yet');
    expect([estimator.has(point), point.value]).toEqual([true, [2, 2]]);
    see(advance(estimator, [1, 0, 0]), Math.PI / 4);
    estimator.solve();
    expectClose(point.value, [4, 3], 1e-3);
  });

  test("can be removed, and then leaves no trace; a keyframe cannot", () => {
    const [used, plain] = [0, 1].map(() => new Estimator({ ...options, ...limits }));
    const [state] = [used, plain].map((estimator) => advance(estimator));
    const point = used.addVariable([0], { name: "false" });
    used.addFactor(priorFactor(point, [0], { sigma: 1 }));
    used.addFactor(offsetFactor(state, point, 9));
    used.solve();
    expect(placeOf(used.state)).toBeLessThan(-5);
    used.removeVariable(point);
    used.solve();
    expectClose([placeOf(used.state)], [placeOf(plain.state)], 1e-6);
    expect(() => used.addFactor(offsetFactor(state, point, 9))).toThrow('"false" has been removed');
    expect(() => used.removeVariable(state)).toThrow("is not from addVariable");
  });
});

describe("a window keeps a variable", () => {
  /** For how many further states it stays, up to 10. */
  function lifeOf(use, variableOptions) {
    const window = new SlidingWindow({ ...options, size: 3 });
    const variable = window.addVariable([0], variableOptions);
    use(window, variable);
    let life = 0;
    while (life < 10 && (advance(window), window.has(variable))) life++;
    return life;
  }
  const once = (window, variable) => window.addFactor(offsetFactor(advance(window), variable, 1));
  const byAnother = (window, variable) => {
    const other = window.addVariable([0]);
    window.addFactor(customFactor([variable, other], { residual: ([a], [b]) => [a - b], sigma: 1 }));
  };

  test.each([
    ["until the last state that uses it leaves", once, undefined, 2],
    ["until it is first used", () => {}, undefined, 10],
    ["while its time is in the window", once, { time: 4 }, 5],
    ['for good if its time is "always"', once, { time: "always" }, 10],
    ["as long as the newest state, if only other variables use it", byAnother, undefined, 2],
  ])("%s", (_, use, variableOptions, life) => expect(lifeOf(use, variableOptions)).toBe(life));
});

test("removing a variable that is in the prior keeps what the prior says of the states", () => {
  const window = new SlidingWindow({ ...options, size: 2 });
  const point = window.addVariable([0], { time: "always" });
  for (let k = 0; k < 6; k++) {
    const state = advance(window);
    window.update(ruler, { value: k, sigma: 0.5 });
    if (k < 3) window.addFactor(offsetFactor(state, point, -k));
  }
  const before = window.state;
  window.removeVariable(point);
  expectClose(window.state.element.log(), before.element.log(), 1e-8);
  expectSameCovariance(window.state.covariance("world-axes"), before.covariance("world-axes"), 1e-8);
});

test("a batch's state is the solution after a solve, and later states continue from it", () => {
  const batch = new Batch(options);
  batch.addFactor(customFactor([advance(batch)], { residual: (x) => [placeOf(x) - 7], sigma: 1e-3 }));
  expect(placeOf(batch.state)).toBeCloseTo(1, 9);
  batch.solve();
  const [place, speed] = batch.state.element.log();
  expectClose([place, Math.sqrt(batch.state.covariance("world-axes")[0][0])], [7, 1e-3], 1e-5);
  expect(placeOf(advance(batch).value)).toBeCloseTo(place + speed, 9);
});

test("no single bearing is taken to place a point in space", () => {
  const bearing = {
    name: "camera",
    size: 2,
    reads: { position: 3 },
    landmark: { size: 3, locate: ({ landmark }, [u, v]) => landmark.set([6, 6 * u, 6 * v]) },
    residual: ({ landmark: [x, y, z] }, [u, v], out) => out.set([y / x - u, z / x - v]),
  };
  const initial = new State(SE23.identity(), { sigma: 0.01, error: "world-axes" });
  const [window, random] = [new SlidingWindow({ motion: imuMotion(), initial }), seededRandom(1)];
  for (let k = 0; k < 1000; k++) {
    const measurement = { value: draw(random, 2, 0.3), sigma: 0.002, landmark: k };
    expect(() => window.update(bearing, measurement)).toThrow("does not fix all 3 coordinates");
  }
  expect(window.landmarks.size).toBe(0);
});

describe.each([SlidingWindow, Batch])("many measurements in one update of a %o", (Estimator) => {
  const camera = landmarkSensor({ dimension: 2 });
  const planar = {
    motion: planarOdometryMotion(),
    initial: new State(SE2.identity(), { sigma: 0.1, error: "world-axes" }),
  };
  const frame = (x, more) => [0, 1, 2].map((k) => ({ value: [5 - x, k], sigma: 0.1, landmark: k, ...more }));

  test("give what they give one by one, and each is gated", () => {
    const [together, singly] = [0, 1].map(() => new Estimator(planar));
    for (let x = 1; x < 5; x++) {
      const seen = frame(1.02 * x, { time: x - 0.1 });
      if (x === 3) seen[1].value[1] = 30;
      for (const estimator of [together, singly]) estimator.predict([1, 0, 0], 1);
      const used = together.update(camera, seen, { gate: 20 }).map((result) => result.used);
      expect(used).toEqual([true, x !== 3, true]);
      for (const each of seen) singly.update(camera, each, { gate: 20 });
    }
    expectClose(together.state.element.log(), singly.state.element.log(), 1e-4);
    expectSameCovariance(together.state.covariance("world-axes"), singly.state.covariance("world-axes"), 1e-2);
    expect(together.update(camera, [])).toEqual([]);
  });

  test("are all refused if one is", () => {
    const estimator = new Estimator(planar);
    estimator.predict([1, 0, 0], 1);
    const before = estimator.state.toJSON();
    expect(() => estimator.update(camera, [...frame(1), { value: [NaN, 0], sigma: 1, landmark: 9 }])).toThrow("NaN");
    const moved = { value: [0, 1, 0], sigma: 1 };
    expect(() => estimator.update(relativePoseSensor({ dimension: 2 }), [moved, moved])).toThrow("one at a time");
    expect(estimator.state.toJSON()).toEqual(before);
    expect(estimator.landmarks.size).toBe(0);
  });
});

test("a window solves once for a list of late measurements", () => {
  const evaluationsFor = (feed) => {
    let count = 0;
    const counted = { ...ruler, name: "counted", jacobians: (...args) => (count++, ruler.jacobians(...args)) };
    const window = new SlidingWindow(options);
    window.update(counted, { value: 1, sigma: 1 });
    advance(window);
    count = 0;
    feed(
      window,
      Array.from({ length: 20 }, (_, k) => ({ value: k, sigma: 1, time: 0.5 })),
    );
    window.solve();
    return count;
  };
  // Once to insert the state, and once for the result.
  expect(evaluationsFor((window, list) => window.update(ruler, list))).toBeLessThanOrEqual(2);
  expect(evaluationsFor((window, list) => list.forEach((each) => window.update(ruler, each)))).toBeGreaterThan(20);
});
