import path from "node:path";
import { onlyKeys } from "../../core/checks.js";
import { EstimationError } from "../../core/errors.js";
import { tuneReport } from "../../report/pages/tune.js";
import { checkConfig } from "../../config/parse.js";
import type { RunConfig } from "../../config/types.js";
import { type RunOptions, type RunResult, run } from "../../run/run.js";
import type { RunSummary } from "../../run/summary.js";
import { FilterEvaluator } from "../../tune/filter-evaluator.js";
import { TUNE_KEYS, type TuneOptions, type TuneResult, type Tuning, tune } from "../../tune/tune.js";
import { readConfigFile, writeConfig } from "../config-file.js";
import { type CommandOptions, checkCommandOptions } from "./options.js";
import { threadCount, withPool } from "../pool.js";
import { writeSummary } from "../report-file.js";
import { writeResults } from "../result-folder.js";
import { diskOpener, runInto, runResultNames } from "./run-file.js";
import type { Outcome, Task } from "../tune-worker.js";

/** A batch has a trial for each noise value, so more threads would idle. */
const MOST_THREADS = 8;

/** The flags of `lienav tune`. */
export interface TuneFileOptions extends CommandOptions, Pick<TuneOptions, "by" | "duration" | "keep"> {
  /** How many trials run at once; at most 8 do. The result does not depend on it. Default: one for each core. */
  threads?: number;
}

/** The content of summary.json after `lienav tune`: that of a run with the values that were found, and how they were. */
export interface TuneSummary extends RunSummary {
  /** What the search found. */
  tuning: Tuning;
  /** Where the time went. `tune` is the search; the rest is the last run. */
  seconds: RunSummary["seconds"] & { tune: number };
}

/** The run with the values that `tuneFile` found. */
export interface TuneFileResult extends RunResult {
  /** As in summary.json. */
  summary: TuneSummary;
  /** As in run.json, but with the paths as they were given. */
  config: RunConfig;
}

/** The run with the stated values, for the report; undefined if they are so far off that it fails. */
async function runAsStated(config: RunConfig, options: RunOptions): Promise<RunResult | undefined> {
  try {
    return await run(config, { ...options, history: true });
  } catch (error) {
    if (error instanceof EstimationError) return undefined;
    throw error;
  }
}

function tuneOnThreads(config: RunConfig, options: TuneOptions, threads: number): Promise<TuneResult> {
  if (threads === 1) return tune(config, options);
  return withPool("tune-worker", Math.min(threads, MOST_THREADS), (run: (task: Task) => Promise<Outcome>) => {
    const runnerFor: TuneOptions["runnerFor"] = (excerpt) => async (trials) => {
      const outcomes = await Promise.all(trials.map((trial) => run({ trial, excerpt })));
      return outcomes.map((outcome, i) =>
        outcome === "failed" ? new FilterEvaluator(excerpt).run(trials[i]) : outcome.terms,
      );
    };
    return tune(config, { ...options, runnerFor });
  });
}

/** `lienav tune`: finds a configuration's noise values, runs it with them, and writes it beside the results. */
export async function tuneFile(file: string, options: TuneFileOptions): Promise<TuneFileResult> {
  checkCommandOptions(options, "tuneFile", ["by", "duration", "keep", "threads"]);
  const { out, set, onProgress } = options;
  const threads = threadCount(options.threads);
  const written = await readConfigFile(file, set);
  const { output } = await checkConfig(written, file);
  const inputs = [file];
  const open = diskOpener(path.dirname(file), inputs);

  return writeResults(out, inputs, async (results) => {
    const began = performance.now();
    results.reserve("run.json", ...runResultNames(output));
    const configSink = results.open("run.json");
    const { config, tuning, findings } = await tuneOnThreads(
      written as RunConfig,
      onlyKeys({ ...options, open }, TUNE_KEYS),
      threads,
    );
    const seconds = (performance.now() - began) / 1000;

    const result = await runInto(results, await checkConfig(config), { open, onProgress });
    const summary = {
      ...result.summary,
      findings: [...findings, ...result.summary.findings],
      seconds: { tune: seconds, ...result.summary.seconds },
      tuning,
    };
    writeConfig(configSink, config, path.dirname(file), out);
    const before = result.history && (await runAsStated(written as RunConfig, { open, onProgress }));
    writeSummary(results, summary, result.history && tuneReport(tuning, { ...result, summary }, before));
    return { ...result, summary, config };
  });
}
