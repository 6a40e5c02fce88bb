import fs from "node:fs";
import { runFile } from "lienav/node";
import { expect, test } from "vitest";
import { lienav, scratchFolder } from "./support.js";

const at = scratchFolder();

test("compare agrees with a run's own score, and output.report decides on the page", async () => {
  const set = ["estimator.type=inekf", "output.rate=2"];
  const { summary } = await runFile("data/sample/run.json", { out: at("run"), set });
  expect(fs.readdirSync(at("run"))).toContain("report.html");
  await runFile("data/sample/run.json", { out: at("run"), set: [...set, "output.report=false"] });
  expect(fs.readdirSync(at("run"))).not.toContain("report.html");

  const { status, stdout } = lienav(
    "compare",
    at("run", "trajectory.csv"),
    "data/sample/truth.csv",
    "--out",
    at("compare"),
    "--json",
  );
  expect([status, fs.readdirSync(at("compare"))]).toEqual([0, ["report.html", "summary.json"]]);
  const { position, attitude } = JSON.parse(stdout).absolute;
  expect([position.rmse, attitude.rmse]).toEqual(
    [summary.truth.positionRmse, summary.truth.attitudeRmse].map((x) => expect.closeTo(x, 6)),
  );
});

test("allan finds the sample's noise where it is parked", () => {
  const { status, stdout } = lienav("allan", "data/sample/imu.csv", "--to", "4.5", "--out", at("allan"));
  expect([status, fs.readdirSync(at("allan"))]).toEqual([0, ["imu.yaml", "report.html", "summary.json"]]);
  expect(stdout).toMatch(/gyroNoise \(rad\/s\/√Hz\) +[45]\.\d\de-4/);
  expect(stdout).toContain("too short");
});
