import { describe, expect, test } from "vitest";
import { SO3 } from "lienav";
import { drive, flight } from "../../src/models/simulated/paths.js";
import { mounted } from "../support/paths.js";
import { MEMS, mapColumns, scenario } from "../support/scenario.js";
import { DEGREES, G, aligned, restamped, ride, scaled } from "./support.js";

const { path, imu, gnss } = ride();
const PLAIN = { type: "imu", file: "imu.csv" };
const unitsOf = (half, unit) => Object.fromEntries([..."xyz"].map((axis) => [half + axis, unit]));
const still = { position: () => [0, 0, 0], worldFromBody: () => SO3.identity() };

describe("units", () => {
  test("a log in SI units is left alone", async () => {
    const { motion, codes, delay } = await aligned(imu, gnss);
    expect([motion, codes]).toEqual([PLAIN, []]);
    expect(Math.abs(delay)).toBeLessThan(0.1);
  });

  test("g and deg/s are recognised, and reported with their evidence", async () => {
    const { motion, decisions } = await aligned(scaled(imu, DEGREES, 1 / G), gnss);
    expect(motion).toEqual({ ...PLAIN, units: { ...unitsOf("a", "g"), ...unitsOf("g", "deg/s") } });
    expect(decisions.map(({ code, evidence }) => [code, evidence])).toEqual([
      ["units", expect.stringMatching(/usually reads 1(\.0\d)?,/)],
      ["units", expect.stringMatching(/against [\d.]+ m for rad\/s/)],
    ]);
  });

  test("a straight run with a large gyro bias is not taken for deg/s", async () => {
    const straight = { ...still, position: (t) => [8 * t + 12 * Math.sin(0.4 * t), 0, 0] };
    const logs = ride({ path: straight, noise: { ...MEMS, gyroBiasSigma: 0.02 }, gnss: { sigma: 0.01 } });
    expect((await aligned(logs.imu, logs.gnss)).motion).toEqual(PLAIN);
  });

  test("a handheld walk in deg/s is recognised, with noisy fixes and a large gyro bias", async () => {
    const { sin, cos } = Math;
    const walk = {
      position: (t) => [30 * sin(0.045 * t), 25 * cos(0.045 * t) + 4 * sin(0.2 * t), 0.04 * sin(11 * t)],
      worldFromBody: (t) =>
        SO3.fromEuler({ roll: 0.15 * sin(5.5 * t), pitch: 0.3 * sin(0.3 * t), yaw: 0.4 * sin(0.5 * t) }),
    };
    const logs = ride({ path: walk, noise: { ...MEMS, gyroBiasSigma: 0.02 }, gnss: { rate: 1, sigma: 2 } });
    const { motion } = await aligned(scaled(logs.imu, DEGREES, 1), logs.gnss);
    expect(motion).toEqual({ ...PLAIN, units: unitsOf("g", "deg/s") });
  });

  test("rows of 0.049 at 200 Hz are increments", async () => {
    const fast = ride({ rate: 200, duration: 50 });
    const { motion, codes } = await aligned(scaled(fast.imu, 1 / 200, 1 / 200), fast.gnss);
    expect([motion, codes]).toEqual([{ ...PLAIN, sampling: "increments" }, ["units"]]);
  });

  test("at 10 Hz, where increments are the size of g, the gyro tells them apart", async () => {
    const slow = ride({ rate: 10 });
    expect((await aligned(scaled(slow.imu, 0.1, 0.1), slow.gnss)).motion).toEqual({ ...PLAIN, sampling: "increments" });
    expect((await aligned(scaled(slow.imu, 1, 1 / G), slow.gnss)).motion).toEqual({
      ...PLAIN,
      units: unitsOf("a", "g"),
    });
  });

  test.each([
    ["in a drive", path, 25],
    ["at rest, where it reads about 0.02", still, 25],
    ["in a flight, where it reads about 1", flight(), 25],
  ])("an accelerometer without gravity is refused %s", async (_, motion, rate) => {
    const noise = { ...MEMS, accelNoise: 2e-3, accelBiasSigma: 0.012, gravity: 0 };
    const { logs } = scenario(motion, { rate, duration: 60, noise });
    await expect(aligned(logs["imu.csv"], logs["gnss.csv"])).rejects.toThrow(/gravity has been removed/);
  });

  test("raw counts are refused with the setting, which then settles it", async () => {
    const counts = scaled(imu, 7506, 1671);
    await expect(aligned(counts, gnss)).rejects.toThrow(/raw counts, set motion.accelFactor .*about 0.000[56]/);
    const set = [`motion.accelFactor=${1 / 1671}`, `motion.gyroFactor=${1 / 7506}`];
    expect((await aligned(counts, gnss, set)).codes).toEqual([]);
  });

  test("a fast turn on the spot, which no fix can check, is not guessed at", async () => {
    const noise = { ...MEMS, gyroNoise: 1e-6, gyroBiasSigma: 1e-6, gyroBiasWalk: 0, accelBiasSigma: 1e-3 };
    const spin = ride({ path: { ...still, worldFromBody: (t) => SO3.fromEuler({ yaw: 0.3 * t }) }, noise });
    await expect(aligned(scaled(spin.imu, DEGREES, 1), spin.gnss)).rejects.toThrow(/reads up to 17.*"deg\/s"/);
  });

  test("at rest, the gyro's unit is an assumption that is reported", async () => {
    const rest = ride({ path: still, duration: 30 });
    const { motion, codes, delay } = await aligned(rest.imu, rest.gnss);
    expect([motion, codes, delay]).toEqual([PLAIN, ["assumed"], 0]);
  });
});

describe("signs", () => {
  test.each([
    [1, -1, { accelFactor: -1 }],
    [-1, 1, { gyroFactor: -1 }],
    [-1, -1, { accelFactor: -1, gyroFactor: -1 }],
  ])("gyro times %d and accelerometer times %d are corrected", async (gyro, accel, factors) => {
    const { motion, decisions } = await aligned(scaled(imu, gyro, accel), gnss);
    expect(motion).toEqual({ ...PLAIN, ...factors });
    expect(decisions.at(-1)).toMatchObject({ code: "units", choice: expect.stringMatching(/reflected/) });
  });

  test("an IMU that is upside down is no reflection", async () => {
    const turned = ride({ path: mounted(path, SO3.fromEuler({ roll: Math.PI, yaw: 1 })) });
    expect((await aligned(turned.imu, turned.gnss)).motion).toEqual(PLAIN);
  });
});

describe("clocks", () => {
  test("stamps in ns and in ms, with no unit, are put on one clock", async () => {
    const inUnit = (log, perSecond) => restamped(log, (t) => Math.round((t + 500) * perSecond));
    const { motion, sensors, delay } = await aligned(inUnit(imu, 1e9), inUnit(gnss, 1e3));
    expect([motion.units, sensors[0].units]).toEqual([{ t: "ns" }, { t: "ms" }]);
    expect(Math.abs(delay)).toBeLessThan(0.1);
  });

  test("GPS time against UTC is found and named", async () => {
    const [utc, gps] = [imu, restamped(gnss, (t) => t + 18)].map((log) => ({ ...log, epoch: 1.7e9 }));
    const { delay, decisions } = await aligned(utc, gps);
    expect(Math.abs(delay - 18)).toBeLessThan(0.1);
    expect(decisions[0].choice).toMatch(/ahead of .* GPS time/);
  });

  test("a clock from power-on is tied to a calendar one, through false fixes too", async () => {
    const spiky = mapColumns(gnss, (column, key) =>
      column.map((x, row) => x + (key === "x" && row % 10 === 3 ? 40 : 0)),
    );
    const { delay } = await aligned(imu, { ...spiky, epoch: 1.7e9 });
    expect(Math.abs(delay - 1.7e9)).toBeLessThan(0.1);
  });

  test("without motion, logs that do not overlap are refused with both spans and the likely cause", async () => {
    const rest = ride({ path: still, duration: 30 });
    const logs = [
      { ...rest.imu, epoch: 1.7e9 },
      { ...rest.gnss, epoch: 1.7e9 + 7200 },
    ];
    await expect(aligned(...logs)).rejects.toThrow(/1700000030.*1700007230.*2 h apart.*sensors.0.delay/s);
    expect((await aligned(...logs, ["sensors.0.delay=7200"])).delay).toBe(7200);
  });

  test("logs of different trips are refused", async () => {
    const other = ride({ path: drive({ departure: -100, speed: 25 }) });
    await expect(aligned(ride({ path: flight() }).imu, other.gnss)).rejects.toThrow(/not show the same motion/);
  });
});
