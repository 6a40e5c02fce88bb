import { seededRandom } from "lienav";
import { memoryFile, writeTable } from "lienav/io";
import { run } from "lienav/run";
import { simulateGnss, simulateImu } from "../../src/models/simulated/inertial.js";

export const MEMS = {
  gyroNoise: 1e-3,
  accelNoise: 1e-2,
  gyroBiasWalk: 2e-5,
  accelBiasWalk: 3e-4,
  gyroBiasSigma: 0.003,
  accelBiasSigma: 0.05,
};

export function csv(series) {
  let text = "";
  writeTable((bytes) => (text += new TextDecoder().decode(bytes)), series);
  return text;
}

/** Runs a configuration on logs that are given by name, as series or as text. */
export function runOn(logs, config, options = {}) {
  const open = (name) => memoryFile(name, typeof logs[name] === "string" ? logs[name] : csv(logs[name]));
  return run({ version: 1, ...config }, { open, ...options });
}

export function keepRows(series, keep) {
  const pick = (column) => column.filter((_, row) => keep(series.time[row], row));
  return { ...series, time: pick(series.time), columns: mapColumns(series, pick).columns };
}

export function mapColumns(series, change) {
  return {
    ...series,
    columns: Object.fromEntries(Object.entries(series.columns).map(([key, column]) => [key, change(column, key)])),
  };
}

/** Simulated logs, and the configuration that describes them truly. */
export function scenario(path, { seed = 1, duration = 30, rate = 50, noise = MEMS, gnss = {} } = {}) {
  const random = seededRandom(seed);
  const { imu, truth } = simulateImu(path, { ...noise, duration, rate }, random);
  const fixes = { duration, rate: 5, sigma: 0.3, ...gnss };
  const { sigma, leverArm, delay } = fixes;
  return {
    random,
    logs: { "imu.csv": imu, "gnss.csv": simulateGnss(path, fixes, random), "truth.csv": truth },
    config: {
      motion: { type: "imu", file: "imu.csv", ...noise },
      sensors: [{ type: "gnss", file: "gnss.csv", sigma, leverArm, delay }],
      truth: { file: "truth.csv" },
    },
  };
}

/** The distance from the path of each row from `from` on. */
export function positionErrors({ time, columns: { x, y, z } }, path, from = 0) {
  const errors = Array.from(time, (t, row) => Math.hypot(...path.position(t).map((p, i) => p - [x, y, z][i][row])));
  return errors.filter((_, row) => time[row] >= from);
}

/** The same series with one column changed, by `change(value, time, row)`. */
export function changeColumn(series, name, change) {
  return mapColumns(series, (column, key) =>
    key === name ? column.map((value, row) => change(value, series.time[row], row)) : column,
  );
}

export const codesOf = ({ findings }) => findings.map(({ code }) => code);
