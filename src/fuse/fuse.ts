import { type KeySet, onlyKeys } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { RunConfig } from "../config/types.js";
import { RUN_KEYS, type RunOptions, type RunResult, checkRunOptions, run } from "../run/run.js";
import type { RunSummary } from "../run/summary.js";
import type { Decision } from "./draft.js";
import { type InferOptions, inferConfig } from "./infer.js";

/** What `fuse` may take for granted, besides the options of a run. */
export interface FuseOptions extends InferOptions, RunOptions {}

const FUSE_KEYS: KeySet<FuseOptions> = { ...RUN_KEYS, platform: true, set: true };

/** The summary.json of `lienav fuse`. */
export interface FuseSummary extends RunSummary {
  /** What was worked out from the logs, in order. */
  decisions: Decision[];
  /** How long each phase took. */
  seconds: RunSummary["seconds"] & { infer: number };
}

/** A run, and the configuration that was worked out for it. */
export interface FuseResult extends RunResult {
  /** The content of summary.json. */
  summary: FuseSummary;
  /** As in run.json, but with the paths as they were given. */
  config: RunConfig;
}

/** `fuse`, with the caller's way of running the configuration. */
export async function fuseWith(
  files: readonly string[],
  options: InferOptions,
  runConfig: (config: RunConfig) => Promise<RunResult>,
): Promise<FuseResult> {
  const began = performance.now();
  const { config, decisions, findings, doubts } = await inferConfig(files, options);
  const infer = (performance.now() - began) / 1000;
  const result = await runConfig(config);
  const { level, reasons } = result.summary.verdict;
  const summary: FuseSummary = {
    ...result.summary,
    verdict: { level: doubts.length && level === "sound" ? "doubtful" : level, reasons: [...doubts, ...reasons] },
    findings: [...findings, ...result.summary.findings],
    seconds: { infer, ...result.summary.seconds },
    decisions,
  };
  return { ...result, summary, config };
}

/**
 * Works out a configuration for an IMU and a GNSS receiver from their logs alone, and runs it, as `lienav fuse` does,
 * but writes nothing. It finds units, signs, the offset between the clocks, the lever arm and the noise values. What
 * the logs cannot decide is refused with an `InputError` that names the setting for it.
 *
 * @param files Paths for `open`, in any order and any supported format.
 */
export async function fuse(files: readonly string[], options: FuseOptions): Promise<FuseResult> {
  checkRunOptions(options, FUSE_KEYS, "fuse");
  if (typeof files === "string") throw new InputError("invalid-argument", "fuse takes a list of paths, even for one.");
  return fuseWith(files, options, (config) => run(config, onlyKeys(options, RUN_KEYS)));
}
