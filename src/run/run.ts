import { TruthScore } from "../analysis/truth-score.js";
import type { InputSource } from "../io/file.js";
import type { Series } from "../io/series.js";
import { checkConfig } from "./config/parse.js";
import type { CheckedConfig, RunConfig } from "./config/schema.js";
import { estimate } from "./estimate.js";
import { loadRecording } from "./load.js";
import { startFromData } from "./start/from-data.js";
import { statedStart } from "./start/stated.js";
import { type RunSummary, SensorTally, calibrationOf } from "./summary.js";
import { InertialTrajectory, outputRows } from "./trajectory.js";

export interface RunOptions {
  /** Opens a path that the configuration names. */
  open: (path: string) => InputSource;
  /**
   * Gets each trajectory row's stamp (`epoch` + `time`) and covariance, as in covariance.csv. They are handed over
   * and not kept, because an hour of them fills gigabytes; the array is reused.
   */
  onCovariance?: (epoch: number, time: number, covariance: Float64Array) => void;
  /** `fraction` runs from 0 to 1 within each phase. */
  onProgress?: (phase: string, fraction: number) => void;
}

export interface RunResult {
  /** The columns of trajectory.csv. */
  trajectory: Series;
  summary: RunSummary;
}

export async function runChecked(
  config: CheckedConfig,
  { open, onCovariance, onProgress = () => {} }: RunOptions,
): Promise<RunResult> {
  const began = performance.now();
  onProgress("reading", 0);
  const recording = await loadRecording(config, open);
  const { motion, sensors, truth, world } = recording;
  const read = performance.now();

  onProgress("finding the start", 0);
  const start = config.initial ? statedStart(config.initial, recording) : startFromData(recording);
  const { epoch } = motion.log;
  const rows = outputRows(motion.log, start.row, config.output.rate);
  const time = Float64Array.from(rows).map((row) => motion.log.time[row]);
  const trajectory = new InertialTrajectory(epoch, time, world.frame, start.headingAmbiguity);
  const score = truth && new TruthScore(truth);
  const tallies = sensors.map(({ model }) => new SensorTally(model));
  const final = estimate(config.estimator, {
    recording,
    start,
    rows,
    onProgress,
    onUpdate: (sensor, result) => tallies[sensor].add(result),
    onRow(index, belief) {
      trajectory.set(index, belief);
      score?.add(time[index], belief.mean, trajectory.covariance);
      onCovariance?.(epoch, time[index], trajectory.covariance);
    },
  });

  const summary: RunSummary = {
    version: 1,
    estimator: config.estimator.type,
    trajectory: { rows: rows.length, start: epoch + time[0], end: epoch + time[time.length - 1] },
    origin: world.origin,
    sensors: Object.fromEntries(sensors.map(({ model }, i) => [model.name, tallies[i].summary()])),
    calibration: calibrationOf(final),
    truth: score?.result(),
    findings: [...recording.findings, ...start.findings, ...tallies.flatMap((tally) => tally.findings())],
    seconds: { read: (read - began) / 1000, estimate: (performance.now() - read) / 1000, write: 0 },
  };
  return { trajectory: trajectory.series, summary };
}

/** Does what a configuration says, as `lienav run` does, but writes nothing. */
export async function run(config: RunConfig, options: RunOptions): Promise<RunResult> {
  return runChecked(await checkConfig(config), options);
}
