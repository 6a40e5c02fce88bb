// The built command on an hour at 200 Hz with 5 Hz fixes, and on a tenth of it: from files read to files written.
import { rmSync } from "node:fs";
import path from "node:path";
import { seededRandom } from "lienav";
import { writeTable } from "lienav/io";
import { writeResults } from "../../../src/node/result-folder.js";
import { simulateGnss, simulateImu } from "../../../src/models/simulated/inertial.js";
import { drive } from "../../../src/models/simulated/paths.js";
import { type Figures, ROOT, WORK, runForJson } from "../harness.js";

const ESTIMATORS = ["inekf", "smoother", "window", "batch"];
const NOISE = {
  gyroNoise: 1e-3,
  accelNoise: 1e-2,
  gyroBiasWalk: 1e-5,
  accelBiasWalk: 1e-4,
  gyroBiasSigma: 0.003,
  accelBiasSigma: 0.05,
};
const FOLDER = path.join(WORK, "long-log");

async function writeLog(duration: number): Promise<string> {
  const [folder, random] = [path.join(FOLDER, `${duration}`), seededRandom(1)];
  rmSync(folder, { recursive: true, force: true });
  await writeResults(folder, [], (results) => {
    writeTable(results.open("imu.csv"), simulateImu(drive(), { ...NOISE, duration, rate: 200 }, random).imu, {
      decimals: 6,
    });
    writeTable(results.open("gnss.csv"), simulateGnss(drive(), { duration, rate: 5, sigma: 0.5 }, random), {
      decimals: 3,
    });
    const sensors = [{ type: "gnss", file: "gnss.csv", sigma: 0.5 }];
    results.writeJson("run.json", { version: 1, motion: { type: "imu", file: "imu.csv", ...NOISE }, sensors });
  });
  return path.join(folder, "run.json");
}

/** In a process of its own, so that the peak memory is this run's. */
function runOnce(config: string, estimator: string): { seconds: number; megabytes: number } {
  const report = `process.on("exit", () => console.log(JSON.stringify({
    seconds: process.uptime(), megabytes: process.resourceUsage().maxRSS * 1024 / 1e6 })));`;
  const command = ["run", config, "--out", path.join(FOLDER, "out"), "--set", `estimator.type=${estimator}`];
  const preload = `data:text/javascript,${encodeURIComponent(report)}`;
  return runForJson(process.execPath, ["--import", preload, path.join(ROOT, "dist/cli/main.js"), ...command]);
}

export async function measure(): Promise<Figures> {
  const [tenth, hour] = [await writeLog(360), await writeLog(3600)];
  const figures: Figures = { ratios: {}, measurements: {} };
  for (const estimator of ESTIMATORS) {
    const [short, long] = [tenth, hour].map((config) => runOnce(config, estimator));
    figures.measurements[`hour-${estimator}-s`] = long.seconds;
    figures.measurements[`hour-${estimator}-MB`] = long.megabytes;
    figures.measurements[`six-minutes-${estimator}-s`] = short.seconds;
    figures.measurements[`six-minutes-${estimator}-MB`] = short.megabytes;
    figures.ratios[`tenfold-log-${estimator}`] = long.seconds / short.seconds;
    figures.ratios[`tenfold-log-memory-${estimator}`] = long.megabytes / short.megabytes;
  }
  rmSync(FOLDER, { recursive: true });
  return figures;
}
