import { type KeySet, checkChoice } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import { dot } from "../linalg/vectors.js";
import { checkConfig } from "../config/parse.js";
import { withValues } from "../config/paths.js";
import type { CheckedConfig } from "../config/schema.js";
import type { RunConfig } from "../config/types.js";
import { MOTIONS } from "../catalog/index.js";
import { loadRecording } from "../run/log-source.js";
import { type RunOptions, checkRunOptions } from "../run/run.js";
import { DEFAULT_DURATION, type Excerpt, excerptOf } from "./excerpt.js";
import { noiseParameters, withFileNoise } from "./noise-parameters.js";
import { type FoundNoise, type NoiseEstimate, type TrialRunner, findNoise, runHere } from "./noise.js";
import { sumOf } from "./search.js";
import { type Criterion, FilterEvaluator } from "./filter-evaluator.js";

const CRITERIA = ["likelihood", "truth"] as const;
/** The sigma of a value's logarithm about the stated one, and then about the likeliest when the truth has its say. */
const PRIOR_SIGMA = 3;
const PRIOR_SIGMA_BY_TRUTH = 0.7;
const FEWEST_MEASUREMENTS = 10;

/** What `tune` searches, and by what. */
export interface TuneOptions extends Pick<RunOptions, "open" | "onProgress"> {
  /** What the values are judged by. Default: "truth" if the configuration has one, and else "likelihood". */
  by?: Tuning["by"];
  /** Of a longer log, the search uses this many seconds. Default: 600. */
  duration?: number;
  /** Keys of noise values to leave as they are, such as "sensors.0.sigma". A key covers all below it. */
  keep?: readonly string[];
  /** @internal Makes what runs the trials, in place of this thread. */
  runnerFor?: (excerpt: Excerpt) => TrialRunner;
}

export const TUNE_KEYS: KeySet<TuneOptions> = {
  open: true,
  onProgress: true,
  by: true,
  duration: true,
  keep: true,
  runnerFor: true,
};

/** What a search for noise values found. `before` and `after` are null where the filter diverges. */
export interface Tuning {
  /** What the values were judged by. */
  by: "likelihood" | "truth";
  /** The stamp from which the log was used. */
  start: number;
  /** The stamp up to which it was. */
  end: number;
  /** Each value that was searched. */
  noise: NoiseEstimate[];
  /** Of the innovations, under heavy tails and up to a constant. */
  logLikelihood: { before: number | null; after: number | null };
  /** The filter's, against the truth: of the position in metres, or of the attitude in radians if it has none. */
  rmse?: { before: number | null; after: number | null };
  /** How often the filter was run. */
  runs: number;
}

/** What `tune` found. */
export interface TuneResult {
  /** The configuration as it was given, with the values that were found. */
  config: RunConfig;
  /** The values before and after, and how sure they are. */
  tuning: Tuning;
  /** Names the values that the log does not determine. */
  findings: Finding[];
}

function checkChoices(config: CheckedConfig, by: Criterion, duration: number, keep: readonly string[]): void {
  checkChoice(by, CRITERIA, "by");
  if (by === "truth" && !config.truth) throw new InputError("configuration", "Tuning by the truth needs truth.file.");
  if (!(duration >= 10)) throw new InputError("out-of-range", `The duration is ${duration} s; it must be at least 10.`);
  const keys = [...new Set(noiseParameters(config).map(({ key }) => key))];
  const unknown = keep.find((kept) => !keys.some((key) => covers(kept, key)));
  if (unknown !== undefined)
    throw new InputError("unknown-name", `"${unknown}" is no noise value to keep. They are ${keys.join(", ")}.`);
  if (keys.every((key) => keep.some((kept) => covers(kept, key))))
    throw new InputError("configuration", "No noise value is left to tune.");
}

const covers = (kept: string, key: string): boolean => key === kept || key.startsWith(`${kept}.`);

function undetermined(noise: NoiseEstimate[]): Finding[] {
  const names = noise.filter(({ determined }) => !determined).map(({ key, part }) => (part ? `${key} (${part})` : key));
  if (!names.length) return [];
  const message = `The log does not determine ${names.join(", ")}: changing them makes little difference here. Take them from a data sheet or a longer log.`;
  return [{ code: "unobservable", message }];
}

/**
 * Finds the noise values of a configuration's motion and sensors, as `lienav tune` does, but writes nothing. The stated
 * values are where the search begins, and may be orders of magnitude off.
 */
export async function tune(configuration: RunConfig, options: TuneOptions): Promise<TuneResult> {
  checkRunOptions(options, TUNE_KEYS, "tune");
  const { open, duration = DEFAULT_DURATION, keep = [], onProgress = () => {} } = options;
  const stated = await withFileNoise(await checkConfig(configuration), open);
  const { by = stated.truth ? "truth" : "likelihood" } = options;
  checkChoices(stated, by, duration, keep);
  onProgress("reading", 0);
  const excerpt = excerptOf(stated, await loadRecording(stated, open), duration);
  const measurements = excerpt.logs.reduce((sum, { time }) => sum + time.length, 0);
  if (measurements < FEWEST_MEASUREMENTS) {
    const message = `The sensors' logs have ${measurements} measurements while the motion's runs; tuning takes at least ${FEWEST_MEASUREMENTS}.`;
    throw new InputError("file", message);
  }

  const runner = options.runnerFor?.(excerpt) ?? runHere(new FilterEvaluator(excerpt));
  let runs = 0;
  const run: TrialRunner = (batch) => {
    runs += batch.length;
    return runner(batch);
  };
  let [config, values] = [stated, {}];
  const improve = async (
    phase: string,
    criterion: Criterion,
    iterations: number,
    isFar: boolean,
  ): Promise<FoundNoise> => {
    const isByTruth = criterion === "truth";
    const found = await findNoise({
      ...{ config, startConfig: config, run, criterion, iterations, isFar },
      parameters: noiseParameters(config).filter(({ key }) => !keep.some((kept) => covers(kept, key))),
      centre: isByTruth ? config : stated,
      priorSigma: isByTruth ? PRIOR_SIGMA_BY_TRUTH : PRIOR_SIGMA,
      onProgress: (fraction) => onProgress(phase, fraction),
    });
    [config, values] = [withValues(config, found.values), found.values];
    return found;
  };
  // A start that was found with values far off may be wrong, so the search goes on from a new one.
  const rough = await improve("finding the scale", "likelihood", 4, true);
  const likeliest = await improve("finding the noise", "likelihood", 15, true);
  // The error does not change when all values are scaled alike, so the likelihood still sets their level.
  const last = by === "truth" ? await improve("fitting the truth", "truth", 5, false) : likeliest;

  const change = async (
    criterion: Criterion,
    figure: (terms: Float64Array) => number,
  ): Promise<Tuning["logLikelihood"]> => {
    const both = await run([stated, config].map((each) => ({ config: each, startConfig: config, criterion })));
    const [before, after] = both.map((terms) => (terms?.length ? figure(terms) : null));
    return { before, after };
  };
  const logLikelihood = await change("likelihood", (terms) => -sumOf(terms));
  const size = MOTIONS[stated.motion.type].dimension ?? 3;
  const rmse = stated.truth && (await change("truth", (terms) => Math.sqrt((size * dot(terms, terms)) / terms.length)));
  const noise = likeliest.estimates.map((each, i) => ({
    ...each,
    before: rough.estimates[i].before,
    after: last.estimates[i].after,
  }));
  const { epoch, time } = excerpt.motion.log;
  const [start, end] = [epoch + time[0], epoch + time[time.length - 1]];
  return {
    config: withValues(configuration, values),
    tuning: { by, start, end, noise, logLikelihood, ...(rmse && { rmse }), runs },
    findings: undetermined(noise),
  };
}
