import { expect, test } from "vitest";
import * as lienav from "lienav";
import { InvariantEkf, SE23, Smoother, State, UnscentedFilter, gnssSensor, heightSensor, imuMotion } from "lienav";
import { expectRefusal } from "../lie/support.js";

const AT_REST = [0, 0, 0, 0, 0, 9.80665];
const options = { motion: imuMotion(), initial: new State(SE23.identity(), { sigma: 2, error: "world-axes" }) };

test("every model refuses an option that it does not have", () => {
  const names = Object.keys(lienav).filter((name) => /(Sensor|Motion)$/.test(name) && !name.startsWith("check"));
  expect(names.length).toBeGreaterThanOrEqual(18);
  for (const name of names) {
    expectRefusal(() => lienav[name]({ leverarm: [1, 2, 3] }), "unknown-name", RegExp(`^${name} has no "leverarm"`));
  }
});

test("so does every filter", () => {
  for (const Filter of [InvariantEkf, UnscentedFilter, Smoother]) {
    expectRefusal(() => new Filter({ ...options, sensor: [] }), "unknown-name", /no "sensor"; it takes: .*sensors/);
  }
  expectRefusal(() => new UnscentedFilter({ ...options, maxIterations: 2 }), "unknown-name", /maxIterations/);
});

test("a mistyped key of a call is refused, and changes nothing", () => {
  const filter = new InvariantEkf(options);
  const [before, fix] = [filter.state.toJSON(), { value: [1, 0, 0], sigma: 1 }];
  expectRefusal(() => filter.update(gnssSensor(), { ...fix, t: 3 }), "unknown-name", /no "t"; it takes: .*time/);
  expectRefusal(() => filter.update(gnssSensor(), fix, { gates: 3 }), "unknown-name", /it takes: gate, loss/);
  expectRefusal(() => filter.predict(AT_REST, 1, { sigma: 1 }), "unknown-name", /inputSigma/);
  expect([filter.time, filter.state.toJSON()]).toEqual([0, before]);
});

test("a single number needs no list", () => {
  const filter = new InvariantEkf(options);
  filter.update(heightSensor(), { value: 5, sigma: 1 });
  // The prior's variance is 4 and the measurement's 1.
  expect(filter.state.element.position[2]).toBeCloseTo(4, 12);
});

test("a stamp from another epoch is refused, unless the sensor's delay accounts for it", () => {
  const filter = new InvariantEkf(options);
  filter.predict(AT_REST, 1);
  const fix = { value: [0, 0, 0], sigma: 1, time: 1.7e9 + 1 };
  expectRefusal(() => filter.update(gnssSensor(), fix), "out-of-range", /time 1700000001, but the estimator is at 1\./);
  expect(filter.update(gnssSensor({ delay: 1.7e9 }), fix)).toMatchObject({ used: true, innovation: [0, 0, 0] });
});
