import { SO3 } from "lienav";
import { fuse } from "lienav/run";
import { inferConfig } from "../../src/fuse/infer.js";
import { expect, test } from "vitest";
import { significantPart } from "../../src/fuse/lever-arm.js";
import { drive, flight } from "../../src/models/simulated/paths.js";
import { mounted } from "../support/paths.js";
import { expectClose } from "../support/numeric.js";
import { MEMS, mapColumns, positionErrors, runOn } from "../support/scenario.js";
import { DEGREES, G, opener, ride, scaled } from "./support.js";

const FILES = ["imu.csv", "gnss.csv"];
const rms = (values) => Math.sqrt(values.reduce((sum, each) => sum + each * each, 0) / values.length);
const optionsFor = (imu, gnss, more = {}) => ({ open: opener({ "imu.csv": imu, "gnss.csv": gnss }), ...more });

test("a flight in g and deg/s, reflected, late and with false fixes, is as good as with the true configuration", async () => {
  const receiver = { rate: 4, sigma: 0.05, delay: 0.35, leverArm: [0.6, -0.4, 0.9] };
  // It rolls far, so that every component of the lever arm shows.
  const worldFromBody = (t) => SO3.fromEuler({ roll: 1.2 * Math.sin(0.9 * t), pitch: Math.cos(0.6 * t), yaw: 0.3 * t });
  const { path, imu, gnss } = ride({ path: { ...flight(), worldFromBody }, duration: 38, seed: 2, gnss: receiver });
  const spiky = mapColumns(gnss, (column, key) =>
    column.map((x, row) => x + (key === "y" && row % 15 === 14 ? 30 : 0)),
  );
  const fractions = [];
  const options = optionsFor(scaled(imu, DEGREES, -1 / G), spiky, { onProgress: (_, share) => fractions.push(share) });
  const { config, trajectory, summary } = await fuse(FILES, options);

  const [found] = config.sensors;
  for (const sigma of found.sigma) expect(Math.abs(Math.log(sigma / receiver.sigma))).toBeLessThan(0.25);
  expect(summary.sensors.gnss.rejected).toBe(10);
  expect(summary.findings.filter(({ code }) => code === "units")).toHaveLength(3);
  expect(fractions.length > 5 && fractions.every((share) => share >= 0 && share <= 1)).toBe(true);

  const { sigma, delay, leverArm } = receiver;
  const known = { delay: { value: delay, sigma: 0.1 }, leverArm: { value: leverArm, sigma: 1 } };
  const expert = await runOn(
    { "imu.csv": imu, "gnss.csv": gnss },
    {
      motion: { type: "imu", file: "imu.csv", ...MEMS },
      sensors: [{ type: "gnss", file: "gnss.csv", sigma, ...known }],
      estimator: { type: "smoother" },
    },
  );
  expect(Math.abs(found.delay - delay)).toBeLessThan(0.01);
  const armSigmas = expert.summary.calibration["gnss.leverArm"].sigma;
  found.leverArm.forEach((each, axis) => expect(Math.abs(each - leverArm[axis])).toBeLessThan(3 * armSigmas[axis]));
  expect(rms(positionErrors(trajectory, path))).toBeLessThan(1.3 * rms(positionErrors(expert.trajectory, path)));
});

test("in a car it finds which way is forward, and invents no delay or lever arm", async () => {
  const carFromImu = SO3.fromEuler({ roll: 1.4, pitch: 0.2, yaw: -2.3 });
  const { imu, gnss } = ride({ path: mounted(drive({ departure: 3 }), carFromImu), duration: 35 });
  const { config } = await inferConfig(FILES, optionsFor(imu, gnss, { platform: "car" }));
  const { mounting } = config.sensors.find(({ type }) => type === "no-slip");
  const [, left, up] = carFromImu.act(SO3.exp(mounting).act([1, 0, 0]));
  expect(Math.hypot(left, up) * DEGREES).toBeLessThan(0.5);
  expect(config.sensors[0]).toMatchObject({ delay: 0, leverArm: [0, 0, 0] });
});

test("what the user sets is kept, and a body that flies is refused as a car", async () => {
  const { imu, gnss } = ride({ path: flight(), duration: 25 });
  const given = { gyroNoise: 0.002, accelNoise: 0.03, gyroBiasWalk: 0, accelBiasWalk: 1e-4 };
  const set = [...Object.entries(given).map(([key, value]) => `motion.${key}=${value}`), "sensors.0.delay=0.01"];
  const { config, decisions } = await inferConfig(FILES, optionsFor(imu, gnss, { set }));
  expect(config).toMatchObject({ motion: given, sensors: [{ delay: 0.01 }] });
  expect(decisions.map(({ subject }) => subject)).toEqual([
    "accelerometer",
    "gyro",
    "GNSS offset",
    "lever arm",
    "GNSS noise",
  ]);
  await expect(inferConfig(FILES, optionsFor(imu, gnss, { set, platform: "car" }))).rejects.toThrow(
    /not move like a car/,
  );
});

test("a missing kind of log is named", async () => {
  const { imu, gnss } = ride({ duration: 5 });
  await expect(inferConfig(["imu.csv"], optionsFor(imu, gnss))).rejects.toThrow(/no GNSS fixes: only imu in imu.csv/);
});

test("dropping an insignificant component conditions the others on its being 0", () => {
  const covariance = [
    [1, 0.8],
    [0.8, 1],
  ];
  const [first, second] = significantPart([5, 1], covariance, 3);
  expectClose([first.value, first.sigma], [5 - 0.8, 0.6], 1e-12);
  expect([first.isKept, second.isKept]).toEqual([true, false]);
});
