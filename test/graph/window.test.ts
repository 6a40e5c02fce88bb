import {
  Batch,
  FactorGraph,
  InvariantEkf,
  Rn,
  SE2,
  SE23,
  SlidingWindow,
  State,
  customFactor,
  gnssSensor,
  imuMotion,
  landmarkSensor,
  planarOdometryMotion,
  priorFactor,
  rangeBearingSensor,
  seededRandom,
  sensorFactor,
} from "lienav";
import { afterEach, describe, expect, test, vi } from "vitest";
import { cart, ruler } from "../support/models.js";
import { draw, expectClose, expectSameCovariance } from "../support/numeric.js";

afterEach(() => vi.unstubAllGlobals());

describe("an inertial window", () => {
  const gnss = gnssSensor({ leverArm: { value: [0, 0, 1], sigma: 0.1 } });
  const initial = new State(SE23.identity(), { sigma: 0.1, error: "world-axes" });
  const newWindow = () => new SlidingWindow({ motion: imuMotion(), sensors: [gnss], initial, size: 4 });

  function feed(window, steps, afterFix = (step) => step) {
    const random = seededRandom(1);
    for (let step = 0; step < steps; step++) {
      for (let k = 0; k < 50; k++) window.predict([0, 0, 0.1, 0, 0, 9.80665], 0.002);
      window.update(gnss, { value: draw(random, 3, 0.1).with(2, 1), sigma: 0.1 });
      afterFix(step);
    }
  }

  test("makes no array larger than a measurement's noise once its shape repeats", () => {
    const [window, lengths] = [newWindow(), []];
    const record = (array) => (lengths.push(array.length), array);
    for (const type of [Float64Array, Int32Array])
      vi.stubGlobal(type.name, new Proxy(type, { construct: (_, args) => record(new type(...args)) }));
    const copiers = ["slice", "map"].map((name) => vi.spyOn(Float64Array.prototype, name));
    feed(window, 10);
    const copied = () => copiers.flatMap(({ mock }) => mock.results.map(({ value }) => value.length));
    const largestAtFirst = Math.max(...lengths.splice(0));
    copiers.forEach((copier) => copier.mockClear());
    feed(window, 20);
    const largest = Math.max(...lengths, ...copied());
    copiers.forEach((copier) => copier.mockRestore());
    expect(largestAtFirst).toBeGreaterThan(100);
    expect(largest).toBe(9);
  });

  test("gives the same bits whether it uses its arrays again or not", () => {
    const camera = landmarkSensor();
    const [recycling, keeping] = [newWindow(), newWindow()];
    keeping.keyframe();
    for (const window of [recycling, keeping]) {
      feed(window, 40, (step) => {
        window.update(camera, { value: [1, step % 3, 2], sigma: 1, landmark: step >> 2 });
        if (step % 7 === 6) window.update(gnss, { value: [0, 0, 1], sigma: 0.1, time: window.time - 0.15 });
      });
    }
    expect(recycling.state.toJSON()).toEqual(keeping.state.toJSON());
    expect(recycling.landmarks).toEqual(keeping.landmarks);
  });
});

test("a mistyped option is refused by name", () => {
  const options = { motion: cart(), initial: new State(Rn(2).identity(), { sigma: 1, error: "world-axes" }) };
  const graph = new FactorGraph();
  expect(() => new SlidingWindow({ ...options, sise: 3 })).toThrow('SlidingWindow has no "sise"');
  expect(() => new Batch({ ...options, size: 3 })).toThrow('Batch has no "size"');
  expect(() => graph.addVariable([0], { stamp: 0 })).toThrow('has no "stamp"');
  const factor = customFactor([graph.addVariable([0])], { residual: (x) => x, sigma: 1 });
  expect(() => graph.addFactor(factor, { los: undefined })).toThrow('has no "los"');
});

test("a sensor that returns its residual instead of writing it is not taken for a perfect match", () => {
  const initial = new State(Rn(2).identity(), { sigma: 1, error: "world-axes" });
  const silent = { name: "silent", reads: ruler.reads, size: 1, residual: ({ line }) => [line[0]] };
  for (const Estimator of [SlidingWindow, InvariantEkf]) {
    const estimator = new Estimator({ motion: cart(), initial });
    expect(() => estimator.update(silent, { value: 1, sigma: 1 })).toThrow("must write every entry");
  }
});

describe("a factor of one's own on keyframes", () => {
  const options = {
    motion: cart(),
    initial: new State(Rn(2).exp([1, 0]), { sigma: 2, error: "world-axes" }),
  };
  const placeOf = (state) => state.element.log()[0];
  const odometer = {
    name: "odometer",
    reads: ruler.reads,
    previous: { earlier: "line" },
    size: 1,
    residual: ({ line, earlier }, measured, out) => void (out[0] = line[0] - earlier[0] - measured[0]),
  };

  // The batch's noise floors follow its running estimate, which does not see such factors.
  test.each([
    ["window", SlidingWindow, 1e-6],
    ["batch", Batch, 1e-4],
  ])("does in a %s what the same sensor of change does", (_, Estimator, tolerance) => {
    const [own, usual] = [[], [odometer]].map((sensors) => new Estimator({ ...options, sensors }));
    let earlier = own.keyframe();
    usual.update(odometer, { value: [0], sigma: 0.1 });
    for (let step = 0; step < 30; step++) {
      const distance = Math.sin(step);
      for (const estimator of [own, usual]) estimator.predict([0.5], 0.3);
      const now = own.keyframe();
      const residual = (a, b) => [placeOf(b) - placeOf(a) - distance];
      own.addFactor(customFactor([earlier, now], { residual, sigma: 0.1 }));
      usual.update(odometer, { value: [distance], sigma: 0.1 });
      earlier = now;
    }
    const [actual, expected] = [own, usual].map((estimator) => {
      estimator.mark?.();
      return estimator.smooth ? [...estimator.smooth()][0].state : estimator.state;
    });
    expectClose(actual.element.log(), expected.element.log(), tolerance);
    expectSameCovariance(actual.covariance("world-axes"), expected.covariance("world-axes"), tolerance);
  });

  test("is refused if its keyframe has left or it cannot be evaluated, and the window goes on", () => {
    const window = new SlidingWindow({ ...options, size: 2 });
    const first = window.keyframe();
    for (let step = 0; step < 6; step++) {
      window.predict([0], 1);
      window.update(ruler, { value: [1], sigma: 1 });
    }
    const on = (variable, residual) => () => window.addFactor(customFactor([variable], { residual, sigma: 1 }));
    expect(on(first, () => [0])).toThrow('"state at 0" has been marginalized');
    expect(on(window.keyframe(), () => [NaN])).toThrow("cannot be evaluated");
    expect(on(window.state, () => [0])).toThrow("must be variables");
    expectClose([placeOf(first.value), placeOf(window.state)], [1, 1], 1e-9);
  });
});

describe("a planar window", () => {
  const initial = new State(SE2.from({ position: [100, 0] }), { sigma: 1, error: "world-axes" });
  const options = { motion: planarOdometryMotion(), initial };
  const gnss = gnssSensor({ dimension: 2 });

  test.each([
    ["a stamp of another clock", gnss, { value: [0, 0], sigma: 1, time: 1.7e9 }, {}, "on the same clock"],
    ["a gate that is no number", gnss, { value: [0, 0], sigma: 1 }, { gate: false }, "The gate is false"],
    [
      "a sighting at no range",
      rangeBearingSensor({ dimension: 2 }),
      { value: [0, 0], sigma: 1, landmark: 1 },
      {},
      "cannot place",
    ],
  ])("refuses %s as the filter does, and goes on", (_, sensor, measurement, more, message) => {
    const estimators = [new SlidingWindow(options), new InvariantEkf(options)];
    for (const estimator of estimators) {
      estimator.predict([1, 0, 0], 1);
      expect(() => estimator.update(sensor, measurement, more)).toThrow(message);
      estimator.predict([1, 0, 0], 1);
      expectClose(estimator.state.element.position, [102, 0], 1e-9);
    }
  });

  test("adds no state for a late measurement that it refuses", () => {
    const window = new SlidingWindow(options);
    window.predict([1, 0, 0], 1);
    const before = window.state.toJSON();
    const sighting = { value: [0, 0], sigma: 1, landmark: 1, time: 0.5 };
    expect(() => window.update(rangeBearingSensor({ dimension: 2 }), sighting)).toThrow("cannot place");
    expect([window.states.length, window.state.toJSON()]).toEqual([1, before]);
  });

  test("keeps no state for a late measurement that the gate rejects", () => {
    const window = new SlidingWindow({ ...options, size: 3 });
    for (const x of [101, 102, 103]) {
      window.predict([1, 0, 0], 1);
      window.update(gnss, { value: [x, 0], sigma: 1 });
    }
    const before = window.state.covariance("world-axes");
    for (const time of [2.3, 2.6])
      expect(window.update(gnss, { value: [0, 0], sigma: 1, time }, { gate: 9 }).used).toBe(false);
    expect(window.states.map(({ time }) => time)).toEqual([1, 2, 3]);
    expectSameCovariance(window.state.covariance("world-axes"), before, 1e-9);
  });

  test("takes a prior on an earlier keyframe in world axes, keeps the steps since, and gives the factor back", () => {
    const window = new SlidingWindow(options);
    const start = window.keyframe();
    window.predict([1, 0, 0], 1);
    const prior = window.addFactor(priorFactor(start, new State(SE2.from({ position: [100, 1] })), { sigma: 1 }));
    expectClose(window.state.element.position, [101, 0.5], 1e-6);
    window.removeFactor(prior);
    expectClose(window.state.element.position, [101, 0], 1e-6);
  });

  test.each([SlidingWindow, Batch])("has keyframes that are current, and parameters for factors (%#)", (Estimator) => {
    const antenna = gnssSensor({ name: "antenna", dimension: 2, leverArm: { value: [0, 0], sigma: 1 } });
    const estimator = new Estimator({ ...options, sensors: [antenna] });
    estimator.update(gnss, { value: [102, 0], sigma: 1 });
    const [state, { parameters }] = [estimator.keyframe(), estimator];
    expectClose(state.value.element.position, [101, 0], 1e-6);
    estimator.addFactor(sensorFactor(antenna, { value: [106, 0], sigma: 1 }, { state, parameters }));
    if (Estimator === Batch) estimator.solve();
    else estimator.keyframe();
    // The miss of 5 m is shared by the variances: 0.5 of the position, 1 of the arm and 1 of the noise.
    expectClose(parameters.value["antenna.leverArm"], [2, 0], 1e-6);
  });
});

test.each([1, 2, 3, 4])(
  "any mix of late, rejected and own measurements gives the filter's result (seed %i)",
  (seed) => {
    const random = seededRandom(seed);
    const options = { motion: cart(), initial: new State(Rn(2).identity(), { sigma: 2, error: "world-axes" }) };
    const [window, filter] = [new SlidingWindow({ ...options, seconds: 3 }), new InvariantEkf(options)];
    let waiting = [];
    for (let step = 0; step < 200; step++) {
      const [input, value, choice] = [[random.normal()], random.normal(), Math.floor(6 * random.uniform())];
      for (const estimator of [window, filter]) estimator.predict(input, 0.1);
      const fix = { value, sigma: 0.5, time: window.time };
      if (choice < 3) filter.update(ruler, fix);
      if (choice === 0) window.update(ruler, fix);
      if (choice === 1) waiting.push(() => window.update(ruler, fix));
      if (choice === 2) {
        const residual = (state) => [state.element.log()[0] - value];
        const factor = customFactor([window.keyframe()], { residual, sigma: 0.5 });
        waiting.push(() => window.addFactor(factor));
      }
      if (choice === 3) waiting.push(() => window.update(ruler, { ...fix, value: 1e3 }, { gate: 9 }));
      if (step % 7 < 6) continue;
      for (const deliver of waiting.reverse()) deliver();
      waiting = [];
      expectClose(window.state.element.log(), filter.state.element.log(), 1e-5);
      expectSameCovariance(window.state.covariance("world-axes"), filter.state.covariance("world-axes"), 1e-5);
    }
  },
);

test("a restored window underweights as the saved one does, bit for bit", () => {
  const radio = {
    name: "radio",
    size: 1,
    reads: { position: 2 },
    parameters: { anchor: { value: [3, 4], sigma: 1 } },
    residual: ({ position: p, anchor: a }, [range], out) =>
      void (out[0] = Math.hypot(p[0] - a[0], p[1] - a[1]) - range),
  };
  const initial = new State(SE2.identity(), { sigma: 0.1, error: "world-axes" });
  const make = () => new SlidingWindow({ motion: planarOdometryMotion(), sensors: [radio], initial, size: 2 });
  const unbroken = make();
  unbroken.makeRewindable();
  for (let k = 1; k < 10; k++) {
    unbroken.predict([1, 0, 0], 0.5);
    unbroken.update(radio, { value: Math.hypot(0.5 * k - 4, 4), sigma: 0.02 });
    const restored = make();
    restored.restore(structuredClone(unbroken.save()), [radio]);
    expect(restored.state.toJSON()).toEqual(unbroken.state.toJSON());
  }
});
