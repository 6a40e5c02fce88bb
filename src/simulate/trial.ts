import { INERTIAL_KEYS } from "../analysis/reference-track.js";
import { TruthScore } from "../analysis/truth-score.js";
import { EstimationError } from "../core/errors.js";
import type { InputFile } from "../io/file.js";
import { type Series, rowsBefore, selectRows } from "../core/series.js";
import type { RunConfig } from "../config/types.js";
import { run } from "../run/run.js";
import type { CheckedScenario } from "./scenario.js";
import { simulateChecked } from "./simulate.js";

/** About this many moments of a run are scored. */
const MOMENTS = 60;

/** An estimator's errors at some moments of a run. */
export interface ErrorsByTime {
  /** In seconds. */
  time: number[];
  /** The error's length, in metres. */
  position: number[];
  /** The error's length, in m/s. */
  velocity: number[];
  /** The error's angle, in radians. */
  attitude: number[];
  /** The normalised error squared of the 15 states. */
  nees: number[];
}

/** For each estimator, its errors, or why it failed. */
export type Trial = (ErrorsByTime | { failure: string })[];

async function score(config: RunConfig, open: (name: string) => InputFile, truth: Series): Promise<Trial[number]> {
  const covariances: Float64Array[] = [];
  const { trajectory } = await run(config, {
    open,
    onCovariance: (_, __, covariance) => covariances.push(covariance.slice()),
  });
  const errors: ErrorsByTime = { time: [], position: [], velocity: [], attitude: [], nees: [] };
  for (const [row, time] of trajectory.time.entries()) {
    const moment = selectRows(truth, [rowsBefore(truth.time, time - 1e-6)]);
    const one = new TruthScore(moment);
    one.add(
      moment.time[0],
      Float64Array.from(INERTIAL_KEYS, (key) => trajectory.columns[key][row]),
      covariances[row],
    );
    const { positionRmse = NaN, velocityRmse = NaN, attitudeRmse = NaN, meanNees } = one.result() ?? {};
    if (meanNees === undefined) return { failure: `The covariance at t = ${time} is not positive definite.` };
    errors.time.push(moment.time[0]);
    errors.position.push(positionRmse);
    errors.velocity.push(velocityRmse);
    errors.attitude.push(attitudeRmse);
    errors.nees.push(meanNees);
  }
  return errors;
}

/** Run number `index`, counted from 0: every estimator on the logs of seed `scenario.seed` + `index`. */
export async function runTrial(scenario: CheckedScenario, index: number): Promise<Trial> {
  const simulation = simulateChecked(scenario, scenario.seed + index);
  const trial: Trial = [];
  for (const estimator of scenario.estimators) {
    const config = { ...simulation.config, estimator, truth: undefined, output: { rate: MOMENTS / scenario.duration } };
    const result = await score(config, simulation.open, simulation.logs["truth.csv"]).catch((error: unknown) => {
      if (error instanceof EstimationError) return { failure: error.message };
      throw error;
    });
    trial.push(result);
  }
  return trial;
}
