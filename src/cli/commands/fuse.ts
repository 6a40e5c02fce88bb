import path from "node:path";
import type { Command } from "commander";
import { ESTIMATOR_TITLES } from "../../config/choices.js";
import { rounded } from "../../core/findings.js";
import type { FuseFilesOptions } from "../../node/commands/fuse-files.js";
import type { FuseSummary } from "../../fuse/fuse.js";
import { describeRun, verdictLines } from "../describe-run.js";
import { type JsonFlag, LOGS_HELP, addCommand, choiceFlag, jsonFlag, outFlag, setFlag } from "../flags.js";
import { print } from "../output.js";
import { withProgress } from "../progress.js";

interface Flags extends FuseFilesOptions, JsonFlag {
  estimator?: string;
}

function describeFuse(summary: FuseSummary, out: string): string[] {
  const { decisions, findings, seconds } = summary;
  const isOwn = (message: string): boolean => !decisions.some(({ choice }) => message.startsWith(choice));
  return [
    ...verdictLines(summary),
    `Worked out from the logs, in ${rounded(seconds.infer, 2)} s:`,
    ...decisions.flatMap(({ code, choice, evidence }) => [`- ${code ? `[${code}] ` : ""}${choice}`, `    ${evidence}`]),
    "",
    ...describeRun({ ...summary, findings: findings.filter(({ message }) => isOwn(message)) }, out),
    `To change a decision, edit ${path.join(out, "run.json")} and give it to lienav run.`,
  ];
}

async function execute(files: string[], flags: Flags): Promise<void> {
  const { fuseFiles } = await import("../../node/commands/fuse-files.js");
  const { out, platform, estimator } = flags;
  const set = [...(estimator ? [`estimator.type=${estimator}`] : []), ...(flags.set ?? [])];
  const { summary } = await withProgress((onProgress) =>
    fuseFiles(files, { out, platform, set, onProgress, discardRows: true }),
  );
  print(flags, summary, describeFuse(summary, out));
}

export function addFuseCommand(program: Command): void {
  addCommand(program, "fuse", "estimate a trajectory from IMU and GNSS logs alone, with no configuration", [
    "imu.csv gnss.pos --platform car",
    "ride.zip --set sensors.0.delay=0",
  ])
    .argument("<files...>", LOGS_HELP)
    .addOption(outFlag("fuse"))
    .addOption(choiceFlag("--platform <type>", "what carries the sensors; by default any", ["any", "car"]))
    .addOption(
      choiceFlag("--estimator <type>", "what combines them; by default smoother", Object.keys(ESTIMATOR_TITLES)),
    )
    .addOption(setFlag("give a key instead of having it worked out"))
    .addOption(jsonFlag())
    .action(execute);
}
