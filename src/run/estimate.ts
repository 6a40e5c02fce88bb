// Each estimator type as one way from a recording to beliefs at the wanted rows.
import type { Finding } from "../core/findings.js";
import { InvariantEkf } from "../filter/invariant-ekf.js";
import { Smoother } from "../filter/smoother.js";
import { Batch } from "../graph/batch.js";
import { SlidingWindow } from "../graph/sliding-window.js";
import type { GroupElement } from "../lie/group.js";
import type { Belief } from "../models/binding/belief.js";
import type { Estimator, EstimatorOptions } from "../models/estimator.js";
import type { CheckedConfig } from "./config/schema.js";
import type { Recording } from "./load.js";
import { Player, type UpdateListener } from "./player.js";
import { inRepresentation } from "./representation.js";
import type { Start } from "./start/start.js";

const ROWS_BETWEEN_REPORTS = 2048;

export interface Job {
  recording: Recording;
  start: Start;
  /** The motion rows at which an estimate is wanted. */
  rows: Int32Array;
  /** Gets the estimate for each of `rows` in turn. */
  onRow: (index: number, belief: Belief) => void;
  onUpdate: UpdateListener;
  /** Gets what was found on the way: lost rows, clipping and resets. */
  onFindings?: (findings: Finding[]) => void;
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
  const player = new Player(estimator, recording.motion, recording.sensors, start.row, job.onUpdate);
  let index = 0;
  do {
    if (index < rows.length && player.row === rows[index]) atRow(index++);
    if (player.row % ROWS_BETWEEN_REPORTS === 0)
      job.onProgress("estimating", player.row / recording.motion.log.time.length);
  } while (player.advance());
  job.onFindings?.(player.findings());
}

/** Runs the job, and returns the estimate at the end of the log. */
export function estimate(config: CheckedConfig["estimator"], job: Job): Belief {
  const options = { ...optionsOf(job), ...config, initial: inRepresentation(job.start.state, config.representation) };
  if (config.type === "inekf" || config.type === "window") {
    const causal = config.type === "inekf" ? new InvariantEkf(options) : new SlidingWindow(options);
    play(causal, job, (index) => job.onRow(index, causal.belief));
    return causal.belief;
  }
  const smoother = config.type === "smoother" ? new Smoother(options) : new Batch(options);
  play(smoother, job, () => smoother.mark());
  job.onProgress("smoothing", 0);
  let index = 0;
  for (const [, belief] of smoother.smoothBeliefs((fraction) => job.onProgress("smoothing", fraction))) {
    job.onRow(index++, belief);
  }
  return smoother instanceof Batch ? smoother.finalBelief() : smoother.belief;
}
