import { describe, expect, test } from "vitest";
import { drive } from "../../../src/models/simulated/paths.js";
import { rms } from "../../support/numeric.js";
import { changeColumn, codesOf, positionErrors, runOn, scenario } from "../../support/scenario.js";

const path = drive({ yaw: 1, departure: -30 });
const FROM_TRUTH = { initial: { from: "truth" } };

/** A drive whose fixes, and whose forward accelerations, have these errors added. */
async function driveWith({ east = () => 0, forward = () => 0, gnss = {}, duration = 60, sensor = {} }, changes = {}) {
  const { logs, config } = scenario(path, { duration, rate: 25, gnss: { rate: 2, sigma: 0.3, ...gnss } });
  logs["gnss.csv"] = changeColumn(logs["gnss.csv"], "x", (x, t, row) => x + east(t, row));
  logs["imu.csv"] = changeColumn(logs["imu.csv"], "ax", (a, t) => a + forward(t));
  const sensors = [{ ...config.sensors[0], ...sensor }];
  const { trajectory, summary } = await runOn(logs, { ...config, sensors, ...FROM_TRUTH, ...changes });
  return { summary, errorFrom: (t) => rms(positionErrors(trajectory, path, t)) };
}

describe.each(["inekf", "smoother", "window"])("the %s", (type) => {
  const estimator = { estimator: { type } };

  test("rejects exactly the spikes", async () => {
    const { summary, errorFrom } = await driveWith(
      { east: (_, row) => (row % 10 === 3 ? 20 : 0), duration: 30 },
      estimator,
    );
    expect(summary.sensors.gnss.rejected).toBe(6);
    expect(codesOf(summary)).toEqual(["outliers"]);
    expect(errorFrom(0)).toBeLessThan(0.4);
  });

  test("is back on good fixes within seconds of an outage in which it drifted far", async () => {
    const fault = { forward: (t) => (t > 15 && t < 20 ? 3 : 0), gnss: { outages: [[10, 30]] }, duration: 45 };
    const { summary, errorFrom } = await driveWith(fault, estimator);
    expect(codesOf(summary)).toContain("reset");
    expect(errorFrom(35)).toBeLessThan(0.6);
  });
});

test("gate: false takes every fix, and a number is the limit", async () => {
  const east = (_, row) => (row % 10 === 3 ? 20 : 0);
  const open = await driveWith({ east, sensor: { gate: false } });
  expect(open.summary.sensors.gnss.rejected).toBe(0);
  expect(open.errorFrom(0)).toBeGreaterThan(2);
  // A tenth of χ² with three degrees of freedom lies above 6.25.
  expect((await driveWith({ sensor: { gate: 6.25 } })).summary.sensors.gnss.rejected).toBeGreaterThan(5);
});

test("a short run of false fixes is ridden out", async () => {
  const { summary, errorFrom } = await driveWith({ east: (t) => (t >= 30 && t < 40 ? 300 : 0) });
  expect(summary.sensors.gnss.rejected).toBe(20);
  expect(codesOf(summary)).toEqual(["outliers"]);
  expect(errorFrom(0)).toBeLessThan(1.5);
});

test.each([30, 3e6])("fixes that stay %i m away are taken for the truth within 25 s", async (offset) => {
  const { summary, errorFrom } = await driveWith({ east: (t) => (t >= 25 ? offset : 0) });
  expect(codesOf(summary)).toContain("reset");
  expect(Math.abs(errorFrom(50) - offset)).toBeLessThan(0.5);
});

test("a wrong start that is stated with confidence does not lock the fixes out", async () => {
  const initial = {
    position: [500, 0, 0],
    attitude: { yaw: 0 },
    sigma: { position: 0.1, velocity: 0.1, attitude: 0.01 },
  };
  const { summary, errorFrom } = await driveWith({ duration: 80 }, { initial });
  expect(codesOf(summary)).toContain("reset");
  expect(errorFrom(60)).toBeLessThan(0.6);
});

test("with a sigma that is stated ten times too small, the gate opens, and still stops a spike", async () => {
  const east = (t) => (t === 45 ? 50 : 0);
  const { summary, errorFrom } = await driveWith({ east, sensor: { sigma: 0.03 } });
  expect(summary.sensors.gnss.rejected).toBeLessThan(10);
  expect(codesOf(summary)).toContain("inconsistent");
  expect(errorFrom(30)).toBeLessThan(0.6);
});

test.each([
  ["the first fix", (_, row) => (row === 0 ? 500 : 0)],
  ["two of the first five", (_, row) => (row === 1 || row === 4 ? -80 : 0)],
  ["all of the first three seconds", (t) => (t < 3 ? 200 : 0)],
])("the start is found from the data when %s is false", async (_, east) => {
  const { summary, errorFrom } = await driveWith({ east, duration: 40 }, { initial: undefined });
  expect(summary.truth.attitudeRmse).toBeLessThan(0.06);
  expect(errorFrom(12)).toBeLessThan(0.5);
});

describe("a receiver whose error is slow, 3.5 m with steps of 0.4 m", () => {
  const timeConstant = 200;
  function wandering(seed, spike) {
    const { logs, config, random } = scenario(path, { seed, duration: 150, rate: 10, gnss: { rate: 1, sigma: 0.14 } });
    const kept = Math.exp(-1 / timeConstant);
    for (const key of ["x", "y", "z"]) {
      let error = 3.5 * random.normal();
      logs["gnss.csv"] = changeColumn(logs["gnss.csv"], key, (value, t) => {
        error = kept * error + 3.5 * Math.sqrt(1 - kept ** 2) * random.normal();
        return value + error + (key === "x" && t === 130 ? spike : 0);
      });
    }
    const initial = { from: "truth" };
    return (sensor) => runOn(logs, { ...config, initial, sensors: [{ ...config.sensors[0], ...sensor }] });
  }
  const modelled = { slowError: { sigma: 3.5, timeConstant } };

  test("gives honest sigmas once that is modelled, and not before", async () => {
    const nees = async (sensor) => {
      const runs = await Promise.all([1, 2, 3, 4, 5, 6].map((seed) => wandering(seed, 0)(sensor)));
      return runs.reduce((sum, { summary }) => sum + summary.truth.meanNees / runs.length, 0);
    };
    // Three standard errors: the NEES of one run scatters by 4.
    expect(Math.abs((await nees(modelled)) - 15)).toBeLessThan(5);
    expect(await nees({ sigma: 3.5 })).toBeGreaterThan(20);
  });

  test("still has a 15 m spike rejected, and is flagged if it is not modelled", async () => {
    const [slow, white] = await Promise.all([modelled, { sigma: 3.5 }].map(wandering(1, 15)));
    expect([slow, white].map(({ summary }) => summary.sensors.gnss.rejected)).toEqual([1, 1]);
    expect(codesOf(slow.summary)).toEqual(["outliers"]);
    expect(white.summary.findings).toContainEqual({
      code: "inconsistent",
      message: expect.stringContaining("slowError"),
    });
  });
});

test("drift that shuts the fixes out after an outage is smoothed into the outage, and leaves no step", async () => {
  const { logs, config } = scenario(path, { duration: 70, gnss: { outages: [[30, 50]] } });
  const pushed = { ...logs, "imu.csv": changeColumn(logs["imu.csv"], "ax", (u, t) => u + (t > 35 && t < 37 ? 1 : 0)) };
  const { trajectory, summary } = await runOn(pushed, {
    ...config,
    initial: { from: "truth" },
    estimator: { type: "smoother" },
  });
  expect(summary.sensors.gnss.rejected).toBeGreaterThan(0);
  // The push has moved the filter by nearly 30 m when the fixes return.
  expect(positionErrors(trajectory, path, 49.9)[0]).toBeLessThan(3);
});
