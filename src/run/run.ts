import type { OwnModels } from "../catalog/descriptor.js";
import { checkConfig } from "../config/parse.js";
import type { CheckedConfig } from "../config/schema.js";
import type { RunConfig } from "../config/types.js";
import { type KeySet, checkOptions } from "../core/checks.js";
import { EstimationError, InputError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import { spanText } from "../core/series.js";
import type { Track, TrackWriter } from "../io/export/tracks.js";
import type { InputSource } from "../io/file.js";
import { Pipeline } from "../navigation/pipeline.js";
import type { RunHistory } from "./history.js";
import { LogSource } from "./log-source.js";
import { RunOutput } from "./output.js";
import type { RunSummary } from "./summary.js";
import { TrajectoryCollector } from "./trajectory.js";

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
  /** Models of your own, by the names that the configuration's entries of type "custom" give. */
  models?: OwnModels;
}

export const RUN_KEYS: KeySet<RunOptions> = {
  open: true,
  onCovariance: true,
  onProgress: true,
  history: true,
  models: true,
};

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
  /** The content of summary.json. */
  summary: RunSummary;
  /** If it was asked for. */
  history?: RunHistory;
}

/** Where a run's rows go as they come. */
export interface RowSinks {
  writers?: readonly TrackWriter[];
  /** The result's trajectory is then left empty, and a causal run's memory does not grow with the log. */
  discardRows?: boolean;
}

export async function runChecked(config: CheckedConfig, options: RunOptions & RowSinks): Promise<RunResult> {
  const { open, models, writers = [], discardRows, onProgress = () => {} } = options;
  const seconds = { read: 0, initialize: 0, estimate: 0, write: 0 };
  let since = performance.now();
  const lap = (phase: keyof typeof seconds): void => {
    const now = performance.now();
    seconds[phase] += (now - since) / 1000;
    since = now;
  };

  onProgress("reading", 0);
  const source = await LogSource.open(config, open, models);
  const collector = new TrajectoryCollector();
  const sinks = { ...options, onProgress, writers: discardRows ? writers : [...writers, collector] };
  let output: RunOutput | undefined;
  const pipeline = new Pipeline(source.streams, (recording, start) => {
    output ??= new RunOutput(source, recording, recording.motion.log.time[start.row], sinks);
    return output.follow(recording, start);
  });
  const advance = (settled: number): void => {
    lap("read");
    pipeline.initialize(settled);
    lap("initialize");
    pipeline.track?.catchUp();
    pipeline.dropRows();
    lap("estimate");
  };
  onProgress("finding the start", 0);
  const failures: { error: EstimationError; span: string }[] = [];
  do {
    try {
      while (source.next()) advance(source.streams.now);
      advance(Infinity);
    } catch (error) {
      // A stretch between pauses that is too short to start from is left out.
      if (!(error instanceof EstimationError && error.code === "initialization")) throw error;
      while (source.next());
      failures.push({ error, span: spanText(source.streams.motion) });
    }
    output?.endTrack();
    pipeline.restart();
  } while (source.resume());
  if (!output) throw failures[0].error;

  const skipped = failures.map(({ span }): Finding => ({
    code: "gap",
    message: `No start was found ${span}, so there are no rows then.`,
  }));
  const { summary, history } = output.finish(skipped);
  lap("estimate");
  [seconds.estimate, seconds.write] = [seconds.estimate - output.writeSeconds, output.writeSeconds];
  return { trajectory: collector.trajectory, summary: { ...summary, seconds }, ...(history && { history }) };
}

/** Does what a configuration says, as `lienav run` does, but writes nothing. */
export async function run(config: RunConfig, options: RunOptions): Promise<RunResult> {
  checkRunOptions(options, RUN_KEYS, "run");
  return runChecked(await checkConfig(config), options);
}
