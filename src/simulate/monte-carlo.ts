import { checkKeys } from "../core/checks.js";
import { type Finding, counted, rounded } from "../core/findings.js";
import { chiSquaredAtSigmas } from "../core/statistics.js";
import type { RunOptions } from "../run/run.js";
import { type CheckedScenario, checkScenario } from "./scenario.js";
import type { Scenario } from "../config/types.js";
import { type Trial, type ErrorsByTime, runTrial } from "./trial.js";

const STATES = 15;
/** The two-sided 95 % point of a Gaussian. */
const Z_95 = 1.96;

/** One estimator over all runs. The errors are null if every run failed. */
export interface MonteCarloEstimator {
  /** Its type and settings, such as "window size=5". */
  label: string;
  /** Runs that gave no estimate. They are left out of all figures. */
  failed: number;
  /** In metres. */
  positionRmse: number | null;
  /** In m/s. */
  velocityRmse: number | null;
  /** In radians. */
  attitudeRmse: number | null;
  /** Of the 15 states, over all runs and moments. */
  meanNees: number | null;
  /** Where the mean NEES of one moment lies 95 times in 100, if the covariance is consistent. */
  neesBounds: [number, number];
  /** Whether `meanNees` is within those bounds. */
  consistent: boolean;
  /** At each moment, over the runs: the RMS errors and the mean NEES. */
  byTime: ErrorsByTime;
}

/** The summary.json of `lienav montecarlo`. It holds no timings, so the same scenario always gives the same file. */
export interface MonteCarloSummary {
  /** Of this format. */
  version: 1;
  /** With its defaults, in SI units. */
  scenario: Scenario;
  /** How many seeds were tried. */
  runs: number;
  /** In the scenario's order. */
  estimators: MonteCarloEstimator[];
  /** Names the estimators that failed, or whose covariance is inconsistent. */
  findings: Finding[];
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const rms = (values: number[]): number => Math.sqrt(mean(values.map((value) => value * value)));

function labelOf({ type, ...settings }: CheckedScenario["estimators"][number]): string {
  const words = Object.entries(settings).map(([key, value]) =>
    typeof value === "string" ? value : `${key}=${String(value)}`,
  );
  return [type, ...words].join(" ");
}

function combine(label: string, results: Trial): MonteCarloEstimator {
  const runs = results.filter((result) => "time" in result);
  // A start that is found from the data may come later in some runs, so the moments are counted from the end.
  const length = runs.length ? Math.min(...runs.map(({ time }) => time.length)) : 0;
  const across = (key: keyof ErrorsByTime, reduce: (values: number[]) => number): number[] =>
    Array.from({ length }, (_, i) => reduce(runs.map((errors) => errors[key][errors[key].length - length + i])));
  const [position, velocity, attitude] = (["position", "velocity", "attitude"] as const).map((key) => across(key, rms));
  const byTime = { time: across("time", ([first]) => first), position, velocity, attitude, nees: across("nees", mean) };
  const [positionRmse, velocityRmse, attitudeRmse] = [position, velocity, attitude].map((errors) =>
    length ? rms(errors) : null,
  );
  const count = Math.max(1, runs.length);
  const [low, high] = [-Z_95, Z_95].map((z) => chiSquaredAtSigmas(STATES * count, z) / count);
  const meanNees = length ? mean(byTime.nees) : null;
  const consistent = meanNees !== null && meanNees >= low && meanNees <= high;
  return {
    label,
    failed: results.length - runs.length,
    positionRmse,
    velocityRmse,
    attitudeRmse,
    meanNees,
    neesBounds: [low, high],
    consistent,
    byTime,
  };
}

/** Sums in the order of the seeds, so that it does not matter where or in which order the trials were run. */
export function summarizeTrials(scenario: CheckedScenario, trials: readonly Trial[]): MonteCarloSummary {
  const findings: Finding[] = [];
  const estimators = scenario.estimators.map((config, i) => {
    const results = trials.map((trial) => trial[i]);
    const estimator = combine(labelOf(config), results);
    const { label, failed, meanNees, consistent } = estimator;
    const failure = results.find((result) => "failure" in result);
    if (failure)
      findings.push({
        code: "inconsistent",
        message: `${label} failed in ${counted(failed, "run")}; the first: ${failure.failure}`,
      });
    if (meanNees !== null && !consistent) {
      const verdict = meanNees > STATES ? "too sure of itself" : "more cautious than it need be";
      findings.push({
        code: "inconsistent",
        message: `${label} is ${verdict}: its mean NEES is ${rounded(meanNees)}, not ${STATES}.`,
      });
    }
    return estimator;
  });
  return { version: 1, scenario, runs: trials.length, estimators, findings };
}

/** Runs a scenario's estimators on the same seeds, in this thread. */
export async function monteCarlo(
  scenario: Scenario,
  options: Pick<RunOptions, "onProgress"> = {},
): Promise<MonteCarloSummary> {
  checkKeys(options, ["onProgress"], "monteCarlo");
  const checked = await checkScenario(scenario);
  const trials: Trial[] = [];
  while (trials.length < checked.runs) {
    trials.push(await runTrial(checked, trials.length));
    options.onProgress?.("running", trials.length / checked.runs);
  }
  return summarizeTrials(checked, trials);
}
