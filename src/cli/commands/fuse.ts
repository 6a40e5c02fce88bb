import path from "node:path";
import { type Command, Option } from "commander";
import { rounded } from "../../core/findings.js";
import type { FuseOptions } from "../../node/fuse-files.js";
import type { FuseSummary } from "../../run/infer/fuse.js";
import { describeRun } from "../describe-run.js";
import { startProgress } from "../progress.js";

interface Flags extends Pick<FuseOptions, "out" | "set" | "platform"> {
  estimator?: string;
  json?: boolean;
}

function describeFuse(summary: FuseSummary, out: string): string {
  const { decisions, findings, seconds } = summary;
  const isOwn = (message: string): boolean => !decisions.some(({ choice }) => message.startsWith(choice));
  return [
    `Worked out from the logs, in ${rounded(seconds.infer, 2)} s:`,
    ...decisions.map(({ code, choice, evidence }) => `- ${code ? `[${code}] ` : ""}${choice}\n    ${evidence}`),
    "",
    describeRun({ ...summary, findings: findings.filter(({ message }) => isOwn(message)) }, out),
    `To change a decision, edit ${path.join(out, "run.json")} and give it to lienav run.`,
  ].join("\n");
}

async function execute(files: string[], { out, platform, estimator, set = [], json }: Flags): Promise<void> {
  const { fuseFiles } = await import("../../node/fuse-files.js");
  const progress = await startProgress();
  const settings = estimator === undefined ? set : [`estimator.type=${estimator}`, ...set];
  const options = { out, platform, set: settings, onProgress: progress.report };
  const { summary } = await fuseFiles(files, options).finally(progress.stop);
  console.log(json ? JSON.stringify(summary, null, 2) : describeFuse(summary, out));
}

export function addFuseCommand(program: Command): void {
  program
    .command("fuse")
    .description("estimate a trajectory from IMU and GNSS logs alone, with no configuration")
    .argument("<files...>", "logs in any supported format and any order; folders and zip archives too")
    .option("--out <dir>", "the folder for the results", path.join("out", "fuse"))
    .addOption(new Option("--platform <kind>", "what carries the sensors").choices(["any", "car"]).default("any"))
    .option("--estimator <type>", "inekf, smoother, window or batch (default: smoother)")
    .option(
      "--set <key=value>",
      "give a key instead of having it worked out; may be repeated",
      (value, all: string[] = []) => [...all, value],
    )
    .option("--json", "print summary.json instead of the short summary")
    .addHelpText(
      "after",
      "\nExamples:\n  lienav fuse imu.csv gnss.pos --platform car\n  lienav fuse ride.zip --set sensors.0.delay=0",
    )
    .action(execute);
}
