import { LocalFrame } from "lienav";
import { Navigator } from "lienav/run";
import { expect, test } from "vitest";
import { stamps, tabulate } from "../../../src/models/simulated/inertial.js";
import { drive, kinematicsAt } from "../../../src/models/simulated/paths.js";
import { rms } from "../../support/numeric.js";
import { changeColumn, codesOf, keepRows, positionErrors, runOn, scenario } from "../../support/scenario.js";

const path = drive({ yaw: 1, departure: -20 });
const { logs, config, random } = scenario(path, { duration: 70, rate: 20, gnss: { rate: 2 } });
const known = { ...config, initial: { from: "truth" } };
const speeds = (offset) =>
  tabulate("vx", stamps(70, 4), (t) => [
    Math.hypot(...kinematicsAt(path, t).velocity) + 0.1 * random.normal() + offset(t),
  ]);
const wheel = { type: "body-velocity", name: "wheel", file: "wheel", sigma: 0.1, axes: "x" };

const rowsOf = (stream, { time, columns }) =>
  Array.from(time, (t, row) => [
    stream,
    { t, ...Object.fromEntries(Object.entries(columns).map(([key, column]) => [key, column[row]])) },
  ]);
const merged = (...streams) => streams.flat().sort((a, b) => a[1].t - b[1].t);

test("a sensor fails, is tested, and comes back; a navigator says so as it happens, also across a save", async () => {
  const log = speeds((t) => (t >= 20 && t < 30 ? 3 : 0));
  const both = { version: 1, motion: config.motion, sensors: [...config.sensors, wheel] };
  const { summary } = await runOn({ ...logs, wheel: log }, both);
  expect(summary.sensors.wheel.faults).toEqual([{ from: 20, to: 34.5, state: "failed", cause: "outliers" }]);

  let navigator = await Navigator.create(both, { horizon: 0.5 });
  const seen = [];
  for (const [stream, sample] of merged(
    rowsOf("motion", logs["imu.csv"]),
    rowsOf("gnss", logs["gnss.csv"]),
    rowsOf("wheel", log),
  )) {
    navigator.push(stream, sample);
    if (stream !== "motion" || ![19, 20.1, 25, 33, 40].includes(sample.t)) continue;
    const { state, testRatio, inUse } = navigator.health.wheel;
    seen.push([state, testRatio > 1, inUse]);
    navigator = await Navigator.restore(JSON.parse(JSON.stringify(navigator.save())));
  }
  expect(seen).toEqual([
    ["healthy", false, true],
    ["rejecting", true, true],
    ["failed", true, false],
    ["failed", false, false],
    ["healthy", false, true],
  ]);
  expect(navigator.summary.sensors.wheel.faults).toEqual(summary.sensors.wheel.faults);
});

test("a sensor that has failed does not take over when the fixes drop out", async () => {
  const faulty = {
    ...logs,
    wheel: speeds((t) => (t >= 20 ? 6 : 0)),
    "gnss.csv": keepRows(logs["gnss.csv"], (t) => t < 35 || t > 60),
  };
  const [alone, both] = [
    await runOn(faulty, known),
    await runOn(faulty, { ...known, sensors: [...config.sensors, wheel] }),
  ];
  expect(rms(positionErrors(both.trajectory, path, 35))).toBeLessThan(
    1.2 * rms(positionErrors(alone.trajectory, path, 35)),
  );
});

test("a barometer without a bias that steps, with nothing beside it, resets the height alone", async () => {
  const baro = tabulate("height", stamps(70, 2), (t) => [
    path.position(t)[2] + 0.1 * random.normal() + (t > 10 ? 50 : 0),
  ]);
  const sensors = [{ type: "height", file: "baro", sigma: 0.1 }];
  const [sound, { trajectory, summary }] = [
    await runOn(logs, { ...known, sensors: [] }),
    await runOn({ ...logs, baro }, { ...known, sensors }),
  ];
  expect(codesOf(summary)).toContain("reset");
  expect(trajectory.columns.z.at(-1) - path.position(70)[2]).toBeCloseTo(50, 0);
  expect(trajectory.columns.sigma_x_m.at(-1)).toBeLessThanOrEqual(sound.trajectory.columns.sigma_x_m.at(-1));
});

test.each(["inekf", "ukf", "smoother", "window", "batch"])(
  "a loss in the configuration weakens outliers in the %s",
  async (type) => {
    const short = {
      "imu.csv": keepRows(logs["imu.csv"], (t) => t < 20),
      "gnss.csv": changeColumn(logs["gnss.csv"], "x", (x, _, row) => x + (row % 8 === 3 ? 15 : 0)),
    };
    const errorWith = async (loss) => {
      const sensors = [{ ...config.sensors[0], gate: false, loss }];
      return rms(
        positionErrors(
          (await runOn({ ...logs, ...short }, { ...known, sensors, estimator: { type } })).trajectory,
          path,
        ),
      );
    };
    expect(await errorWith(undefined)).toBeGreaterThan(1.2);
    expect(await errorWith({ type: "cauchy", scale: 3 })).toBeLessThan(0.45);
  },
);

test.each([
  ["a first fix at (0, 0)", "gnss", 0, { lat: 0, lon: 0, height: 0 }, "outliers"],
  ["a stamp 40 s ahead", "motion", 25, { t: 65 }, "bad-rows"],
  ["a first stamp 40 s ahead", "motion", 0, { t: 40 }, "bad-rows"],
  ["a rate of 3.4e38", "motion", 25, { gy: 3.4e38 }, "bad-rows"],
  ["a height of 3.4e38", "gnss", 25, { height: 3.4e38 }, "outliers"],
])("a navigator is not harmed by %s", async (_, spoilt, when, change, code) => {
  const frame = new LocalFrame([47, 8, 400]);
  const fixes = rowsOf("gnss", logs["gnss.csv"]).map(([stream, { t, x, y, z }]) => {
    const [lat, lon, height] = frame.toGeodetic([x, y, z]);
    return [stream, { t, lat, lon, height }];
  });
  const navigator = await Navigator.create({ version: 1, motion: config.motion, sensors: config.sensors });
  for (const [stream, sample] of merged(rowsOf("motion", logs["imu.csv"]), fixes))
    expect(navigator.push(stream, stream === spoilt && sample.t === when ? { ...sample, ...change } : sample)).toBe(
      true,
    );
  const { summary, estimate } = navigator;
  expect(codesOf(summary)).toEqual(expect.arrayContaining([code]));
  expect(summary.origin.lat).toBeCloseTo(47, 2);
  const found = frame.fromGeodetic([estimate.row.lat, estimate.row.lon, estimate.row.height]);
  expect(Math.hypot(...path.position(70).map((p, i) => p - found[i]))).toBeLessThan(0.8);
});

test("a real gap in pushed samples loses none, keys that are not read are named, and a provisional start counts all", async () => {
  const parked = scenario(drive({ departure: 1e9 }), { duration: 30, rate: 10 }).logs;
  const navigator = await Navigator.create({ version: 1, motion: config.motion, sensors: config.sensors });
  const imu = keepRows(parked["imu.csv"], (t) => t < 10 || t > 15);
  const fixes = keepRows(parked["gnss.csv"], (t) => t < 10 || t > 15);
  for (const [stream, sample] of merged(rowsOf("motion", imu), rowsOf("gnss", fixes)))
    navigator.push(stream, stream === "gnss" ? { ...sample, alt: 4 } : sample);
  const { sensors, findings } = navigator.summary;
  expect(navigator.estimate.provisional).toBe(true);
  expect(sensors.gnss.used + sensors.gnss.rejected).toBe(fixes.time.length);
  expect(findings.map(({ message }) => message).join()).toMatch(
    /gnss have alt, which it does not read.*no samples for 5.2 s/,
  );
  expect(codesOf({ findings })).not.toContain("bad-rows");
});
