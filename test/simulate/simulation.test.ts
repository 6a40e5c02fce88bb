import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { monteCarloFiles, runFile, simulateFiles } from "lienav/node";
import { builtInScenario, monteCarlo, run, simulate } from "lienav/run";
import { afterAll, expect, test } from "vitest";
import { monteCarloMerge, monteCarloShard } from "../../src/node/commands/simulation-files.js";
import { SCENARIO_NAMES } from "../../src/simulate/scenario.js";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "lienav-"));
afterAll(() => fs.rmSync(root, { recursive: true }));
const scratch = () => fs.mkdtempSync(path.join(root, "case-"));

test.each(SCENARIO_NAMES)("the files of %s run as they are written, and follow the truth", async (name) => {
  const out = scratch();
  await simulateFiles(name, { out, set: ["duration=8"] });
  const { summary } = await runFile(path.join(out, "run.json"), { out: scratch(), set: ["output.rate=2"] });
  expect(summary.truth.positionRmse).toBeLessThan(3);
  expect(Object.values(summary.sensors).every(({ used }) => used > 5)).toBe(true);
});

test.each(["SE23", "decoupled"])(
  "window and batch on %s start from the data, and bridge an outage as the filters do",
  async (representation) => {
    const simulation = await simulate({
      version: 1,
      duration: 30,
      path: { type: "drive", yaw: 4, departure: 2 },
      imu: { rate: 25 },
      gnss: { rate: 2, outages: [[18, 25]] },
      initial: "from-data",
    });
    const trackOf = async (estimator) =>
      (await run({ ...simulation.config, estimator }, { open: simulation.open })).trajectory.columns;
    for (const [graph, filter] of [
      ["window", "inekf"],
      ["batch", "smoother"],
    ]) {
      const [ours, reference] = [await trackOf({ type: graph, representation }), await trackOf({ type: filter })];
      expect(ours.x.length).toBe(751);
      expect(
        Math.max(...ours.x.map((x, row) => Math.abs(x - reference.x[row]) / reference.sigma_x_m[row])),
      ).toBeLessThan(0.5);
      expect(
        Math.max(...ours.sigma_x_m.map((sigma, row) => Math.abs(sigma / reference.sigma_x_m[row] - 1))),
      ).toBeLessThan(0.1);
    }
  },
);

test("the window and the batch are consistent, with the bounds of χ²", async () => {
  const { estimators, findings } = await monteCarlo({
    ...builtInScenario("flight"),
    duration: 4,
    imu: { rate: 25 },
    runs: 40,
    estimators: [{ type: "window" }, { type: "batch" }],
  });
  expect(findings).toEqual([]);
  // χ² with 600 degrees of freedom has its 2.5 % and 97.5 % points at 534.02 and 669.77.
  expect(estimators[0].neesBounds).toEqual([expect.closeTo(534.02 / 40, 2), expect.closeTo(669.77 / 40, 2)]);
  expect(estimators[1].positionRmse).toBeLessThan(0.8 * estimators[0].positionRmse);
});

test("an estimator that is too sure of itself is called so", async () => {
  const scenario = builtInScenario("heading-error");
  const { findings } = await monteCarlo({ ...scenario, duration: 10, runs: 5, estimators: [scenario.estimators[1]] });
  expect(findings).toEqual([
    { code: "inconsistent", message: expect.stringContaining("decoupled reset=false maxIterations=1 is too sure") },
  ]);
});

test("shards merge to exactly the result of one run on two workers, and only when they are complete", async () => {
  const [shards, single, merged] = [scratch(), scratch(), scratch()];
  const set = ["runs=5", "duration=2", 'estimators=[{"type":"window"}]'];
  await monteCarloFiles("flight", { out: single, set, threads: 2 });
  for (const shard of ["3/3", "1/3"]) await monteCarloShard("flight", shard, { out: shards, set, threads: 1 });
  await expect(monteCarloMerge("flight", [shards], { out: merged, set })).rejects.toThrow("missing: 2/3");
  await monteCarloShard("flight", "2/3", { out: shards, set, threads: 1 });
  await expect(monteCarloMerge("flight", [shards], { out: merged, set: [...set, "seed=2"] })).rejects.toThrow(
    "another scenario",
  );
  await monteCarloMerge("flight", [shards], { out: merged, set });
  const [a, b] = [merged, single].map((folder) => fs.readFileSync(path.join(folder, "summary.json"), "utf8"));
  expect(a).toBe(b);
});

test("mistakes are refused by name", async () => {
  await expect(simulateFiles("flght", { out: scratch() })).rejects.toThrow("The built-in ones are: flight");
  await expect(simulate({ version: 1, gnss: { sigm: 1 } })).rejects.toThrow('did you mean "sigma"');
  await expect(simulate({ version: 1, duration: 1e9 })).rejects.toThrow("duration: too long");
  const { open } = await simulate({ version: 1, duration: 1 });
  expect(() => open("gnss.csv")).toThrow("no gnss.csv; it has imu.csv, truth.csv");
  await expect(monteCarloShard("flight", "0/3", { out: scratch() })).rejects.toThrow("i from 1 to n");
});
