import { SO3 } from "lienav";
import { expect, test } from "vitest";
import { flight } from "../../../src/models/simulated/paths.js";
import { changeColumn, codesOf, csv, mapColumns, positionErrors, runOn, scenario } from "../../support/scenario.js";

const COASTING = { initial: { from: "truth" }, sensors: [] };
const last = ({ trajectory }, name) => trajectory.columns[name].at(-1);

test("repeated, backward and crowded stamps are reported, and make no spike", async () => {
  const { logs, config } = scenario(flight(), { duration: 1, rate: 100 });
  const [header, first, second, ...rest] = csv(logs["imu.csv"]).trim().split("\n");
  const restamped = (t) => second.replace(/^[^,]+/, t);
  const text = [header, first, second, second, restamped(0.010003), restamped(0.009), ...rest].join("\n");
  const clean = await runOn(logs, { ...config, ...COASTING });
  const untidy = await runOn({ ...logs, "imu.csv": text }, { ...config, ...COASTING });
  expect(codesOf(untidy.summary)).toEqual(["bad-rows", "bad-rows"]);
  for (const name of ["x", "vz", "qx", "sigma_vx_mps"]) expect(last(untidy, name)).toBeCloseTo(last(clean, name), 3);
});

test.each(["instant", "increments"])("%s rows that are lost to NaN are counted and paid for", async (sampling) => {
  const { logs, config } = scenario(flight(), { duration: 3, rate: 100 });
  const imu = mapColumns(logs["imu.csv"], (column) => column.map((u) => (sampling === "instant" ? u : u / 100)));
  const broken = changeColumn(imu, "gy", (u, _, row) => ([150, 200, 201].includes(row) ? NaN : u));
  const [clean, lossy] = await Promise.all(
    [imu, broken].map((log) =>
      runOn({ ...logs, "imu.csv": log }, { ...config, ...COASTING, motion: { ...config.motion, sampling } }),
    ),
  );
  expect(codesOf(lossy.summary)).toEqual(["bad-rows", "gap"]);
  expect(lossy.summary.findings[1].message).toContain("lacks 3 samples from t = 1.49");
  expect(last(lossy, "sigma_vz_mps")).toBeGreaterThan(last(clean, "sigma_vz_mps"));
  expect(Math.abs(last(lossy, "vz") - last(clean, "vz"))).toBeLessThan(0.01);
});

test.each(["inekf", "smoother", "window"])(
  "a 10 g landing on a 4 g accelerometer is paid for in the %s",
  async (type) => {
    // It sinks at 4 m/s, and is stopped by a bell of acceleration at t = 3.
    const path = {
      position: (t) => [0, 0, 0.04 * Math.log1p(Math.exp(-100 * (t - 3)))],
      worldFromBody: () => SO3.identity(),
    };
    const { logs, config } = scenario(path, { duration: 6, rate: 400, gnss: { sigma: 0.02, start: 0.1 } });
    const runAt = (range) => {
      const imu = changeColumn(logs["imu.csv"], "az", (a) => Math.min(a, range));
      return runOn({ ...logs, "imu.csv": imu }, { ...config, initial: { from: "truth" }, estimator: { type } });
    };
    expect(Math.max(...logs["imu.csv"].columns.az)).toBeGreaterThan(98);
    expect((await runAt(Infinity)).summary.findings).toEqual([]);
    const { summary, trajectory } = await runAt(39.2);
    expect(summary.findings).toEqual([{ code: "clipping", message: expect.stringMatching(/has 19 rows/) }]);
    expect(summary.truth.meanNees).toBeLessThan(30);
    expect(Math.max(...positionErrors(trajectory, path, 3.4))).toBeLessThan(0.1);
  },
);
