// What report.html costs: the built command with and without it, each time in a new process.
import { spawnSync } from "node:child_process";
import { rmSync, statSync } from "node:fs";
import path from "node:path";
import { type Figures, ROOT, WORK, interleave } from "../harness.js";

const FOLDER = path.join(WORK, "report");
/** Seconds of driving at 100 Hz, with a truth, which gives the report the most to do; and how often each is timed. */
const LOGS = { minute: [60, 9], hour: [3600, 3] };

/** Returns the seconds that it took. */
function lienav(...args: string[]): number {
  const began = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [path.join(ROOT, "dist/cli/main.js"), ...args]);
  if (status !== 0) throw new Error(`lienav ${args.join(" ")} failed: ${String(stderr)}`);
  return (performance.now() - began) / 1000;
}

export function measure(): Figures {
  const figures: Figures = { ratios: {}, measurements: {} };
  const out = path.join(FOLDER, "out");
  for (const [name, [duration, repeats]] of Object.entries(LOGS)) {
    lienav("simulate", "outage", "--set", `duration=${duration}`, "--set", "imu.rate=100", "--out", FOLDER);
    const run = (report: boolean): number =>
      lienav("run", path.join(FOLDER, "run.json"), "--set", `output.report=${report}`, "--out", out);
    const { plain, reported } = interleave(repeats, { plain: () => run(false), reported: () => run(true) });
    figures.measurements[`${name}-without-report-s`] = plain;
    figures.measurements[`${name}-with-report-s`] = reported;
    figures.measurements[`${name}-report-MB`] = statSync(path.join(out, "report.html")).size / 1e6;
    figures.ratios[`report-${name}`] = reported.median / plain.median;
  }
  rmSync(FOLDER, { recursive: true });
  return figures;
}
