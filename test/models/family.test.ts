import { describe, expect, test } from "vitest";
import * as lienav from "lienav";
import { SE2, SE23, SE3, SO3, State, InvariantEkf, seededRandom } from "lienav";
import { augmentationsOf } from "../../src/estimation/layout.js";
import { residualOf, sensorMismatch, stepped, transitionMismatch } from "../support/models.js";
import { ERRORS, differentiate, draw, expectClose, expectSameCovariance } from "../support/numeric.js";

const free = (value) => ({ value, sigma: 0.1 });
const WHEELS = { leftRadius: 0.15, rightRadius: 0.16, track: 0.4 };

function randomState(motion, sensors, random) {
  const parts = Object.fromEntries(augmentationsOf(motion, sensors).map(({ name, value }) => [name, value]));
  return new State(motion.group.exp(draw(random, motion.group.tangentSize)), { parts });
}

const SCALES = { velocityScale: free(1.1), rateScale: free(0.9) };
const MOTIONS = {
  "differential drive": lienav.differentialDriveMotion({
    leftRadius: free(0.15),
    rightRadius: free(0.2),
    track: free(0.4),
  }),
  car: lienav.carMotion({ wheelbase: free(2.5), speedScale: free(1.1), steeringBias: free(0.05) }),
  odometry: lienav.odometryMotion(SCALES),
  "planar odometry": lienav.planarOdometryMotion(SCALES),
  gyro: lienav.gyroMotion({ gyroBias: [0.1, -0.2, 0.3], gyroScale: free([1.1, 0.9, 1.2]) }),
  "scaled IMU": lienav.imuMotion({
    gyroBias: [0.1, -0.2, 0.3],
    accelBias: [0.3, 0.1, -0.2],
    gyroScale: free([1.1, 0.9, 1.2]),
    accelScale: free([0.8, 1.3, 1.1]),
  }),
};

describe.each(Object.entries(MOTIONS))("%s", (_, motion) => {
  const random = seededRandom(3);
  const [state, input] = [randomState(motion, [], random), draw(random, motion.inputSize, 0.7)];

  test.each(ERRORS)("has the transition of finite differences, %s", (error) => {
    for (const dt of [0.6, 1e-3, -0.2]) expect(transitionMismatch(motion, state, input, dt, error)).toBeLessThan(1e-6);
  });

  test("goes as far, and as uncertainly, at 100 as at 1000 Hz", () => {
    const [slow, fast] = [100, 1000].map((rate) => {
      const initial = new State(state.element, { sigma: 1e-4, error: "world-axes" });
      const filter = new InvariantEkf({ motion, initial });
      for (let i = 0; i < rate; i++) filter.predict(input, 1 / rate);
      return filter.state;
    });
    expectClose(slow.minus(fast, "world-axes"), new Array(slow.tangentSize).fill(0), 1e-10);
    expectSameCovariance(slow.covariance("world-axes"), fast.covariance("world-axes"), 1e-3);
  });
});

describe("a motion's mean", () => {
  const after = (motion, input, dt) => stepped(motion, randomState(motion, [], { normal: () => 0 }), input, dt).element;

  test("a differential drive with one wheel still circles that wheel", () => {
    const pose = after(lienav.differentialDriveMotion(WHEELS), [0, (0.4 * Math.PI) / 2 / 0.16], 1);
    expectClose([pose.rotation.angle, ...pose.position], [Math.PI / 2, 0.2, 0.2], 1e-12);
  });

  test("a car circles at wheelbase/tan(steering)", () => {
    const car = lienav.carMotion({ wheelbase: 2, speedScale: 2, steeringBias: 0.1 });
    const pose = after(car, [2 * 10 * Math.PI, Math.atan(2 / 10) + 0.1], 1);
    expectClose(pose.position, [0, 20], 1e-12);
  });

  test("odometry follows the exponential of its unscaled input", () => {
    const pose = after(lienav.odometryMotion({ velocityScale: 2, rateScale: 0.5 }), [2, 4, 6, 0.1, 0.2, 0.3], 1);
    expectClose(pose.log(), [0.2, 0.4, 0.6, 1, 2, 3], 1e-12);
  });

  test("an IMU's scales are undone after its biases", () => {
    const [gyroBias, accelBias] = [
      [0.1, 0, 0],
      [0, 0.5, 0],
    ];
    const scaled = lienav.imuMotion({ gyroBias, accelBias, gyroScale: [2, 3, 4], accelScale: [5, 6, 7] });
    const expected = after(lienav.imuMotion(), [0.1, 0.1, 0.1, 1, 1, 1], 1);
    expectClose(after(scaled, [0.3, 0.3, 0.4, 5, 6.5, 7], 1).log(), expected.log(), 1e-12);
  });
});

test("a differential drive's covariance is that of wheels that err by the root of their travel", () => {
  const [random, noise, steps, rates] = [seededRandom(5), 0.01, 20, [5, 9]];
  const motion = lienav.differentialDriveMotion({ ...WHEELS, wheelNoise: noise, slipNoise: 2 * noise });
  const initial = new State(SE2.identity(), { sigma: 0, error: "world-axes" });
  const filter = new InvariantEkf({ motion, initial });
  for (let i = 0; i < steps; i++) filter.predict(rates, 1 / steps);
  const travel = [(0.15 * rates[0]) / steps, (0.16 * rates[1]) / steps];
  const ends = Array.from({ length: 3000 }, () => {
    let pose = SE2.identity();
    for (let i = 0; i < steps; i++) {
      const [left, right] = travel.map((s) => s + noise * Math.sqrt(s) * random.normal());
      const slip = 2 * noise * Math.sqrt((travel[0] + travel[1]) / 2) * random.normal();
      pose = pose.compose(SE2.exp([(right - left) / 0.4, (left + right) / 2, slip]));
    }
    return pose.minus(filter.state.element, "world-axes");
  });
  const sampled = [0, 1, 2].map((i) => [0, 1, 2].map((j) => ends.reduce((sum, e) => sum + e[i] * e[j], 0) / 3000));
  expectSameCovariance(sampled, filter.state.covariance("world-axes"), 0.08);
});

const IMU = lienav.imuMotion({ gyroBias: [0.1, -0.2, 0.3] });
const PLANAR = lienav.planarOdometryMotion();
const [bias, delay] = [free(0.2), free(0.03)];
const placed = (dimension) => ({ delay, leverArm: free([0.4, -0.7, 1.1].slice(0, dimension)) });
const turned = (dimension) => ({ delay, mounting: free(dimension === 2 ? 0.8 : [0.5, -1.1, 0.7]) });
const SENSORS = [
  ...[2, 3].flatMap((dimension) => {
    const [place, turn] = [
      { dimension, ...placed(dimension) },
      { dimension, ...turned(dimension) },
    ];
    const vector = free([0.3, 0.5, -0.8].slice(0, dimension));
    return [
      lienav.gnssSensor(place),
      lienav.poseSensor({ ...place, ...turn }),
      lienav.headingSensor({ ...turn, bias }),
      lienav.directionSensor({ ...turn, reference: vector, bias: vector }),
      lienav.rangeSensor({ ...place, bias }),
      lienav.rangeBearingSensor({ ...place, ...turn }),
    ].map((sensor) => [sensor.name, dimension, sensor]);
  }),
  ...[
    lienav.heightSensor({ ...placed(3), bias }),
    lienav.gnssVelocitySensor(placed(3)),
    lienav.gnssVelocitySensor({ ...placed(3), axes: "xy" }),
    lienav.bodyVelocitySensor({ ...placed(3), ...turned(3), scale: free(1.2) }),
    lienav.bodyVelocitySensor({ axes: "yz", mounting: free([0.1, 0.2, 3]) }),
  ].map((sensor) => [sensor.name, 3, sensor]),
];

describe.each(SENSORS)("%s in %i-D", (_, dimension, sensor) => {
  const [random, motion] = [seededRandom(8), dimension === 2 ? PLANAR : IMU];
  const state = randomState(motion, [sensor], random);
  const measured = draw(random, sensor.valueSize ?? sensor.size);
  const timing = { input: Float64Array.from(draw(random, motion.inputSize)), offset: 0.1, followsDelay: true };
  const point = sensor.landmark && draw(random, dimension, 3);

  test.each(ERRORS)("has the Jacobian of finite differences, %s", (error) => {
    expect(sensorMismatch(sensor, motion, state, measured, error, random, timing, point)).toBeLessThan(1e-5);
  });

  if (!point) return;
  test("has the landmark's Jacobian too, and places a landmark where it was seen", () => {
    const at = (place) => residualOf(sensor, motion, state, measured, timing, place);
    const numeric = differentiate((delta) => at(point.map((x, i) => x + delta[i])).residual, dimension);
    expectClose(at(point).bound.linkJacobian, numeric, 1e-7);
    if (!sensor.landmark.locate) return;
    const { bound, mean, residual } = at(point);
    const value = Float64Array.from(residual, (r, i) => r + measured[i]);
    expectClose(bound.locate(mean, { value, timing }), point, 1e-10);
  });
});

describe("what a sensor predicts", () => {
  // At (1, 2, 3), facing north, going north at 2 m/s and turning left at 0.5 rad/s.
  const state = new State(
    SE23.from({ rotation: SO3.fromEuler({ yaw: Math.PI / 2 }), velocity: [0, 2, 0], position: [1, 2, 3] }),
  );
  const timing = { input: Float64Array.of(0, 0, 0.5, 0, 0, 9.80665), offset: 0, followsDelay: false };
  const [leverArm, mounting] = [
    [2, 0, 1],
    [0, 0, Math.PI / 2],
  ];

  test.each([
    [lienav.gnssVelocitySensor({ leverArm }), [-1, 2, 0]],
    [lienav.bodyVelocitySensor({ leverArm, mounting, scale: 2 }), [2, -4, 0]],
    [lienav.heightSensor({ leverArm, bias: 10 }), [14]],
    [lienav.directionSensor({ reference: [0, 20, -40], bias: [1, 1, 1] }), [21, 1, -39]],
    [lienav.headingSensor({ mounting, bias: 0.1 }), [0.1 - Math.PI]],
    [lienav.poseSensor({ leverArm, mounting }), [0, 0, 0, -1, 1, 4, 4]],
    [lienav.rangeSensor({ leverArm, bias: 1 }), [6], [-3, 4, 7]],
    [lienav.rangeBearingSensor({ leverArm }), [5, Math.PI / 2, Math.atan(3 / 4)], [-3, 4, 7]],
  ])("$name", (sensor, measured, point = undefined) => {
    const { residual } = residualOf(sensor, lienav.imuMotion(), state, measured, timing, point);
    expectClose(residual, new Array(sensor.size).fill(0), 1e-9);
  });

  test("a heading of 179° against a measured −179° is an innovation of 2°", () => {
    const initial = new State(SE2.exp([(179 * Math.PI) / 180, 0, 0]), {
      sigma: 1,
      error: "world-axes",
    });
    const filter = new InvariantEkf({ motion: PLANAR, initial });
    const measurement = { value: [(-179 * Math.PI) / 180], sigma: 0.1 };
    expectClose(filter.update(lienav.headingSensor({ dimension: 2 }), measurement).innovation, [Math.PI / 90], 1e-12);
  });

  test("a range from the beacon itself changes nothing", () => {
    const initial = new State(SE3.identity(), { sigma: 1, error: "world-axes" });
    const filter = new InvariantEkf({ motion: lienav.odometryMotion(), initial });
    filter.update(lienav.rangeSensor(), { value: [5], sigma: 0.1, landmark: [0, 0, 0] });
    expect(filter.state.element.position).toEqual([0, 0, 0]);
  });
});

test.each([
  [() => lienav.differentialDriveMotion({ ...WHEELS, leftRadius: -0.1 }), /motion.leftRadius is -0.1; it must be more/],
  [() => lienav.carMotion({ wheelbase: free(0) }), /motion.wheelbase is 0/],
  [() => lienav.imuMotion({ gyroScale: 1 }), /motion.gyroScale needs 3 numbers/],
  [() => lienav.poseSensor({ dimension: 2, leverArm: [0, 0, 0] }), /pose.leverArm needs 2 numbers/],
  [() => lienav.bodyVelocitySensor({ axes: "zx" }), /body-velocity.axes is "zx"/],
  [() => lienav.gnssVelocitySensor({ axes: "z" }), /gnss-velocity.axes is "z"/],
  [() => lienav.gnssSensor({ dimension: 4 }), /dimension is 4/],
])("mistake %# is refused by name", (make, message) => expect(make).toThrow(message));
