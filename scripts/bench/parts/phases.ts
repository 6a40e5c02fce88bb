// Where the time of the built `lienav run` goes on the car log, for the filter and for the smoother.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { RunConfig, RunSummary } from "lienav/run";
import { type Figures, ROOT, WORK, spread } from "../harness.js";

const CAR = path.resolve(process.env.LIENAV_DATA ?? path.join(ROOT, "../shared/data"), "logs/car");
const [IMU, GNSS] = ["imu.csv", "gnss.csv"].map((name) => path.join(CAR, name));
const FOLDER = path.join(WORK, "phases");
const REPEATS = 9;

function secondsOf(...args: string[]): number {
  const began = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed: ${stderr}`);
  return (performance.now() - began) / 1000;
}

/** The phases that summary.json times, the whole process, and what lies outside those phases. */
function runOnce(type: "inekf" | "smoother", report: boolean): RunSummary["seconds"] & { total: number; rest: number } {
  const [file, out] = ["run.json", "out"].map((name) => path.join(FOLDER, name));
  const config: RunConfig = {
    version: 1,
    motion: { type: "imu", file: IMU },
    sensors: [{ type: "gnss", file: GNSS, delay: -0.18 }],
    estimator: { type },
    output: { report },
  };
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(file, JSON.stringify(config));
  const total = secondsOf(path.join(ROOT, "dist/cli/main.js"), "run", file, "--out", out);
  const { seconds } = JSON.parse(readFileSync(path.join(out, "summary.json"), "utf8")) as RunSummary;
  return { ...seconds, total, rest: Object.values(seconds).reduce((rest, phase) => rest - phase, total) };
}

/** The report is made after summary.json, so it is the rest of a run with one, less that of a run without. */
function phasesOf(type: "inekf" | "smoother"): Record<string, number> {
  const node = secondsOf("-e", "0");
  const [{ rest, total, ...timed }, plain] = [runOnce(type, true), runOnce(type, false)];
  return { node, load: plain.rest - node, ...timed, report: rest - plain.rest, total };
}

export function measure(): Figures {
  const figures: Figures = { ratios: {}, measurements: {} };
  const missing = [IMU, GNSS].find((file) => !existsSync(file));
  if (missing)
    return { ...figures, notes: [`phases: ${missing} is missing; set LIENAV_DATA to the folder that holds logs/car.`] };
  for (const type of ["inekf", "smoother"] as const) {
    const rounds = Array.from({ length: REPEATS }, () => phasesOf(type));
    const over = (phase: string) => spread(rounds.map((round) => round[phase]));
    for (const phase of Object.keys(rounds[0])) {
      figures.measurements[`car-${type}-${phase}-s`] = over(phase);
      if (phase !== "total") figures.ratios[`car-${type}-${phase}-share`] = over(phase).median / over("total").median;
    }
  }
  rmSync(FOLDER, { recursive: true });
  return figures;
}
