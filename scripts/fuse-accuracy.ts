// tsx scripts/fuse-accuracy.ts LOGS_FOLDER [NAME...]: `fuse` on each recorded log, against fixes that it was not given.
import path from "node:path";
import { LocalFrame } from "lienav";
import { type LogOptions, type Series, memoryFile, readLog, writeTable } from "lienav/io";
import { diskSource } from "lienav/node";
import { type RunResult, fuse, run } from "lienav/run";
import { filterRows, rowsBefore } from "../src/core/series.js";
import { joinBytes } from "../src/io/text/decode.js";

/** Seconds: of every `EVERY` after the first, the fixes of the first `HIDDEN` are withheld. */
const [EVERY, HIDDEN] = [40, 10];
const TOWN = {
  imu: { columns: { t: "millis", gx: "rollrate", gy: "pitchrate", gz: "yawrate", ax: "ax", ay: "ay", az: "az" } },
  gnss: { columns: { t: "millis", lat: "latitude", lon: "longitude", height: "altitude" } },
};
const LOGS: Record<string, [imu: string, gnss: string, options?: Record<"imu" | "gnss", LogOptions>]> = {
  car: ["imu.csv", "gnss.pos"],
  kitti: ["imu.txt", "gnss.csv"],
  highway: ["imu.csv", "gnss.csv"],
  town: ["drive.csv", "drive.csv", TOWN],
  rover: ["imu.csv", "gnss.csv"],
  husky: ["husky.bag", "husky.bag"],
  "phone-ski": [".", "."],
  plane: ["imu.csv", "gnss.csv"],
  quad: ["imu.csv", "gnss.csv"],
  "copter-tables": ["imu.csv", "gnss.csv"],
  glitch: ["imu.csv", "gnss.csv"],
};

/** The RMS horizontal miss, and the share of the misses that are within three sigmas on both axes. */
function score({ trajectory: { epoch, time, columns }, summary }: RunResult, fixes: Series, delay: number): string {
  const { origin } = summary;
  const frame = origin && new LocalFrame([origin.lat, origin.lon, origin.height]);
  const { lat, lon, height, x, y } = fixes.columns;
  const misses = Array.from(fixes.time).flatMap((stamp, i) => {
    const t = stamp + (fixes.epoch - epoch) - delay;
    const row = rowsBefore(time, t);
    if (row < 1 || row >= time.length) return [];
    const share = (t - time[row - 1]) / (time[row] - time[row - 1]);
    const at = (key: string): number => columns[key][row - 1] + share * (columns[key][row] - columns[key][row - 1]);
    const place = frame ? frame.fromGeodetic([lat[i], lon[i], height[i]]) : [x[i], y[i]];
    return [[..."xy"].map((axis, k) => ({ miss: at(axis) - place[k], sigma: at(`sigma_${axis}_m`) }))];
  });
  const rms = Math.sqrt(misses.flat().reduce((sum, { miss }) => sum + miss ** 2, 0) / misses.length);
  const within = misses.filter((axes) => axes.every(({ miss, sigma }) => Math.abs(miss) <= 3 * sigma)).length;
  return `${rms.toPrecision(2)} m, ${Math.floor((100 * within) / misses.length)} %`;
}

const [folder, ...names] = process.argv.slice(2);
for (const name of names.length ? names : Object.keys(LOGS)) {
  const [imuFile, gnssFile, options] = LOGS[name];
  const imu = await readLog(diskSource(path.join(folder, name, imuFile)), "imu", options?.imu);
  const gnss = await readLog(diskSource(path.join(folder, name, gnssFile)), "gnss", options?.gnss);
  const isHidden = (row: number): boolean => {
    const age = gnss.time[row] - gnss.time[0];
    return age > EVERY && age % EVERY < HIDDEN;
  };
  const tables: Record<string, Series> = { "imu.csv": imu, "gnss.csv": filterRows(gnss, (row) => !isHidden(row)) };
  const open = (file: string) => {
    const pieces: Uint8Array[] = [];
    writeTable((bytes) => pieces.push(bytes.slice()), tables[file]);
    return memoryFile(file, joinBytes(pieces));
  };
  const smoothed = await fuse(Object.keys(tables), { open });
  const causal = await run({ ...smoothed.config, estimator: { type: "inekf" } }, { open });
  const [receiver] = smoothed.config.sensors;
  const stated = "delay" in receiver ? receiver.delay : 0;
  const delay = Number(typeof stated === "object" ? stated.value : stated);
  const scores = [smoothed, causal].map((result) => score(result, filterRows(gnss, isHidden), delay));
  console.log(`| ${[name, ...scores, smoothed.summary.verdict.level].join(" | ")} |`);
}
