import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { LocalFrame } from "lienav";
import { fuseFiles, monteCarloFiles, runFile, simulateFiles, tuneFile } from "lienav/node";
import { expect, test } from "vitest";
import { expectClose } from "../support/numeric.js";
import { PROGRAM, contents, lienav, scratchFolder } from "./support.js";

const SAMPLE = "data/sample/run.json";
const at = scratchFolder();
const scratch = () => fs.mkdtempSync(at("case-"));
const QUICK = ["estimator.type=inekf", "output.rate=1"];

test("it fuses the sample into the contract's files", () => {
  const out = scratch();
  const { status, stdout, stderr } = lienav(
    "run",
    SAMPLE,
    "--out",
    out,
    "--json",
    "--set",
    "output.covariance=true",
    "--set",
    "output.rate=1",
  );
  expect([status, stderr]).toEqual([0, ""]);
  const files = contents(out);
  const summary = JSON.parse(files["summary.json"]);
  expect(JSON.parse(stdout)).toEqual(summary);
  expect(summary).toMatchObject({ version: 1, sensors: { gnss: { used: 410, rejected: 0 } }, findings: [] });
  expect(summary.truth.positionRmse).toBeLessThan(0.15);

  const [trajectory, covariance] = ["trajectory.csv", "covariance.csv"].map((name) =>
    files[name]
      .trim()
      .split("\n")
      .map((line) => line.split(",")),
  );
  expect(trajectory[0].join()).toMatch(
    /^t,x,y,z,qw,qx,qy,qz,vx,vy,vz,bgx,bgy,bgz,bax,bay,baz,lat,lon,height,roll_deg,/,
  );
  expect(covariance.map((row) => [row[0], row.length])).toEqual(trajectory.map(([t]) => [t, 226]));
  const last = trajectory.at(-1).map(Number);
  expectClose(new LocalFrame([47.3, 8.5, 450]).fromGeodetic(last.slice(17, 20)), last.slice(1, 4), 1e-6);
  expect(last[trajectory[0].indexOf("sigma_x_m")]).toBeCloseTo(Math.sqrt(covariance.at(-1)[1 + 6 * 16]), 6);
});

test("a terminal gets a progress bar", () => {
  const asTerminal = ["--import", "data:text/javascript,process.stderr.isTTY=true"];
  const args = [
    "run",
    SAMPLE,
    "--out",
    scratch(),
    ...[...QUICK, "output.report=false"].flatMap((setting) => ["--set", setting]),
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, [...asTerminal, PROGRAM, ...args], {
    encoding: "utf8",
  });
  expect([status, stdout.includes("░")]).toEqual([0, false]);
  expect(stderr).toMatch(/░ \d+%/);
});

test("a mistake exits with 2 and a failed estimate with 1, in a few plain lines", () => {
  const wrong = lienav("run", SAMPLE, "--set", "motion.gyroNoize=1");
  expect([wrong.status, wrong.stderr.trim().split("\n").length]).toEqual([2, 2]);
  expect(lienav("run").status).toBe(2);
  expect(lienav("run", SAMPLE, "--set", "sensors=[]", "--out", scratch()).status).toBe(1);
});

test("a failed run leaves earlier results as they were, and a later one leaves nothing stale", async () => {
  const out = scratch();
  await runFile(SAMPLE, { out, set: [...QUICK, "output.covariance=true"] });
  const before = contents(out);
  const onProgress = (phase) => {
    if (phase === "writing") throw new Error("interrupted");
  };
  await expect(runFile(SAMPLE, { out, set: ["output.covariance=true", "output.rate=2"], onProgress })).rejects.toThrow(
    "interrupted",
  );
  await expect(runFile(SAMPLE, { out, set: ["motion.file=nowhere.csv"] })).rejects.toThrow(
    /nowhere.csv: there is no such file/,
  );
  expect(contents(out)).toEqual(before);
  await runFile(SAMPLE, { out, set: QUICK });
  expect(fs.readdirSync(out)).not.toContain("covariance.csv");
});

test("an input is never overwritten", async () => {
  const out = scratch();
  const truth = path.join(out, "trajectory.csv");
  await runFile(SAMPLE, { out, set: QUICK });
  const before = contents(out);
  await expect(runFile(SAMPLE, { out, set: [...QUICK, `truth.file=${truth}`] })).rejects.toThrow("is an input");
  expect(contents(out)).toEqual(before);
});

test("the bundled program reads units and YAML, as the library does", async () => {
  const [file, out] = [at("run.yaml"), scratch()];
  const logs = (name) => JSON.stringify(path.resolve("data/sample", name));
  const motion = `{ type: imu, file: ${logs("imu.csv")}, gyroNoise: 1.5 deg/sqrt(h), accelNoise: 500 ug/sqrt(Hz) }`;
  const sensors = `[{ type: gnss, file: ${logs("gnss.csv")} }]`;
  fs.writeFileSync(file, `version: 1\nmotion: ${motion}\nsensors: ${sensors}\noutput: { rate: 1, report: false }\n`);
  expect(lienav("run", file, "--out", out)).toMatchObject({ status: 0, stderr: "" });
  const set = [`motion.gyroNoise=${(1.5 * Math.PI) / 180 / 60}`, `motion.accelNoise=${500e-6 * 9.80665}`];
  const { summary } = await runFile(file, { out: scratch(), set });
  expect(JSON.parse(contents(out)["summary.json"]).sensors.gnss.meanNis).toBeCloseTo(summary.sensors.gnss.meanNis, 8);
});

test.each([runFile, fuseFiles, tuneFile, simulateFiles, monteCarloFiles])(
  "$name refuses options that are wrong",
  async (command) => {
    await expect(command(SAMPLE, { out: at("never"), sett: [] })).rejects.toThrow(`${command.name} has no "sett"`);
    await expect(command(SAMPLE, {})).rejects.toThrow('needs "out"');
  },
);
