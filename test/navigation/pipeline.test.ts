import { memoryFile } from "lienav/io";
import { expect, test } from "vitest";
import { checkConfig } from "../../src/config/parse.js";
import { stamps, tabulate } from "../../src/models/simulated/inertial.js";
import { drive } from "../../src/models/simulated/paths.js";
import { Pipeline } from "../../src/navigation/pipeline.js";
import { estimatorOptions } from "../../src/navigation/recording.js";
import { Track } from "../../src/navigation/track.js";
import { LogSource } from "../../src/run/log-source.js";
import { changeColumn, csv, keepRows, positionErrors, runOn, scenario } from "../support/scenario.js";

/** The pipeline's last estimate and findings, and the most rows that it held once it had started. */
async function inChunks(logs, config, rows) {
  const open = (name) => memoryFile(name, csv(logs[name]));
  const source = await LogSource.open(await checkConfig({ version: 1, ...config }), open, undefined, rows);
  const { streams } = source;
  const pipeline = new Pipeline(streams, (recording, { state, row }) => {
    const backend = streams.setup.backend(estimatorOptions(recording, state, recording.motion.log.time[row]));
    return new Track(backend, recording, row);
  });
  let most = 0;
  for (let hasMore = true; hasMore;) {
    hasMore = source.next();
    if (pipeline.isPinned) most = Math.max(most, streams.motion.time.length);
    pipeline.initialize(hasMore ? streams.now : Infinity);
    pipeline.dropRows();
  }
  const { mean, covariance } = pipeline.track.backend.estimator.belief;
  return { outcome: { mean, covariance, findings: [...source.findings(), ...pipeline.track.findings()] }, most };
}

test.each(["inekf", "window"])("the size of the chunks changes no bit of the %s, which holds few", async (type) => {
  const { logs, config } = scenario(drive({ departure: 30 }), { duration: 200, gnss: { rate: 1, delay: 0.2 } });
  const faulty = {
    "imu.csv": keepRows(logs["imu.csv"], (t) => t < 100 || t > 100.5),
    "gnss.csv": changeColumn(logs["gnss.csv"], "x", (x, _, row) => x + (row % 37 ? 0 : 50)),
  };
  const sensors = [{ type: "gnss", file: "gnss.csv", delay: { value: 0.1, sigma: 0.1 } }, { type: "stillness" }];
  const given = { motion: config.motion, sensors, estimator: { type } };
  const [whole, chunked] = [await inChunks(faulty, given, Infinity), await inChunks(faulty, given, 1001)];
  expect(chunked.outcome).toEqual(whole.outcome);
  expect(whole.outcome.findings.map(({ code }) => code)).toEqual(
    expect.arrayContaining(["assumed", "gap", "outliers"]),
  );
  expect(chunked.most).toBeGreaterThan(0);
  expect(chunked.most).toBeLessThan(2100);
});

test("a chunk in free fall is not refused, and fixes that begin after the first chunk still overlap", async () => {
  const falls = (t) => t < 45;
  const logs = {
    imu: tabulate("gx gy gz ax ay az", stamps(120, 50), (t) => [0, 0, 0, 0, 0, falls(t) ? 0 : 9.8]),
    gnss: tabulate("x y z", stamps(120, 1, 110), () => [0, 0, 0]),
  };
  const config = {
    motion: { type: "imu", file: "imu" },
    sensors: [{ type: "gnss", file: "gnss", sigma: 1 }],
    initial: { position: [0, 0, 0], attitude: { yaw: 0 } },
  };
  expect((await inChunks(logs, config, 1001)).outcome.mean.every(Number.isFinite)).toBe(true);
  const later = { ...logs, gnss: { ...logs.gnss, epoch: 100 } };
  await expect(inChunks(later, config, 1001)).rejects.toThrow(
    /imu runs from t = 0 to 120\n {2}gnss runs from t = 210 to 220/,
  );
});

test("a run's rows are whole across its blocks", async () => {
  const path = drive({ departure: -20 });
  const { logs, config } = scenario(path, { duration: 50 });
  for (const type of ["inekf", "smoother"]) {
    const { trajectory, summary } = await runOn(logs, { ...config, estimator: { type } });
    expect(Array.from(trajectory.time, (t) => Math.round(50 * t))).toEqual([...logs["imu.csv"].time.keys()]);
    expect(Math.max(...positionErrors(trajectory, path))).toBeLessThan(1.5);
    expect(summary.trajectory).toEqual({ rows: 2501, start: 0, end: 50 });
  }
});
