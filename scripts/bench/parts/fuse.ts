// The built `fuse` on the car log, against `run` on the configuration that it wrote. Both are whole processes.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { type Figures, ROOT, WORK, interleave } from "../harness.js";

const DATA = path.resolve(process.env.LIENAV_DATA ?? path.join(ROOT, "../shared/data"));
const LOGS = ["imu.csv", "gnss.pos"].map((name) => path.join(DATA, "logs/car", name));
const FOLDER = path.join(WORK, "fuse");

function seconds(...args: string[]): number {
  const began = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [path.join(ROOT, "dist/cli/main.js"), ...args], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`lienav ${args.join(" ")} failed: ${stderr}`);
  return (performance.now() - began) / 1000;
}

export function measure(): Figures {
  const missing = LOGS.find((file) => !existsSync(file));
  if (missing) {
    return {
      ratios: {},
      measurements: {},
      notes: [`fuse: ${missing} is missing; set LIENAV_DATA to the folder that holds logs/car.`],
    };
  }
  const { fuse, run } = interleave(3, {
    fuse: () => seconds("fuse", ...LOGS, "--out", FOLDER),
    run: () => seconds("run", path.join(FOLDER, "run.json"), "--out", path.join(FOLDER, "again")),
  });
  rmSync(FOLDER, { recursive: true });
  return {
    ratios: { "fuse-over-run": fuse.median / run.median },
    measurements: { "car-fuse-s": fuse, "car-run-s": run },
  };
}
