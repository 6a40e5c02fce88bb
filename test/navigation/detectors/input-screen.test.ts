import { memoryFile, readLog } from "lienav/io";
import { expect, test } from "vitest";
import { drive } from "../../../src/models/simulated/paths.js";
import { summarizeStream } from "../../../src/run/inspect.js";
import { codesOf, csv, mapColumns, runOn, scenario } from "../../support/scenario.js";

const path = drive({ yaw: 1, departure: -20 });
const { logs, config } = scenario(path, { duration: 90, rate: 25, gnss: { rate: 2 } });
const during = (row) => row >= 500 && row < 800;
const spoilt = (keys, change) =>
  mapColumns(logs["imu.csv"], (column, key) =>
    keys.test(key) ? column.map((u, row) => change(u, row, column)) : column,
  );

const FAULTS = [
  ["frozen", "every axis repeats", spoilt(/./, (u, row, all) => (during(row) ? all[500] : u))],
  ["frozen", "the gyro repeats", spoilt(/^g/, (u, row, all) => (during(row) ? all[500] : u))],
  ["frozen", "the accelerometer reads zero", spoilt(/^a/, (u, row) => (during(row) ? 0 : u))],
  [
    "gap",
    "2 s are interpolated",
    spoilt(/./, (u, row, all) => (row > 500 && row < 550 ? all[500] + ((all[550] - all[500]) * (row - 500)) / 50 : u)),
  ],
  ["bad-rows", "a row is -9999", spoilt(/./, (u, row) => (row === 500 ? -9999 : u))],
  ["bad-rows", "the first two rows have 32767", spoilt(/ay/, (u, row) => (row < 2 ? 32767 : u))],
  ["bad-rows", "a rate is 3.4e38", spoilt(/gz/, (u, row) => (row === 500 ? 3.4e38 : u))],
];

test.each(FAULTS)("%s is found where %s, and the fault stays local", async (code, _, imu) => {
  const { summary, trajectory } = await runOn({ ...logs, "imu.csv": imu }, config);
  expect(codesOf(summary)).toContain(code);
  const { yaw_deg, sigma_attitude_z_deg: sigma } = trajectory.columns;
  const misses = trajectory.time.map((t, row) => {
    const degrees = yaw_deg[row] - (path.worldFromBody(t).toEuler().yaw * 180) / Math.PI;
    return Math.abs(((degrees + 540) % 360) - 180);
  });
  expect(Math.max(...misses.subarray(-250))).toBeLessThan(2.5);
  expect(misses.filter((miss, row) => miss < 3 * sigma[row]).length / misses.length).toBeGreaterThan(0.85);
  expect(codesOf(summarizeStream(await readLog(memoryFile("imu.csv", csv(imu)), "imu")))).toEqual([code]);
});

test("a coarse sensor that comes to rest is not frozen, nor is one that is logged thrice", async () => {
  const moving = (row) => Math.max(0, 1 - row / 1000);
  const coarse = spoilt(/^g/, (u, row) => 0.01 * Math.round((u * moving(row)) / 0.01));
  const held = spoilt(/./, (_, row, all) => all[row - (row % 3)]);
  for (const imu of [coarse, held])
    expect(summarizeStream(await readLog(memoryFile("imu.csv", csv(imu)), "imu")).findings).toEqual([]);
});
