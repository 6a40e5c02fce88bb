import { SO3, seededRandom } from "lienav";
import { run, tune } from "lienav/run";
import { expect, test } from "vitest";
import { checkConfig } from "../../src/config/parse.js";
import { MOTIONS } from "../../src/catalog/index.js";
import { loadRecording } from "../../src/run/log-source.js";
import { coarseImu } from "../../src/tune/coarse-imu.js";
import { excerptOf } from "../../src/tune/excerpt.js";
import { search } from "../../src/tune/search.js";
import { stamps, tabulate } from "../../src/models/simulated/inertial.js";
import { drive, flight } from "../../src/models/simulated/paths.js";
import { expectClose } from "../support/numeric.js";
import { MEMS, scenario } from "../support/scenario.js";
import { opener } from "../fuse/support.js";

const logRatio = (a, b) => Math.abs(Math.log(a / b));

test.each([
  ["likelihood", 30],
  ["truth", 1 / 30],
])("by the %s, from values 30 times off, it gets within a tenth of the true values' error", async (by, factor) => {
  const { logs, config } = scenario(flight(), { duration: 60, rate: 10, gnss: { rate: 3 } });
  const right = { version: 1, ...config, initial: { from: "truth" } };
  const motion = { ...right.motion, gyroNoise: MEMS.gyroNoise * factor, accelNoise: MEMS.accelNoise * factor };
  const wrong = { ...right, motion, sensors: [{ ...config.sensors[0], sigma: 0.3 / factor }] };
  const open = opener(logs);
  const { config: tuned, tuning, findings } = await tune(wrong, { open, by });
  const [best, before, after] = await Promise.all(
    [right, wrong, tuned].map(async (each) => (await run(each, { open })).summary.truth.positionRmse),
  );
  expect(before).toBeGreaterThan(1.5 * best);
  expect(after).toBeLessThan(1.1 * best);
  expect(logRatio(tuning.rmse.after, after)).toBeLessThan(0.05);
  expect(findings[0].message).toMatch(/does not determine .*motion.gyroBiasWalk/);
  expect(findings[0].message).not.toMatch(/sensors/);
});

/** A robot that drives in a circle at 1 m/s, with noisy odometry and fixes. */
function planarRun() {
  const random = seededRandom(3);
  const noisy = (value, sigma) => value + sigma * random.normal();
  const odometry = tabulate("vx vy wz", stamps(200, 5), () => [
    noisy(1, 0.05 * Math.sqrt(5)),
    noisy(0, 0.05 * Math.sqrt(5)),
    noisy(0.1, 0.02 * Math.sqrt(5)),
  ]);
  const fixes = tabulate("x y", stamps(200, 2), (t) => [
    noisy(10 * Math.sin(0.1 * t), 0.05),
    noisy(10 - 10 * Math.cos(0.1 * t), 0.05),
  ]);
  const config = {
    version: 1,
    motion: { type: "planar-odometry", file: "odometry.csv", sampling: "ending", velocityNoise: 1.5 },
    sensors: [{ type: "gnss", file: "fixes.csv", sigma: 0.0017 }],
    initial: { position: [0, 0], attitude: { yaw: 0 } },
  };
  return { config, open: opener({ "odometry.csv": odometry, "fixes.csv": fixes }) };
}

test("it finds the noise of a planar robot, also where the configuration leaves a value out", async () => {
  const { config, open } = planarRun();
  const { motion, sensors } = (await tune(config, { open })).config;
  expect(logRatio(motion.velocityNoise, 0.05)).toBeLessThan(0.3);
  expect(logRatio(motion.rateNoise, 0.02)).toBeLessThan(0.5);
  expect(logRatio(sensors[0].sigma, 0.05)).toBeLessThan(0.15);
});

test("it keeps what it is told to, and refuses what it cannot do", async () => {
  const { config, open } = planarRun();
  const { config: tuned } = await tune(config, { open, keep: ["motion"], duration: 20 });
  expect(tuned.motion).toEqual(config.motion);
  await expect(tune(config, { open, keep: ["motion.gyroNoise"] })).rejects.toThrow(/They are motion.velocityNoise/);
  await expect(tune(config, { open, keep: ["motion", "sensors"] })).rejects.toThrow(/No noise value is left/);
  await expect(tune(config, { open, by: "truth" })).rejects.toThrow(/needs truth.file/);
  await expect(tune({ ...config, sensors: [] }, { open })).rejects.toThrow(/0 measurements/);
});

test("the search gives a Gaussian's sample sigma, with the standard error 1/√(2n)", async () => {
  const random = seededRandom(1);
  const samples = Float64Array.from({ length: 2000 }, () => 50 * random.normal());
  const costs = ([x]) => samples.map((each) => x + 0.5 * (each / Math.exp(x)) ** 2);
  const { point, sigmas } = await search({
    evaluate: async (points) => points.map(costs),
    criterion: "likelihood",
    start: [0, 0],
    prior: { mean: [0, 0], sigma: [3, 3] },
    scans: [[0]],
    iterations: 10,
  });
  expect(logRatio(Math.exp(point[0]), Math.hypot(...samples) / Math.sqrt(2000))).toBeLessThan(0.04);
  expect(logRatio(sigmas[0], 1 / Math.sqrt(4000))).toBeLessThan(0.15);
  expectClose([point[1], sigmas[1]], [0, 3], 1e-9);
});

test("merged IMU rows give the attitude and velocity of the rows that they replace, in coning", async () => {
  const time = stamps(2, 400);
  const { columns } = tabulate("gx gy gz ax ay az", time, (t) => [
    3 * Math.sin(70 * t),
    3 * Math.cos(70 * t),
    0.2,
    0,
    9 * Math.sin(70 * t + 1.5),
    9.8,
  ]);
  const fine = { log: { time }, inputs: Object.values(columns), sampling: "ending", interval: 1 / 400 };
  const { motion } = await checkConfig({ version: 1, motion: { type: "imu", file: "-" }, sensors: [] });
  const integrate = ({ log, inputs }) => {
    const { model } = MOTIONS.imu.make(motion, { world: { gravity: 9.8 } });
    const [velocity, position, gyroBias, accelBias] = [0, 1, 2, 3].map(() => new Float64Array(3));
    const values = { attitude: Float64Array.of(1, 0, 0, 0), velocity, position, gyroBias, accelBias };
    for (let row = 1; row < log.time.length; row++)
      model.step(
        values,
        Float64Array.from(inputs, (column) => column[row]),
        log.time[row] - log.time[row - 1],
      );
    return [...SO3.fromQuaternionWxyz(values.attitude).log(), ...velocity];
  };
  const coarse = coarseImu(fine);
  expect(coarse.log.time).toHaveLength(41);
  expectClose(integrate(coarse), integrate(fine), 1e-3);
});

test("of a long log, the part in which the body moves is used", async () => {
  const { logs, config } = scenario(drive({ departure: 100 }), { duration: 130, rate: 10, gnss: { rate: 1 } });
  const checked = await checkConfig({ version: 1, ...config });
  const { time } = excerptOf(checked, await loadRecording(checked, opener(logs)), 20).motion.log;
  expect(time[0]).toBeGreaterThanOrEqual(100);
  expect(time.at(-1) - time[0]).toBeCloseTo(19.9, 6);
});
