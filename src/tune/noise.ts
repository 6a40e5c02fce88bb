// The search for noise values that `fuse` and `tune` share.
import { rounded } from "../core/findings.js";
import { valueAt, withValues } from "../config/paths.js";
import type { CheckedConfig } from "../config/schema.js";
import type { NoiseParameter } from "../catalog/descriptor.js";
import { type NoiseValue, shownValue, valuesAt } from "./noise-parameters.js";
import { type SearchResult, search } from "./search.js";
import type { Criterion, Terms, FilterEvaluator, Trial } from "./filter-evaluator.js";

/** A value whose logarithm has a larger sigma is not determined. */
const DETERMINED = 0.5;
const DIGITS = 3;

/** Runs trials, on this thread or on others. */
export type TrialRunner = (trials: Trial[]) => Promise<Terms[]>;

export function runHere(evaluator: FilterEvaluator): TrialRunner {
  return (trials) => Promise.resolve(trials.map((trial) => evaluator.run(trial)));
}

/** What the search found for one noise value. */
export interface NoiseEstimate {
  /** As `--set` takes it. */
  key: string;
  /** Set where the components of a receiver's value were searched apart. */
  part?: "horizontal" | "vertical";
  /** Where the search began, in SI units. */
  before: number | number[];
  /** What it found. */
  after: number | number[];
  /** One standard deviation, as a factor: 1.1 is 10 %. */
  uncertainty: number;
  /** False if the log says little of it. It has then been changed only as far as the log demands. */
  determined: boolean;
}

export interface NoiseSearch {
  config: CheckedConfig;
  startConfig: CheckedConfig;
  parameters: NoiseParameter[];
  run: TrialRunner;
  criterion?: Criterion;
  /** The prior: its centre, by default the configuration's values, and the sigma of a value's logarithm. */
  centre?: CheckedConfig;
  priorSigma: number;
  /** Whether the values may be orders of magnitude off. */
  isFar?: boolean;
  iterations: number;
  onProgress?: (fraction: number) => void;
}

export interface FoundNoise extends Pick<SearchResult, "terms" | "startTerms"> {
  /** By key. */
  values: Record<string, NoiseValue>;
  estimates: NoiseEstimate[];
}

/** All values together, which sets the level; then each sensor's, and the motion's, which sets their balance. */
function scansOf(parameters: NoiseParameter[]): number[][] {
  const ownerOf = ({ key }: NoiseParameter): string => /^(sensors\.\d+|motion)/.exec(key)?.[0] ?? key;
  const groups = [...new Set(parameters.map(ownerOf))]
    .reverse()
    .map((owner) => parameters.flatMap((parameter, j) => (ownerOf(parameter) === owner ? j : [])));
  return groups.length > 1 ? [parameters.map((_, j) => j), ...groups] : groups;
}

export async function findNoise(options: NoiseSearch): Promise<FoundNoise> {
  const { config, startConfig, parameters, run, criterion = "likelihood", centre, priorSigma, isFar } = options;
  const first = (parameter: NoiseParameter, value: unknown): number => {
    const numbers = [value as NoiseValue].flat();
    return Math.max(
      ...(parameter.part === "vertical" ? numbers.slice(-1) : parameter.part ? numbers.slice(0, 1) : numbers),
    );
  };
  const mean = parameters.map((parameter) =>
    Math.log(first(parameter, valueAt(centre, parameter.key) ?? parameter.start) / first(parameter, parameter.start)),
  );
  const trialAt = (point: number[]): Trial => ({
    config: withValues(config, valuesAt(parameters, point)),
    startConfig,
    criterion,
  });
  const { point, sigmas, terms, startTerms } = await search({
    evaluate: (points) => run(points.map(trialAt)),
    criterion,
    start: parameters.map(() => 0),
    prior: { mean, sigma: parameters.map(() => priorSigma) },
    scans: isFar ? scansOf(parameters) : [],
    iterations: options.iterations,
    onProgress: options.onProgress,
  });
  const values = valuesAt(parameters, point, DIGITS);
  const estimates = parameters.map((parameter, j) => ({
    key: parameter.key,
    ...(parameter.part && { part: parameter.part }),
    before: shownValue(parameter, parameter.start),
    after: shownValue(parameter, values[parameter.key]),
    uncertainty: rounded(Math.exp(sigmas[j]), DIGITS),
    determined: sigmas[j] < DETERMINED,
  }));
  return { values, estimates, terms, startTerms };
}
