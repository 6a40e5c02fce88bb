import fs from "node:fs";
import { fuseFiles, monteCarloFiles, runFile, simulateFiles, tuneFile } from "lienav/node";
import { expect, test } from "vitest";
import { allanFile, compareFiles } from "../../src/node/commands/evaluation-files.js";
import { convertFiles } from "../../src/node/commands/log-files.js";
import { optimizeInto } from "../../src/node/commands/optimize-file.js";
import { onDisk } from "../io/support/disk.js";
import { imuTable } from "../io/support/logs.js";
import { contents, scratchFolder } from "./support.js";

const SHORT = ["duration=6"];
const EVERY_FILE = [
  'output.formats=["tum","gpx","kml","geojson"]',
  "output.covariance=true",
  'earth.origin={"lat":47,"lon":8,"height":0}',
];
const input = scratchFolder();
fs.writeFileSync(input("a.g2o"), "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 1 0 0\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\n");
await simulateFiles("drive", { out: input(), set: SHORT });

const COMMANDS = {
  simulate: (out) => simulateFiles("drive", { out, set: SHORT }),
  run: (out) => runFile(input("run.json"), { out, set: EVERY_FILE }),
  convert: (out) => convertFiles([input("imu.csv"), input("gnss.csv")], { out }),
  compare: (out) => compareFiles(input("truth.csv"), input("truth.csv"), { out }),
  allan: (out) => allanFile(input("imu.csv"), { out }),
  optimize: (out) => optimizeInto(out, input("a.g2o"), {}),
};

test.each(Object.entries(COMMANDS))("%s replaces its own files, and no other of their names", async (_, command) => {
  const at = onDisk({});
  await command(at());
  await command(at());
  // As release 1.0.0 left the folder.
  fs.rmSync(at(".lienav.json"), { force: true });
  await command(at());
  for (const [name, text] of Object.entries(contents(at()))) {
    if (name.startsWith(".")) continue;
    fs.writeFileSync(at(name), imuTable(5));
    const before = contents(at());
    await expect(command(at())).rejects.toThrow(`${name} was not written by lienav`);
    expect(contents(at())).toEqual(before);
    fs.writeFileSync(at(name), text);
  }
});

test.each(["simulate", "convert"])("a recording that was put among 1.0.0's results of %s stays", async (name) => {
  const at = onDisk({});
  await COMMANDS[name](at());
  fs.rmSync(at(".lienav.json"));
  fs.writeFileSync(at("imu.csv"), "t,gx,gy,gz,ax,ay,az\n5,0.001,0,0,0,0,9.81\n");
  await expect(COMMANDS[name](at())).rejects.toThrow("imu.csv was not written by lienav");
});

test("a run removes its earlier tracks, but not a user's", async () => {
  const at = onDisk({});
  await COMMANDS.run(at());
  fs.writeFileSync(at("trajectory.gpx"), '<gpx creator="a watch"/>');
  await runFile(input("run.json"), { out: at() });
  expect(fs.readdirSync(at())).toEqual(["report.html", "summary.json", "trajectory.csv", "trajectory.gpx"]);
});

test("the refusal comes before the work", async () => {
  const at = onDisk({ "report.html": "<p>Mine</p>" });
  const options = { out: at(), onProgress: () => expect.unreachable() };
  for (const command of [
    () => runFile(input("run.json"), options),
    () => tuneFile(input("run.json"), options),
    () => fuseFiles([input("imu.csv"), input("gnss.csv")], options),
    () => monteCarloFiles("drive", options),
  ])
    await expect(command()).rejects.toThrow("report.html was not written by lienav");
});
