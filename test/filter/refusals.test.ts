// A call that fails must leave no trace: the estimator goes on exactly like a twin that never got it.
import { describe, expect, test } from "vitest";
import { InvariantEkf, LienavError, SE2, Smoother, State, UnscentedFilter } from "lienav";
import { gnssSensor, landmarkSensor, planarOdometryMotion, rangeSensor } from "lienav";

const odometry = planarOdometryMotion({ velocityScale: { value: 1, sigma: 0.1, walk: 0.01 } });
/** Fails after it has moved the state: it throws above 100 m/s, and gives NaN in reverse. */
const motion = {
  ...odometry,
  step(values, input, dt, linearization) {
    odometry.step(values, input, dt, linearization);
    if (input[0] > 100) throw new RangeError("too fast");
    if (input[0] < 0) values.position[0] = NaN;
  },
};
/** Defined near the origin only, so a far fix fails at the second linearization. */
const nearby = (options) => {
  const fix = gnssSensor({ dimension: 2, ...options });
  const residual = (values, measured, out) =>
    values.position[0] > 8 ? void out.fill(NaN) : fix.residual(values, measured, out);
  return { ...fix, residual };
};
const [prompt, late] = [nearby({}), nearby({ name: "late", delay: { value: 0, sigma: 0.1 } })];

function carryOn(filter) {
  const results = [filter.update(late, { value: [1.1, 0.2], sigma: 0.3, time: filter.time + 0.05 })];
  filter.mark?.();
  filter.predict([1, 0, 0.1], 1);
  results.push(filter.update(prompt, { value: [2, 0.4], sigma: 0.3 }));
  if (!filter.smooth) results.push(filter.update(landmarkSensor({ dimension: 2 }), { value: [3, 1], sigma: 0.1 }));
  return JSON.stringify([results, filter.time, filter.state, [...(filter.smooth?.() ?? [])]]);
}

describe.each([InvariantEkf, UnscentedFilter, Smoother])("%o", (Filter) => {
  test.each([
    ["a motion that throws", (f) => f.predict([200, 0, 0], 1), /too fast/, RangeError],
    ["a motion that gives NaN", (f) => f.predict([-1, 0, 0], 1), /motion model cannot take this step of 1 s/],
    ["a step that overflows", (f) => f.predict([100, 0, 0], 1e308), /not finite/],
    ["a jump of no part", (f) => f.predict([5, 0, 0], 1, { jumpSigma: { speed: 1 } }), /no part "speed"/],
    ["a sensor that fails further on", (f) => f.update(prompt, { value: [12, 0], sigma: 0.01 }), /"gnss" cannot be/],
    ["the same with a delay", (f) => f.update(late, { value: [12, 0], sigma: 0.01, time: 1 }), /"late" cannot be/],
    ["a range to no beacon", (f) => f.update(rangeSensor({ dimension: 2 }), { value: 3, sigma: 1 }), /"range"/],
    ["no sensor", (f) => f.update({ value: [0, 0], sigma: 1 }), /needs a sensor model/],
    ["no measurement", (f) => f.update(prompt), /A measurement/],
  ])("%s", (_, call, message, kind = LienavError) => {
    const [filter, twin] = [0, 1].map(() => {
      const initial = new State(SE2.identity(), { sigma: [0.7, 2, 2], error: "world-axes" });
      const made = new Filter({ motion, sensors: [late], initial });
      made.predict([1, 0, 0.1], 1);
      return made;
    });
    expect(() => call(filter)).toThrow(kind);
    expect(() => call(filter)).toThrow(message);
    expect(carryOn(filter)).toBe(carryOn(twin));
  });
});
