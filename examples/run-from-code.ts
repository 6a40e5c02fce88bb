// What `lienav run` does, from a program: a configuration in, columns and a summary out.
import { fileURLToPath } from "node:url";
import { diskSource, saveReport } from "lienav/node";
import { runReport } from "lienav/report";
import { run } from "lienav/run";

const result = await run(
  {
    version: 1,
    motion: { type: "imu", file: "imu.csv", gyroNoise: 5e-4, accelNoise: 5e-3 },
    sensors: [{ type: "gnss", file: "gnss.csv", leverArm: [0.4, 0, 1.2] }],
    output: { rate: 0.1 },
  },
  { open: (name) => diskSource(fileURLToPath(new URL(`../data/sample/${name}`, import.meta.url))), history: true },
);
await saveReport("out/examples/run-from-code.html", runReport(result));

const { trajectory, summary } = result;
const { lat, lon, sigma_x_m } = trajectory.columns;
console.table(
  Array.from(trajectory.time, (t, row) => ({ t, lat: lat[row], lon: lon[row], sigmaEast: sigma_x_m[row] })),
);
console.log(summary.sensors, summary.findings);
console.log("The report is out/examples/run-from-code.html");
