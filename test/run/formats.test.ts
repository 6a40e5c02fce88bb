import fs from "node:fs";
import { zipSync } from "fflate";
import { readLog } from "lienav/io";
import { diskSource, runFile } from "lienav/node";
import { expect, test } from "vitest";
import { onDisk } from "../io/support/disk.js";
import { bytesOf, gpx, range, refusal, table } from "../io/support/logs.js";

const sampleRows = (name, count) =>
  fs
    .readFileSync(`data/sample/${name}`, "utf8")
    .split("\n")
    .slice(0, count)
    .map((line) => line.split(","));
const IMU = sampleRows("imu.csv", 200);
const FIXES = sampleRows("gnss.csv", 20);
const INITIAL = { position: [0, 0, 0], attitude: { wxyz: [1, 0, 0, 0] } };
const config = (motion, sensor, more = {}) =>
  JSON.stringify({
    version: 1,
    motion: { type: "imu", ...motion },
    sensors: [{ type: "gnss", ...sensor }],
    initial: INITIAL,
    ...more,
  });

test("YAML, separate files, a Kalibr file and a zip give the track of the plain run", async () => {
  const at = onDisk({
    "imu.csv": table(...IMU),
    "gnss.csv": table(...FIXES),
    "plain.json": config(
      { file: "imu.csv", gyroNoise: 0.002, accelNoise: 0.5, gyroBiasWalk: 3e-4, accelBiasWalk: 0.004 },
      { file: "gnss.csv" },
    ),
    "g.txt": table(...IMU.slice(1).map((row) => row.slice(0, 4))),
    "a.txt": table(...IMU.slice(1).map((row) => [row[0], ...row.slice(4)])),
    "noise.yaml":
      "gyroscope_noise_density: 0.002\naccelerometer_noise_density: 0.03\ngyroscope_random_walk: 3e-4\naccelerometer_random_walk: 0.004\n",
    "fixes.zip": zipSync({
      "rover.csv": bytesOf(table(...FIXES)),
      "base.csv": bytesOf(table(FIXES[0], ...range(99, (i) => FIXES[1].with(0, i)))),
    }),
    "run.yaml": `version: 1\nmotion: { type: imu, file: g.txt, accelFile: a.txt, noiseFile: noise.yaml, accelNoise: 0.5 }\nsensors:\n  - type: gnss\n    file: fixes.zip\n    topic: rover.csv\ninitial: ${JSON.stringify(INITIAL)}\n`,
  });
  const [plain, other] = [
    await runFile(at("plain.json"), { out: at("a") }),
    await runFile(at("run.yaml"), { out: at("b") }),
  ];
  expect(other.trajectory).toEqual(plain.trajectory);
});

test("results are written in other formats, say which height they hold, and leave nothing stale", async () => {
  const points = FIXES.slice(1).map(
    ([t, lat, lon, height]) =>
      `<trkpt lat="${lat}" lon="${lon}"><ele>${height}</ele><time>${new Date(1000 * t).toISOString()}</time></trkpt>`,
  );
  const at = onDisk({
    "imu.csv": table(...IMU),
    "gnss.gpx": gpx(points),
    "run.json": config(
      { file: "imu.csv" },
      { file: "gnss.gpx" },
      { output: { formats: ["tum", "gpx", "kml", "geojson"] } },
    ),
  });
  const { summary, trajectory } = await runFile(at("run.json"), { out: at("out") });
  expect(summary.heightAbove).toBe("sea-level");
  for (const format of ["gpx", "kml", "geojson"])
    expect(fs.readFileSync(at(`out/trajectory.${format}`), "utf8")).toContain("above sea level");
  expect((await readLog(diskSource(at("out/trajectory.tum")), "poses")).columns.x.at(-1)).toBeCloseTo(
    trajectory.columns.x.at(-1),
    8,
  );
  await runFile(at("run.json"), { out: at("out"), set: ['output.formats=["kml"]'] });
  expect(fs.readdirSync(at("out")).filter((name) => name.startsWith("trajectory"))).toEqual([
    "trajectory.csv",
    "trajectory.kml",
  ]);
});

test("a geodetic format without an origin, and logs on different clocks, are refused with the cause", async () => {
  const at = onDisk({
    "imu.csv": table(...IMU),
    "local.csv": table("t,x,y,z", [FIXES[1][0], 0, 0, 0]),
    "gps.csv": table("t,x,y,z", [Number(FIXES[1][0]) + 1.4e9, 0, 0, 0]),
    "run.json": config({ file: "imu.csv" }, { file: "local.csv" }, { output: { formats: ["gpx"] } }),
  });
  expect(await refusal(runFile(at("run.json"), { out: at("out") }))).toMatch(/"gpx".*earth.origin/);
  const apart = await refusal(runFile(at("run.json"), { out: at("out"), set: ["sensors.0.file=gps.csv"] }));
  expect(apart).toMatch(/imu.csv runs from[^]*gps.csv runs from[^]*Only one has calendar time/);
  expect(fs.existsSync(at("out"))).toBe(false);
});
