import { StateForm } from "../estimation/state-form.js";
import { TruthScore } from "../analysis/truth-score.js";
import { type KeySet, checkOptions } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { Track } from "../io/export/tracks.js";
import type { InputSource } from "../io/file.js";
import { selectRows } from "../core/series.js";
import { mapOf, unobservableParameters } from "../navigation/calibration.js";
import { checkConfig } from "../config/parse.js";
import type { CheckedConfig } from "../config/schema.js";
import type { RunConfig } from "../config/types.js";
import { estimate } from "./estimate.js";
import { HistoryRecorder, type RunHistory } from "./history.js";
import { loadRecording } from "./load.js";
import { findStart } from "../navigation/initializers/find.js";
import { type RunSummary, SensorTally, calibrationOf } from "./summary.js";
import { Trajectory, outputRows } from "./trajectory.js";

/** Where a run gets its logs, and what it hands over on the way. */
export interface RunOptions {
  /** Opens a path that the configuration names: `diskSource` from `lienav/node`, or a function that gives a `memoryFile`. */
  open: (path: string) => InputSource;
  /**
   * Gets each trajectory row's stamp (`epoch` + `time`) and covariance, as in covariance.csv. They are handed over
   * and not kept, because an hour of them fills gigabytes; the array is reused.
   */
  onCovariance?: (epoch: number, time: number, covariance: Float64Array) => void;
  /** `phase` is a few words for a person, and `fraction` runs from 0 to 1 within each. */
  onProgress?: (phase: string, fraction: number) => void;
  /** Also keeps what `runReport` shows, thinned to a few megabytes at most. Default: false. */
  history?: boolean;
}

export const RUN_KEYS: KeySet<RunOptions> = { open: true, onCovariance: true, onProgress: true, history: true };

/** For the options of any function that reads logs. */
export function checkRunOptions(
  options: Pick<RunOptions, "open">,
  keys: KeySet<{ open: unknown }>,
  caller: string,
): void {
  checkOptions(options, keys, caller);
  if (typeof options.open === "function") return;
  throw new InputError(
    "invalid-argument",
    `${caller} needs "open", a function from a path to its file, such as diskSource from lienav/node.`,
  );
}

/** What a run found. */
export interface RunResult {
  /** The columns of trajectory.csv, ready for `writeTable` and `writeTrack`. */
  trajectory: Track;
  /** The content of summary.json. Its `seconds.write` is 0 unless files were written. */
  summary: RunSummary;
  /** If it was asked for. */
  history?: RunHistory;
}

export async function runChecked(
  config: CheckedConfig,
  { open, onCovariance, onProgress = () => {}, history }: RunOptions,
): Promise<RunResult> {
  const began = performance.now();
  onProgress("reading", 0);
  const recording = await loadRecording(config, open);
  const { motion, sensors, truth, world } = recording;
  const read = performance.now();

  onProgress("finding the start", 0);
  const form = StateForm.of(motion.model);
  const start = findStart(config, recording);
  const started = performance.now();
  const { epoch } = motion.log;
  const rows = outputRows(motion.log, start.row, config.output.rate);
  const time = selectRows({ epoch, time: motion.log.time, columns: {} }, rows).time;
  const trajectory = new Trajectory(form, epoch, time, world, start.headingAmbiguity);
  const recorder = history ? new HistoryRecorder(config, recording, form, time) : undefined;
  const score = truth && new TruthScore(truth, form, recorder?.addError.bind(recorder));
  const tallies = sensors.map(({ model, watch }) => new SensorTally(model, watch !== undefined));
  const findings = [...recording.findings, ...start.findings];
  let landmarks: RunSummary["landmarks"];
  const final = estimate(config.estimator, {
    recording,
    start,
    rows,
    onProgress,
    onUpdate(sensor, result, row, estimator) {
      tallies[sensor].add(result);
      recorder?.addUpdate(sensor, result, row, estimator);
    },
    onFindings: (found) => findings.push(...found),
    onLandmarks: (found) => (landmarks = mapOf(found)),
    onRow(index, belief) {
      trajectory.set(index, belief);
      score?.add(time[index], trajectory.mean, trajectory.covariance);
      recorder?.addRow(time[index], trajectory.mean, trajectory.covariance);
      onCovariance?.(epoch, time[index], trajectory.covariance);
    },
  });

  findings.push(...unobservableParameters(final, motion.model, sensors, time[time.length - 1] - time[0]));
  const summary: RunSummary = {
    version: 1,
    estimator: config.estimator.type,
    trajectory: { rows: rows.length, start: epoch + time[0], end: epoch + time[time.length - 1] },
    origin: world.origin,
    heightAbove: world.heightAbove,
    sensors: Object.fromEntries(sensors.map(({ model }, i) => [model.name, tallies[i].summary()])),
    calibration: calibrationOf(final),
    landmarks,
    truth: score?.result(),
    findings: [...findings, ...tallies.flatMap((tally) => tally.findings())],
    seconds: {
      read: (read - began) / 1000,
      initialize: (started - read) / 1000,
      estimate: (performance.now() - started) / 1000,
      write: 0,
    },
  };
  return { trajectory: trajectory.series, summary, ...(recorder && { history: recorder.history() }) };
}

/** Does what a configuration says, as `lienav run` does, but writes nothing. */
export async function run(config: RunConfig, options: RunOptions): Promise<RunResult> {
  checkRunOptions(options, RUN_KEYS, "run");
  return runChecked(await checkConfig(config), options);
}
