import { memoryFile } from "lienav/io";
import { align } from "../../src/fuse/alignment.js";
import { openStreams } from "../../src/fuse/streams.js";
import { drive } from "../../src/models/simulated/paths.js";
import { csv, mapColumns, scenario } from "../support/scenario.js";

export const G = 9.80665;
export const DEGREES = 180 / Math.PI;

export function opener(logs) {
  return (name) => memoryFile(name, typeof logs[name] === "string" ? logs[name] : csv(logs[name]));
}

export function ride({ path = drive({ yaw: 2, departure: 4 }), ...options } = {}) {
  const { logs } = scenario(path, {
    duration: 70,
    rate: 25,
    ...options,
    gnss: { rate: 2, sigma: 0.1, ...options.gnss },
  });
  return { path, imu: logs["imu.csv"], gnss: logs["gnss.csv"] };
}

export function scaled(imu, gyro, accel) {
  return mapColumns(imu, (column, key) => column.map((value) => value * (key[0] === "g" ? gyro : accel)));
}

export function restamped(log, change) {
  return { ...log, time: log.time.map(change) };
}

/** What is decided before any filter runs. */
export async function aligned(imu, gnss, set = []) {
  const streams = await openStreams(["gnss.csv", "imu.csv"], set, opener({ "imu.csv": imu, "gnss.csv": gnss }));
  const { delay } = await align(streams);
  const { config, decisions } = streams.draft;
  return { delay, ...config, codes: decisions.flatMap(({ code }) => code ?? []), decisions };
}
