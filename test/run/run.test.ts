import { SO3, seededRandom } from "lienav";
import { Navigator, fuse, run, tune } from "lienav/run";
import { describe, expect, test } from "vitest";
import { kinematicsAt, drive, flight } from "../../src/models/simulated/paths.js";
import { mounted } from "../support/paths.js";
import { draw, expectClose, mean, rms } from "../support/numeric.js";
import { MEMS, csv, keepRows, mapColumns, positionErrors, runOn, scenario } from "../support/scenario.js";

const FROM_TRUTH = { initial: { from: "truth" } };
const PERFECT = Object.fromEntries(Object.keys(MEMS).map((key) => [key, 1e-12]));
const codes = ({ findings }) => findings.map(({ code }) => code);

/** The true start, off by just what its sigmas say. */
function drawnStart(path, random) {
  const { worldFromBody, position, velocity } = kinematicsAt(path, 0);
  const off = (values, sigma) => values.map((value) => value + sigma * random.normal());
  const attitude = { wxyz: worldFromBody.plus(draw(random, 3, 0.02), "world-axes").toQuaternionWxyz() };
  return {
    position: off(position, 0.3),
    velocity: off(velocity, 0.1),
    attitude,
    sigma: { position: 0.3, velocity: 0.1, attitude: 0.02 },
  };
}

let flights;

/** Sixty short flights, with their logs as text, which is made once for all estimators. */
function sixtyFlights() {
  return (flights ??= Array.from({ length: 60 }, (_, seed) => {
    const { logs, config, random } = scenario(flight(), {
      seed,
      duration: 6,
      gnss: { start: 0.013, leverArm: [0.5, 0.2, -1] },
    });
    const texts = Object.fromEntries(Object.entries(logs).map(([name, log]) => [name, csv(log)]));
    return { texts, config: { ...config, initial: drawnStart(flight(), random) } };
  }));
}

test.each([
  { type: "inekf" },
  { type: "inekf", error: "left-invariant", reset: false },
  { type: "inekf", error: "right-invariant", reset: false },
  { type: "smoother" },
])("%j is consistent over 60 runs", async (estimator) => {
  const [nees, nis] = [[], []];
  for (const { texts, config } of sixtyFlights()) {
    const { summary } = await runOn(texts, { ...config, estimator });
    nees.push(summary.truth.meanNees);
    nis.push(summary.sensors.gnss.meanNis);
  }
  // Three standard errors: the NEES of one run scatters by 4.3.
  expect(Math.abs(mean(nees) - 15)).toBeLessThan(1.7);
  expect(Math.abs(mean(nis) - 3)).toBeLessThan(0.25);
});

describe("each meaning of a row dead-reckons a log of its kind, at uneven intervals", () => {
  const fine = scenario(flight(), { duration: 4, rate: 1000, noise: PERFECT });
  const random = seededRandom(1);
  const rows = [0];
  while (rows.at(-1) < 3900) rows.push(rows.at(-1) + 10 + Math.floor(20 * random.uniform()));
  const integral = (column, from, to) =>
    column.slice(from, to + 1).reduce((sum, u) => sum + u, -(column[from] + column[to]) / 2) / 1000;
  const average = (column, from, to) => (to > from ? (1000 * integral(column, from, to)) / (to - from) : column[from]);
  const meanings = {
    instant: (column, k) => column[rows[k]],
    ending: (column, k) => average(column, rows[k - 1] ?? 0, rows[k]),
    starting: (column, k) => average(column, rows[k], rows[k + 1] ?? rows[k]),
    increments: (column, k) => integral(column, rows[k - 1] ?? 0, rows[k]),
  };
  async function drift(written, sampling) {
    const imu = mapColumns(fine.logs["imu.csv"], (column) =>
      Float64Array.from(rows, (_, k) => meanings[written](column, k)),
    );
    imu.time = Float64Array.from(rows, (row) => row / 1000);
    const config = { ...fine.config, ...FROM_TRUTH, motion: { ...fine.config.motion, sampling }, sensors: [] };
    return positionErrors((await runOn({ ...fine.logs, "imu.csv": imu }, config)).trajectory, flight()).at(-1);
  }
  test.each(Object.keys(meanings))("%s", async (sampling) =>
    expect(await drift(sampling, sampling)).toBeLessThan(0.003),
  );
  test("the wrong meaning does not", async () => expect(await drift("ending", "starting")).toBeGreaterThan(0.05));
  test("unannounced increments are refused", () =>
    expect(drift("increments", "instant")).rejects.toThrow(/"increments"/));
});

test("a late fix between two samples is applied at its own time", async () => {
  const path = drive({ departure: -30 });
  const { logs, config } = scenario(path, {
    duration: 10,
    gnss: { sigma: 0.005, start: 0.009, delay: 0.25, leverArm: [1, 2, 0.5] },
  });
  const { trajectory } = await runOn(logs, { ...config, ...FROM_TRUTH });
  expect(rms(positionErrors(trajectory, path))).toBeLessThan(0.02);
});

describe("with no initial state", () => {
  test.each([0, 1, 2, 3, 4, 5])("it finds any heading and mounting, parked or in a bend (seed %i)", async (seed) => {
    const random = seededRandom(seed);
    const course = drive({ yaw: 6.3 * random.uniform(), departure: seed % 2 ? -20 - 3 * seed : 8, speed: 15 });
    const path = mounted(course, SO3.random(random));
    const { logs, config } = scenario(path, {
      seed,
      duration: 40,
      gnss: { sigma: seed < 4 ? 0.05 : 1, leverArm: [0.3, 1, -0.5] },
    });
    const { summary } = await runOn(logs, { ...config, estimator: { type: "smoother" } });
    expect(summary.trajectory.start).toBe(0);
    expect(summary.truth.attitudeRmse).toBeLessThan(0.03);
    expect(summary.truth.meanNees).toBeLessThan(35);
    expect(summary.findings).toEqual([]);
  });

  test("a log that never moves says that its heading is unknown, in words and in sigmas", async () => {
    const { logs, config } = scenario(drive({ yaw: 2, departure: 1e9 }), { duration: 60 });
    const { summary, trajectory } = await runOn(logs, config);
    expect(codes(summary)).toEqual(["unobservable"]);
    expect(trajectory.columns.sigma_attitude_z_deg.at(-1)).toBeGreaterThan(80);
    expect(summary.truth.positionRmse).toBeLessThan(0.3);
  });

  test("it asks for one if there are too few fixes", async () => {
    const { logs, config } = scenario(flight(), { duration: 3, gnss: { rate: 0.1 } });
    await expect(runOn(logs, config)).rejects.toThrow(/Give "initial"/);
  });
});

test("a hole in the IMU log is reported, and paid for in covariance", async () => {
  const { logs, config } = scenario(flight(), { gnss: { outages: [[15, 17]] } });
  const imu = keepRows(logs["imu.csv"], (t) => t <= 15 || t >= 16.5);
  const { summary } = await runOn({ ...logs, "imu.csv": imu }, { ...config, ...FROM_TRUTH });
  expect(summary.findings).toEqual([{ code: "gap", message: expect.stringContaining("1.5 s after t = 15") }]);
  expect(summary.truth.meanNees).toBeLessThan(25);
});

test("noise values that the innovations contradict are reported, with the direction", async () => {
  const { logs, config } = scenario(flight(), { duration: 20 });
  const findingsWith = async (sigma) =>
    (await runOn(logs, { ...config, ...FROM_TRUTH, sensors: [{ ...config.sensors[0], sigma }] })).summary.findings;
  expect(await findingsWith(0.1)).toEqual([{ code: "inconsistent", message: expect.stringContaining("Raise") }]);
  expect(await findingsWith(3)).toEqual([{ code: "inconsistent", message: expect.stringContaining("too high") }]);
});

test("output.rate keeps the first sample of each interval, and they are the full run's", async () => {
  const { logs, config } = scenario(flight(), { duration: 1 });
  const late = Object.fromEntries(Object.entries(logs).map(([name, log]) => [name, { ...log, epoch: 1752003241 }]));
  const covariances = [];
  const onCovariance = (epoch, time, p) => covariances.push([epoch + time, Math.sqrt(p[6 * 16])]);
  const all = (await runOn(late, { ...config, ...FROM_TRUTH })).trajectory;
  const some = (await runOn(late, { ...config, ...FROM_TRUTH, output: { rate: 2.5 } }, { onCovariance })).trajectory;
  expectClose(some.time, [0, 0.2, 0.6, 1], 1e-12);
  expect([...some.columns.x]).toEqual([0, 10, 30, 50].map((row) => all.columns.x[row]));
  expect(covariances).toEqual(Array.from(some.time, (t, row) => [1752003241 + t, some.columns.sigma_x_m[row]]));
});

test.each([
  ["g", (imu) => mapColumns(imu, (c, key) => c.map((u) => (key[0] === "a" ? u / 9.8 : u))), /looks like g/],
  [
    "no gravity",
    (imu) => mapColumns(imu, (c, key) => c.map((u) => (key[0] === "a" ? u / 5000 : u))),
    /gravity has been removed/,
  ],
  ["ms", (imu) => ({ ...imu, time: imu.time.map((t) => t * 1000) }), /a row every 20 s.*t \[ms\]/],
  ["another clock", (imu) => ({ ...imu, epoch: 3600 }), /do not overlap[^]*3600 to 3602[^]*0 to 2/],
])("an IMU log that is not what it seems is refused with the cause: %s", async (_, change, cause) => {
  const { logs, config } = scenario(flight(), { duration: 2 });
  await expect(runOn({ ...logs, "imu.csv": csv(change(logs["imu.csv"])) }, config)).rejects.toThrow(cause);
});

test("options that are mistyped or missing are refused by name", async () => {
  const { config } = scenario(flight(), { duration: 1 });
  const open = () => expect.unreachable();
  await expect(run(config, { open, histroy: true })).rejects.toThrow('run has no "histroy"');
  await expect(run(config)).rejects.toThrow("run takes an object with: open");
  await expect(tune(config, {})).rejects.toThrow('tune needs "open"');
  await expect(fuse("ride.zip", { open })).rejects.toThrow("a list of paths");
  await expect(Navigator.create(config, { horizont: 1 })).rejects.toThrow('no "horizont"');
});
