import type { RunConfig } from "../config/schema.js";
import { type RunOptions, type RunResult, run } from "../run.js";
import type { RunSummary } from "../summary.js";
import type { Decision } from "./draft.js";
import { type InferOptions, inferConfig } from "./infer.js";

/** The content of summary.json after `lienav fuse`. */
export interface FuseSummary extends RunSummary {
  decisions: Decision[];
  seconds: RunSummary["seconds"] & { infer: number };
}

export interface FuseResult extends RunResult {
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
  const { config, decisions, findings } = await inferConfig(files, options);
  const infer = (performance.now() - began) / 1000;
  const result = await runConfig(config);
  const summary = {
    ...result.summary,
    findings: [...findings, ...result.summary.findings],
    seconds: { infer, ...result.summary.seconds },
    decisions,
  };
  return { ...result, summary, config };
}

/** Works out a configuration from the logs and runs it, as `lienav fuse` does, but writes nothing. */
export function fuse(files: readonly string[], options: InferOptions & RunOptions): Promise<FuseResult> {
  return fuseWith(files, options, (config) => run(config, options));
}
