// Whole processes of the built program that do next to no work, against a bare Node.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import path from "node:path";
import { type Figures, ROOT, WORK, interleave } from "../harness.js";

const PROGRAM = path.join(ROOT, "dist/cli/main.js");
const FOLDER = path.join(WORK, "start-up");
// Extra certificates and preloads slow every start of Node alike, which would flatter the ratio.
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

function milliseconds(...args: string[]): number {
  const began = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", env: ENVIRONMENT });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed: ${stderr}`);
  return performance.now() - began;
}

export function measure(): Figures {
  milliseconds(PROGRAM, "simulate", "flight", "--set", "duration=2", "--out", FOLDER);
  const run = [PROGRAM, "run", path.join(FOLDER, "run.json"), "--out", FOLDER];
  const { bare, help, shortRun, withUnit } = interleave(15, {
    bare: () => milliseconds("-e", "0"),
    help: () => milliseconds(PROGRAM, "--help"),
    shortRun: () => milliseconds(...run),
    withUnit: () => milliseconds(...run, "--set", "motion.accelNoise=1 mg/sqrt(Hz)"),
  });
  rmSync(FOLDER, { recursive: true });
  return {
    ratios: { "help-over-node": help.median / bare.median },
    measurements: {
      "bare-node-ms": bare,
      "help-ms": help,
      "two-second-log-run-ms": shortRun,
      "two-second-log-run-with-unit-ms": withUnit,
    },
  };
}
