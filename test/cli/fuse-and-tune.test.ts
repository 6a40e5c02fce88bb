import fs from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { runFile, tuneFile } from "lienav/node";
import { expect, test } from "vitest";
import { flight } from "../../src/models/simulated/paths.js";
import { DEGREES, ride, scaled } from "../fuse/support.js";
import { csv } from "../support/scenario.js";
import { lienav, scratchFolder } from "./support.js";

const at = scratchFolder();
const read = (...names) => fs.readFileSync(at(...names), "utf8");

const { imu, gnss } = ride({ path: flight(), duration: 25, rate: 20 });
fs.mkdirSync(at("trip"));
fs.writeFileSync(at("trip", "imu.csv"), csv(scaled(imu, DEGREES, -1)));
fs.writeFileSync(at("trip", "gnss.csv"), csv(gnss));

test("fuse prints its decisions, and its run.json gives the same result after the folder has moved", async () => {
  const { status, stdout, stderr } = lienav(
    "fuse",
    at("trip", "gnss.csv"),
    at("trip", "imu.csv"),
    "--out",
    at("trip", "a", "b"),
  );
  expect([status, stderr]).toEqual([0, ""]);
  const { decisions, estimator } = JSON.parse(read("trip", "a", "b", "summary.json"));
  expect(estimator).toBe("smoother");
  expect(decisions.length).toBeGreaterThan(5);
  for (const { choice, evidence } of decisions) expect(stdout).toContain(`${choice}\n    ${evidence}`);

  const { $schema } = JSON.parse(read("trip", "a", "b", "run.json"));
  const named = new URL($schema, pathToFileURL(fs.realpathSync(at("trip", "a", "b", "run.json"))));
  expect(fileURLToPath(named)).toBe(fs.realpathSync("schema/run.schema.json"));

  fs.cpSync(at("trip"), at("moved"), { recursive: true });
  expect(JSON.parse(read("moved", "a", "b", "run.json")).motion.file).toBe("../../imu.csv");
  await runFile(at("moved", "a", "b", "run.json"), { out: at("again") });
  expect(read("again", "trajectory.csv")).toBe(read("trip", "a", "b", "trajectory.csv"));
});

test("tune writes a run.json that runs where it is, the same on two threads as on one, and never over its input", async () => {
  const motion = { type: "imu", file: "imu.csv", gyroFactor: 1 / DEGREES, accelFactor: -1 };
  const file = at("trip", "run.json");
  fs.writeFileSync(
    file,
    JSON.stringify({ version: 1, motion, sensors: [{ type: "gnss", file: "gnss.csv", sigma: 3 }] }),
  );
  const { status, stdout, stderr } = lienav("tune", file, "--keep", "motion", "--threads", "2", "--out", at("two"));
  expect([status, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(/sensors.0.sigma, horizontal +3 → 0.(09|1)/);

  await tuneFile(file, { out: at("one"), keep: ["motion"], threads: 1 });
  expect(read("two", "run.json")).toBe(read("one", "run.json"));
  await runFile(at("two", "run.json"), { out: at("rerun") });
  expect(read("rerun", "trajectory.csv")).toBe(read("two", "trajectory.csv"));
  await expect(tuneFile(file, { out: at("trip") })).rejects.toThrow(/is an input/);
});
