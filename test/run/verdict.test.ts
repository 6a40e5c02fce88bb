import { expect, test } from "vitest";
import { drive } from "../../src/models/simulated/paths.js";
import { changeColumn, keepRows, runOn, scenario } from "../support/scenario.js";

const { logs, config } = scenario(drive({ departure: -20 }), { duration: 60, rate: 20, gnss: { leverArm: [0, 0, 0] } });
const plain = { motion: config.motion, sensors: config.sensors };
const withGnss = (keys) => ({ ...plain, sensors: [{ ...config.sensors[0], ...keys }] });

test.each([
  ["sound", /^$/, {}, plain],
  ["doubtful", /Dead reckoning/, {}, { ...plain, sensors: [], initial: { position: [0, 0, 0], attitude: { yaw: 0 } } }],
  [
    "doubtful",
    /heading cannot be observed/,
    scenario(drive({ departure: 1e9 }), { duration: 20, rate: 20 }).logs,
    plain,
  ],
  ["unusable", /misses gnss by [\d.]+ sigmas/, {}, withGnss({ sigma: 0.03, gate: false })],
  [
    "unusable",
    /an accelerometer bias of [23]/,
    { "imu.csv": changeColumn(logs["imu.csv"], "az", (a) => a + 2.5) },
    plain,
  ],
])("the verdict is %s: %s", async (level, reason, changed, given) => {
  const { verdict } = (await runOn({ ...logs, ...changed }, given)).summary;
  expect(verdict.level).toBe(level);
  expect(verdict.reasons.join()).toMatch(reason);
});

test("the sigmas of an offset, a lever arm and a delay add to those of the position, and move nothing", async () => {
  const [bare, wide] = [
    await runOn(logs, plain),
    await runOn(logs, withGnss({ offsetSigma: [1, 2, 3], leverArmSigma: 0.5, delaySigma: 0.1 })),
  ];
  const [a, b] = [bare, wide].map(({ trajectory }) => trajectory.columns);
  expect(b.x).toEqual(a.x);
  [..."xyz"].forEach((axis, i) => {
    const [before, speed] = [a[`sigma_${axis}_m`][500], a[`v${axis}`][500]];
    expect(b[`sigma_${axis}_m`][500]).toBeCloseTo(Math.hypot(before, i + 1, 0.5, 0.1 * speed), 9);
  });
});

test("a long pause without a sensor of position is refused, and a stretch too short to start from is named", async () => {
  const long = scenario(drive({ departure: -20 }), { duration: 100, rate: 20 }).logs;
  const paused = { ...long, "imu.csv": keepRows(long["imu.csv"], (t) => t < 30 || t > 99.9) };
  const stated = { ...plain, sensors: [], initial: { position: [0, 0, 0], attitude: { yaw: 0 } } };
  await expect(runOn(paused, stated)).rejects.toThrow(/at most 60 s can be bridged/);
  const { summary } = await runOn(paused, plain);
  expect(summary.trajectory.end).toBeCloseTo(29.95, 6);
  expect(summary.findings.map(({ message }) => message).join()).toMatch(/No start was found from t = 99.95 to 100/);
});
