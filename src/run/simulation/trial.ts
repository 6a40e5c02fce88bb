import { INERTIAL_KEYS } from "../../analysis/reference-track.js";
import { TruthScore } from "../../analysis/truth-score.js";
import { EstimationError } from "../../core/errors.js";
import type { InputFile } from "../../io/file.js";
import { type Series, rowsBefore, selectRows } from "../../io/series.js";
import type { RunConfig } from "../config/schema.js";
import { run } from "../run.js";
import type { CheckedScenario } from "./scenario.js";
import { openSimulated, simulateChecked } from "./simulate.js";

/** About this many moments of a run are scored. */
const MOMENTS = 60;

/** One estimator's errors on one seed, at each of some moments: lengths in m, m/s and rad. */
export interface TrialErrors {
  time: number[];
  position: number[];
  velocity: number[];
  attitude: number[];
  nees: number[];
}

/** For each estimator, its errors, or why it failed. */
export type Trial = (TrialErrors | { failure: string })[];

async function score(config: RunConfig, open: (name: string) => InputFile, truth: Series): Promise<Trial[number]> {
  const covariances: Float64Array[] = [];
  const { trajectory } = await run(config, {
    open,
    onCovariance: (_, __, covariance) => covariances.push(covariance.slice()),
  });
  const errors: TrialErrors = { time: [], position: [], velocity: [], attitude: [], nees: [] };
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
  const open = openSimulated(simulation);
  const trial: Trial = [];
  for (const estimator of scenario.estimators) {
    const config = { ...simulation.config, estimator, truth: undefined, output: { rate: MOMENTS / scenario.duration } };
    const result = await score(config, open, simulation.logs["truth.csv"]).catch((error: unknown) => {
      if (error instanceof EstimationError) return { failure: error.message };
      throw error;
    });
    trial.push(result);
  }
  return trial;
}
