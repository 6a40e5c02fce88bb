import { memoryFile } from "lienav/io";
import { expect, test } from "vitest";
import { applySetting, checkConfig, readJson } from "../../src/config/parse.js";
import { schemaFaults } from "../support/schemas.js";

const withMotion = (motion, rest = {}) => ({
  version: 1,
  motion: { type: "imu", file: "imu.csv", ...motion },
  sensors: [],
  ...rest,
});
const withGnss = (sensor) => withMotion({}, { sensors: [{ type: "gnss", file: "gnss.csv", ...sensor }] });

test.each([
  ["gyroNoise", "0.66 deg/sqrt(h)", 1.9199e-4],
  ["gyroNoise", "0.0135 deg/s/sqrt(Hz)", 2.3562e-4],
  ["gyroNoise", "0.0135 °/s/√Hz", 2.3562e-4],
  ["accelNoise", "0.11 m/s/sqrt(h)", 1.8333e-3],
  ["accelNoise", "0.23 mg/sqrt(Hz)", 2.2555e-3],
  ["accelNoise", "230 µg/√Hz", 2.2555e-3],
  ["accelBiasSigma", "0.01 g", 0.0980665],
  ["gyroBiasSigma", "36 deg/h", 1.7453e-4],
  ["gyroBiasWalk", "1e-5 rad/s/sqrt(s)", 1e-5],
])("%s of %s is %f", async (key, written, value) => {
  expect((await checkConfig(withMotion({ [key]: written }))).motion[key] / value).toBeCloseTo(1, 4);
});

test("units work inside an estimated parameter", async () => {
  const { sensors } = await checkConfig(withGnss({ delay: { value: "80 ms", sigma: 0.1, walk: "6 ms/sqrt(h)" } }));
  expect(sensors[0].delay).toEqual({ value: 0.08, sigma: 0.1, walk: expect.closeTo(1e-4, 12) });
});

test.each([
  [withMotion({ gyroNoize: 1 }), 'motion: unknown key "gyroNoize"; did you mean "gyroNoise"?'],
  [withMotion({ accelNoise: -1 }), "motion.accelNoise: found -1, expected more than 0"],
  [withMotion({ accelNoise: "3 kg" }), 'motion.accelNoise: found "3 kg", expected a number in m/s^2/sqrt(Hz)'],
  [withMotion({ file: undefined }), "motion.file: missing, expected a string"],
  [withMotion({ sampling: "mean" }), 'motion.sampling: found "mean", expected "instant" or "ending"'],
  [
    withMotion({}, { estimator: { type: "kalman" } }),
    'estimator.type: found "kalman", expected "inekf" or "ukf" or "smoother"',
  ],
  [withMotion({}, { estimator: { error: "left" } }), 'estimator.error: found "left", expected "left-invariant" or'],
  [withMotion({}, { initial: { from: "truth" } }), "initial.from: found"],
  [withMotion({}, { version: 2 }), "has version 2, but this lienav reads version 1"],
  [withGnss({ leverArm: [1, 2] }), "sensors[0].leverArm: found [1,2], expected 3 numbers"],
  [
    withGnss({ leverArm: { value: [0, 0, 0], sigm: 1 } }),
    'sensors[0].leverArm: unknown key "sigm"; did you mean "sigma"?',
  ],
  [withGnss({ sigma: [1, -1, 1] }), "sensors[0].sigma[1]: found -1, expected more than 0"],
  [withGnss({ sigma: true }), "sensors[0].sigma: found true, expected a number or a string or a list"],
  [[], "found [], expected an object"],
])("mistake %# is explained", (config, message) => expect(checkConfig(config)).rejects.toThrow(message));

test("JSON may have a byte-order mark, comments and trailing commas; a fault is named by line", () => {
  expect(readJson(memoryFile("run.json", '\uFEFF{ // note\n "a": [1, 2,], }'))).toEqual({ a: [1, 2] });
  expect(() => readJson(memoryFile("run.json", '{\n "a": 1\n "b": 2 }'))).toThrow("run.json, line 3");
});

test("--set reaches into objects and lists, and takes JSON or text", () => {
  const config = withGnss({});
  for (const setting of [
    "estimator.type=smoother",
    "sensors[0].sigma=.5",
    "sensors.0.leverArm=[0,1,2]",
    "motion.gyroNoise=1 deg/sqrt(h)",
  ]) {
    applySetting(config, setting);
  }
  expect(config).toMatchObject({
    estimator: { type: "smoother" },
    sensors: [{ sigma: 0.5, leverArm: [0, 1, 2] }],
    motion: { gyroNoise: "1 deg/sqrt(h)" },
  });
  expect(() => applySetting(config, "estimator")).toThrow("KEY=VALUE");
  expect(() => applySetting(config, "sensors.gnss.sigma=1")).toThrow("sensors is a list of 1");
  expect(() => applySetting(config, "version.a=1")).toThrow("version is 1");
  expect(() => applySetting(config, "__proto__.a=1")).toThrow("not a key");
});

test.each([
  [true, { motion: { gyroNoise: "0.66 deg/sqrt(h)", gyroBiasWalk: [0, 1e-5, "2 deg/h/sqrt(h)"] } }],
  [true, { sensor: { delay: { value: "-80 ms", sigma: 0.1, walk: 0 }, gate: false } }],
  [true, { sensor: { leverArm: { value: [0, "5 cm", 0], sigma: [1, 1, 0.1] }, columns: { t: "clock", x: 2 } } }],
  [true, { estimator: { error: "left-invariant" }, initial: { position: [0, 0, 0], attitude: { yaw: "90 deg" } } }],
  [false, { motion: { gyroNoize: 1 } }],
  [false, { motion: { gyroNoise: 0 } }],
  [false, { motion: { gyroNoise: "high" } }],
  [false, { motion: { gyroNoise: { value: 1, sigma: 1 } } }],
  [false, { motion: { gyroScale: ["1", 1, 1] } }],
  [false, { motion: { gyroBias: [0, 0] } }],
  [false, { sensor: { delay: { value: 0 } } }],
  [false, { sensor: { type: "height" } }],
  [false, { estimator: { size: 5 } }],
  [false, { initial: { position: [0, 0, 0], attitude: { yaw: 0, wxyz: [1, 0, 0, 0] } } }],
  [false, { version: 2 }],
])("the JSON Schema and the product both say %s to %j", async (isValid, { motion, sensor, ...rest }) => {
  const config = {
    version: 1,
    motion: { type: "imu", file: "imu.csv", ...motion },
    sensors: [{ type: "gnss", file: "gnss.csv", ...sensor }],
    ...rest,
  };
  expect(schemaFaults("run", config).length === 0).toBe(isValid);
  expect(await checkConfig(config).then(Boolean, () => false)).toBe(isValid);
});
