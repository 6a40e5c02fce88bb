import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { fuseFiles, monteCarloFiles, runFile, simulateFiles, tuneFile } from "lienav/node";
import { allanFile, compareFiles } from "../../src/node/commands/evaluation-files.js";
import { convertFiles } from "../../src/node/commands/log-files.js";
import { optimizeInto } from "../../src/node/commands/optimize-file.js";

export const fixture = (name) => fileURLToPath(new URL(`../fixtures/version-1/${name}`, import.meta.url));
export const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

const TRIANGLE = `VERTEX_SE2 0 0 0 0
VERTEX_SE2 1 1 0 0
VERTEX_SE2 2 1 1 0
EDGE_SE2 0 1 1 0 0 1 0 0 1 0 1
EDGE_SE2 1 2 0 1 0 1 0 0 1 0 1
EDGE_SE2 0 2 1.1 1 0 1 0 0 1 0 1
`;

/** Runs each command that writes a summary, from the stored scenario and configuration, into `folder`/COMMAND. */
export async function runEveryCommand(folder) {
  const at = (...names) => path.join(folder, ...names);
  await simulateFiles(fixture("scenario.json"), { out: at("simulate") });
  const [config, imu, gnss, truth] = ["stored.json", "imu.csv", "gnss.csv", "truth.csv"].map((name) =>
    at("simulate", name),
  );
  copyFileSync(fixture("run.json"), config);
  writeFileSync(at("triangle.g2o"), TRIANGLE);
  await runFile(config, { out: at("run") });
  await fuseFiles([imu, gnss], { out: at("fuse"), set: ["output.report=false"] });
  await tuneFile(config, { out: at("tune"), keep: ["motion", "sensors.1"], threads: 1 });
  await compareFiles(at("run", "trajectory.csv"), truth, { out: at("compare"), align: "rigid" });
  await allanFile(imu, { out: at("allan") });
  await convertFiles([imu, gnss], { out: at("convert") });
  await monteCarloFiles(fixture("scenario.json"), { out: at("montecarlo"), threads: 1 });
  await optimizeInto(at("optimize"), at("triangle.g2o"), {});
}
