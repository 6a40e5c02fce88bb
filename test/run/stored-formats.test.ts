// What version 1 stored must still open. The fixtures are never written again.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { runFile, simulateFiles } from "lienav/node";
import { Navigator } from "lienav/run";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { monteCarloMerge } from "../../src/node/commands/simulation-files.js";
import { checkConfig } from "../../src/config/parse.js";
import { checkScenario } from "../../src/simulate/scenario.js";
import { fixture, readJson, runEveryCommand } from "../support/commands.js";
import { schemaFaults } from "../support/schemas.js";
import { weave, weaveConfig, weavePosition } from "../support/weave.js";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lienav-"));
const at = (...names) => path.join(folder, ...names);
beforeAll(() => runEveryCommand(folder), 120_000);
afterAll(() => fs.rmSync(folder, { recursive: true }));

/** "path: type" for every value. The items of a list share a path. */
function shapeOf(value, where = "") {
  if (Array.isArray(value)) return [`${where}: list`, ...value.flatMap((item) => shapeOf(item, `${where}[]`))];
  if (value === null || typeof value !== "object") return [`${where}: ${value === null ? "null" : typeof value}`];
  return Object.entries(value).flatMap(([key, each]) => shapeOf(each, `${where}.${key}`));
}

test.each(["run", "fuse", "tune", "compare", "allan", "convert", "montecarlo", "optimize"])(
  "every key in the summary of %s is still written, with its type",
  (command) => {
    const [stored, written] = [fixture(`summaries/${command}.json`), at(command, "summary.json")].map(readJson);
    expect(written.version).toBe(1);
    const shape = new Set(shapeOf(written));
    // Which findings there are, and what is decided, depends on the arithmetic.
    const isPromised = (key) =>
      !/\.settings\.|^\.decisions\[\]\.code/.test(key) && (written.findings?.length || !key.startsWith(".findings[]"));
    expect(shapeOf(stored).filter((key) => isPromised(key) && !shape.has(key))).toEqual([]);
  },
);

test.each(["trajectory.csv", "covariance.csv"])("%s still begins with the same columns", (name) => {
  const [stored, written] = [fixture(name), at("run", name)].map((file) =>
    fs.readFileSync(file, "utf8").split(/\r?\n/)[0].split(","),
  );
  expect(written.slice(0, stored.length)).toEqual(stored);
});

test("the stored configuration runs on the stored scenario's logs, and finds their truth", () => {
  const { truth, calibration, landmarks } = readJson(at("run", "summary.json"));
  expect(truth.positionRmse).toBeLessThan(0.5);
  expect(Math.abs(calibration["gnss.delay"].value - 0.05)).toBeLessThan(0.02);
  expect(Object.keys(landmarks)).toHaveLength(2);
});

test("every key of a configuration and of a scenario is still taken, with its value", async () => {
  for (const config of readJson(fixture("every-key.json"))) {
    expect(await checkConfig(config)).toMatchObject(config);
    expect(schemaFaults("run", config)).toEqual([]);
  }
  const scenario = readJson(fixture("scenario.json"));
  expect(await checkScenario(scenario)).toMatchObject(scenario);
  expect(schemaFaults("scenario", scenario)).toEqual([]);
});

test.each(["fuse", "tune", "simulate"])("the configuration that %s writes is valid by the JSON Schema", (command) => {
  expect(schemaFaults("run", readJson(at(command, "run.json")))).toEqual([]);
});

test("a stored shard merges to the stored summary", async () => {
  const merged = await monteCarloMerge(fixture("scenario.json"), [fixture("shard-1-of-1.json")], { out: at("merged") });
  const [stored] = readJson(fixture("summaries/montecarlo.json")).estimators;
  expect(merged.estimators[0].byTime.time).toEqual(stored.byTime.time);
  for (const key of ["positionRmse", "velocityRmse", "attitudeRmse", "meanNees"])
    expect(merged.estimators[0][key] / stored[key]).toBeCloseTo(1, 9);
});

test.each([
  ["navigator-starting.json", { type: "inekf" }, 6, 0.05],
  // It holds the delay that release 1.0.0 had found, 0.0984 ± 0.0052 s of a true 0.1 s. The filter now finds 0.0997 s.
  ["navigator-filter.json", { type: "inekf" }, 45, 0.3],
  ["navigator-window.json", { type: "window", size: 3 }, 45, 0.05],
])("%s carries on like a navigator that never stopped", async (name, estimator, savedAt, sigmasApart) => {
  const restored = await Navigator.restore(readJson(fixture(name)));
  const unbroken = await Navigator.create(weaveConfig(estimator), { horizon: 1 });
  // One fix was still on its way at the save.
  const isHeld = ([stream, { t }]) => stream === "gnss" && t === savedAt - 0.5;
  for (const event of weave(0, savedAt)) expect((isHeld(event) ? restored : unbroken).push(...event)).toBe(true);
  unbroken.push(...weave(0, savedAt).find(isHeld));
  for (const [from, to] of [
    [savedAt, savedAt + 1],
    [savedAt + 1, 50],
  ]) {
    for (const event of weave(from, to)) for (const navigator of [restored, unbroken]) navigator.push(...event);
    const [a, b] = [restored, unbroken].map(({ estimate }) => estimate.state);
    const sigmas = b.covariance("world-axes").map((row, i) => Math.sqrt(row[i]));
    a.minus(b, "world-axes").forEach((apart, i) => expect(Math.abs(apart) / sigmas[i]).toBeLessThan(sigmasApart));
    a.covariance("world-axes").forEach((row, i) => expect(Math.sqrt(row[i]) / sigmas[i]).toBeCloseTo(1, 1));
  }
  const { time, state } = restored.estimate;
  expect(Math.hypot(...weavePosition(time).map((each, i) => each - state.element.position[i]))).toBeLessThan(0.15);
  expect(restored.summary.calibration["gnss.delay"].value).toBeCloseTo(0.1, 1);
  expect(restored.summary.sensors.gnss).toMatchObject({ used: unbroken.summary.sensors.gnss.used, rejected: 1 });
});

describe("a newer version is refused, whatever else it holds", () => {
  const refusal = /has version 3, but this lienav reads version 1( to 2)?\. Update lienav\./;
  const newer = (name) => {
    fs.writeFileSync(at(name), JSON.stringify({ ...readJson(fixture(name)), version: 3, novelty: true }));
    return at(name);
  };
  const out = at("refused");
  test.each([
    ["run.json", (file) => runFile(file, { out })],
    ["scenario.json", (file) => simulateFiles(file, { out })],
    ["shard-1-of-1.json", (file) => monteCarloMerge(fixture("scenario.json"), [file], { out })],
    ["navigator-filter.json", (file) => Navigator.restore(readJson(file))],
  ])("%s", (name, open) => expect(open(newer(name))).rejects.toThrow(refusal));
});
