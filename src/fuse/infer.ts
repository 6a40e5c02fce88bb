import { checkChoice } from "../core/checks.js";
import type { Finding } from "../core/findings.js";
import type { RunConfig } from "../config/types.js";
import { openingOnce } from "../io/logs/scan-cache.js";
import type { RunOptions } from "../run/run.js";
import { align } from "./alignment.js";
import { type Decision, findingsOf } from "./draft.js";
import { STEPS, beginInquiry } from "./steps.js";
import { openStreams } from "./streams.js";

const PLATFORMS = ["any", "car"] as const;

export interface InferOptions extends Pick<RunOptions, "open" | "onProgress"> {
  /** What carries the sensors. A `car` neither slips sideways nor leaves the ground. Default: "any". */
  platform?: "any" | "car";
  /** Keys of the configuration, each as `a.b=value`. What is set here is not worked out. */
  set?: readonly string[];
}

export interface Inference {
  /** Ready for `run`, with the smoother unless `set` names another estimator. Its paths are those that were given. */
  config: RunConfig;
  decisions: Decision[];
  /** About what was corrected, assumed or left unused. Running the configuration adds its own. */
  findings: Finding[];
  /** What speaks against the logs, for the verdict. */
  doubts: string[];
}

/** The first half of `fuse`. */
export async function inferConfig(files: readonly string[], options: InferOptions): Promise<Inference> {
  const { platform = "any", set = [], onProgress = () => {} } = options;
  const open = openingOnce(options.open);
  checkChoice(platform, PLATFORMS, "platform");
  const steps = STEPS.filter((step) => !step.platform || step.platform === platform);
  const names = ["reading", "comparing the logs", "checking the IMU", ...steps.map(({ name }) => name)];
  const progressOf = (name: string) => (fraction: number) =>
    onProgress(`step ${names.indexOf(name) + 1} of ${names.length}: ${name}`, fraction);

  progressOf(names[0])(0);
  const streams = await openStreams(files, ["estimator.type=smoother", ...set], open);
  progressOf(names[1])(0);
  const alignment = await align(streams);
  progressOf(names[2])(0);
  const inquiry = await beginInquiry(streams, alignment, open);
  for (const step of steps) {
    progressOf(step.name)(0);
    await step.run(inquiry, progressOf(step.name));
  }
  const { config, decisions } = streams.draft;
  return { config, decisions, findings: [...streams.findings, ...findingsOf(decisions)], doubts: inquiry.doubts };
}
