import { describe, expect, test } from "vitest";
import { InvariantEkf, SE23, SO3, State, imuMotion, withSlowError } from "lienav";
import { bodyVelocitySensor, directionSensor, gnssSensor, gnssVelocitySensor, headingSensor } from "lienav";
import { heightSensor, landmarkSensor, poseSensor, rangeBearingSensor, rangeSensor, stillnessSensor } from "lienav";

const leverArm = [0.5, -0.3, 1];
const unknown = (value) => ({ value, sigma: 1 });
const CASES = [
  ["a fix", gnssSensor({ leverArm }), "reset"],
  [
    "a fix with an unknown lever arm and delay",
    gnssSensor({ leverArm: unknown(leverArm), delay: unknown(0.2) }),
    "reset",
  ],
  ["a pose", poseSensor(), "reset"],
  ["a fix with a slow error", withSlowError(gnssSensor(), { sigma: 2, timeConstant: 60 }), "rotation-reset"],
  ["a velocity in world axes", gnssVelocitySensor({ leverArm }), "rotation-reset"],
  ["a heading", headingSensor(), "rotation-reset"],
  ["a heading with an unknown bias", headingSensor({ bias: unknown(0) }), "right-invariant"],
  ["a direction", directionSensor({ reference: [3, 20, -45] }), "right-invariant"],
  ["a height", heightSensor({ leverArm }), "right-invariant"],
  ["a body velocity", bodyVelocitySensor({ leverArm, axes: "x" }), "right-invariant"],
  ["stillness", stillnessSensor(), "right-invariant"],
  ["a landmark", landmarkSensor({ leverArm }), "right-invariant", 8],
  ["a range and bearing", rangeBearingSensor(), "right-invariant", 8],
  ["a near beacon", rangeSensor({ leverArm }), "right-invariant", 2],
  ["a far beacon", rangeSensor(), "right-invariant", 5000],
];

describe.each([
  [[0, 0, 0], "analytic"],
  [[0, 0, 0], "numeric"],
  [[5e5, 5e6, 300], "analytic"],
  [[5e5, 5e6, 300], "numeric"],
])("at %j, with %s Jacobians", (position, kind) => {
  test.each(CASES)("the rule for %s", (_, model, rule, distance) => {
    const sensor = kind === "numeric" ? { ...model, jacobians: undefined } : model;
    const element = SE23.from({ rotation: SO3.exp([0.2, -0.3, 1]), velocity: [3, 1, 0], position });
    const initial = new State(element, { sigma: 1, error: "world-axes" });
    const filter = new InvariantEkf({ motion: imuMotion(), sensors: [sensor], initial });
    filter.predict([0.1, 0.2, 0.3, 0, 0, 9.8], 0.01);
    const value =
      sensor.valueSize === 7 ? [1, 0, 0, 0, ...position] : new Array(sensor.valueSize ?? sensor.size).fill(0.5);
    const landmark = distance && position.map((each, i) => each + distance * [0.6, 0.7, 0.4][i]);
    expect(filter.core.ruleFor(filter.intake.observe(sensor, { value, sigma: 1, landmark, time: 0.2 }))).toBe(rule);
  });
});
