// Writes data/sample: a simulated drive that starts parked and loses its fixes for eight seconds.
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { LocalFrame, normalGravity, seededRandom } from "lienav";
import { writeTable } from "lienav/io";
import { MANIFEST } from "../src/node/own-files.js";
import { writeResults } from "../src/node/result-folder.js";
import { simulateGnss, simulateImu, tabulate } from "../src/models/simulated/inertial.js";
import { drive } from "../src/models/simulated/paths.js";

const folder = fileURLToPath(new URL("../data/sample", import.meta.url));
const origin = { lat: 47.3, lon: 8.5, height: 450 };
const noise = {
  gyroNoise: 5e-4,
  accelNoise: 5e-3,
  gyroBiasWalk: 1e-5,
  accelBiasWalk: 2e-4,
  gyroBiasSigma: 0.002,
  accelBiasSigma: 0.05,
};
const [duration, sigma, leverArm] = [90, 0.3, [0.4, 0, 1.2]];

const random = seededRandom(1);
const path = drive({ yaw: 2.2, departure: 5 });
const { imu, truth } = simulateImu(
  path,
  { ...noise, duration, rate: 50, gravity: normalGravity(origin.lat, origin.height) },
  random,
);
const fixes = simulateGnss(path, { duration, rate: 5, start: 0.007, sigma, leverArm, outages: [[55, 63]] }, random);
const frame = new LocalFrame([origin.lat, origin.lon, origin.height]);
const gnss = tabulate("lat lon height sigma_east sigma_north sigma_up", fixes.time, (_, row) => {
  const { x, y, z } = fixes.columns;
  return [...frame.toGeodetic([x[row], y[row], z[row]]), sigma, sigma, sigma];
});
const thinTruth = tabulate(
  Object.keys(truth.columns).join(" "),
  truth.time.filter((_, row) => row % 5 === 0),
  (_, row) => Object.values(truth.columns).map((column) => column[5 * row]),
);

for (const name of ["imu.csv", "gnss.csv", "truth.csv", "run.json"]) rmSync(`${folder}/${name}`, { force: true });
await writeResults(folder, [], (results) => {
  writeTable(results.open("imu.csv"), imu, { decimals: 5 });
  writeTable(results.open("gnss.csv"), gnss, { decimals: (name) => (name.startsWith("l") ? 9 : 3) });
  writeTable(results.open("truth.csv"), thinTruth, { decimals: 6 });
  results.writeJson("run.json", {
    $schema: "../../schema/run.schema.json",
    version: 1,
    motion: { type: "imu", file: "imu.csv", ...noise },
    sensors: [{ type: "gnss", file: "gnss.csv", leverArm }],
    estimator: { type: "smoother" },
    earth: { origin },
    truth: { file: "truth.csv" },
  });
});
rmSync(`${folder}/${MANIFEST}`);
