// Each estimator type as one way from a recording to beliefs at the wanted rows.
import { onlyKeys } from "../core/checks.js";
import type { Finding } from "../core/findings.js";
import { FILTER_KEYS, InvariantEkf } from "../filter/invariant-ekf.js";
import { Smoother } from "../filter/smoother.js";
import { UNSCENTED_KEYS, UnscentedFilter } from "../filter/unscented-filter.js";
import { Batch } from "../graph/batch.js";
import { BATCH_KEYS } from "../graph/chain/chain.js";
import { SlidingWindow, WINDOW_KEYS } from "../graph/sliding-window.js";
import type { GroupElement } from "../lie/group.js";
import type { Belief } from "../estimation/belief.js";
import type { Estimator, EstimatorOptions, LandmarkEstimate, UpdateResult } from "../estimation/estimator.js";
import type { CheckedConfig } from "../config/schema.js";
import type { Recording } from "./load.js";
import { MeasurementScheduler, type UpdateListener } from "../navigation/scheduler.js";
import { inRepresentation } from "../estimation/representation.js";
import type { Start } from "../navigation/initializers/start.js";

const ROWS_BETWEEN_REPORTS = 2048;

export interface Job {
  recording: Recording;
  start: Start;
  /** The motion rows at which an estimate is wanted. */
  rows: Int32Array;
  /** Gets the estimate for each of `rows` in turn. */
  onRow: (index: number, belief: Belief) => void;
  onUpdate: (sensor: number, result: UpdateResult, row: number | undefined, estimator: Estimator) => void;
  /** Gets what was found on the way: lost rows, clipping and resets. */
  onFindings?: (findings: Finding[]) => void;
  /** Gets the landmarks that the estimator holds at the end. */
  onLandmarks?: (landmarks: Map<string, LandmarkEstimate>) => void;
  onProgress: (phase: string, fraction: number) => void;
}

function optionsOf({ recording: { motion, sensors }, start }: Job): EstimatorOptions<GroupElement> {
  return {
    motion: motion.model,
    sensors: sensors.map(({ model }) => model),
    initial: start.state,
    time: motion.log.time[start.row],
  };
}

function play(estimator: Estimator, job: Job, atRow: (index: number) => void): void {
  const { recording, start, rows } = job;
  const onUpdate: UpdateListener = (sensor, result, row) => job.onUpdate(sensor, result, row, estimator);
  const player = new MeasurementScheduler(estimator, recording.motion, recording.sensors, start.row, onUpdate);
  let index = 0;
  do {
    if (index < rows.length && player.row === rows[index]) atRow(index++);
    if (player.row % ROWS_BETWEEN_REPORTS === 0)
      job.onProgress("estimating", player.row / recording.motion.log.time.length);
  } while (player.advance());
  job.onFindings?.(player.findings());
}

/** The estimator that is fed first: for a smoother or a batch, the filter. */
export function causalEstimator(
  config: CheckedConfig["estimator"],
  options: EstimatorOptions<GroupElement>,
): InvariantEkf<GroupElement> | SlidingWindow<GroupElement> {
  const all = { ...options, ...config, initial: inRepresentation(options.initial, config.representation) };
  if (config.type === "window") return new SlidingWindow(onlyKeys(all, WINDOW_KEYS));
  if (config.type === "ukf") return new UnscentedFilter(onlyKeys(all, UNSCENTED_KEYS));
  return new InvariantEkf(onlyKeys(all, FILTER_KEYS));
}

/** Runs the job, and returns the estimate at the end of the log. */
export function estimate(config: CheckedConfig["estimator"], job: Job): Belief {
  if (config.type !== "smoother" && config.type !== "batch") {
    const causal = causalEstimator(config, optionsOf(job));
    play(causal, job, (index) => job.onRow(index, causal.belief));
    job.onLandmarks?.(causal.landmarks);
    return causal.belief;
  }
  const options = { ...optionsOf(job), ...config, initial: inRepresentation(job.start.state, config.representation) };
  const smoother =
    config.type === "smoother"
      ? new Smoother(onlyKeys(options, FILTER_KEYS))
      : new Batch(onlyKeys(options, BATCH_KEYS));
  play(smoother, job, () => smoother.mark());
  job.onProgress("smoothing", 0);
  let index = 0;
  for (const [, belief] of smoother.smoothBeliefs((fraction) => job.onProgress("smoothing", fraction))) {
    job.onRow(index++, belief);
  }
  if (smoother instanceof Batch) job.onLandmarks?.(smoother.landmarks);
  return smoother instanceof Batch ? smoother.finalBelief() : smoother.belief;
}
