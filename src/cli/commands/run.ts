import path from "node:path";
import type { Command } from "commander";
import { describeRun } from "../describe-run.js";
import { startProgress } from "../progress.js";

interface Flags {
  out: string;
  set?: string[];
  json?: boolean;
}

async function execute(config: string, { out, set, json }: Flags): Promise<void> {
  const { runFile } = await import("../../node/run-file.js");
  const progress = await startProgress();
  const { summary } = await runFile(config, { out, set, onProgress: progress.report }).finally(progress.stop);
  console.log(json ? JSON.stringify(summary, null, 2) : describeRun(summary, out));
}

export function addRunCommand(program: Command): void {
  program
    .command("run")
    .description("estimate a trajectory as a configuration file says")
    .argument("<config>", "a JSON or YAML configuration")
    .option("--out <dir>", "the folder for the results", path.join("out", "run"))
    .option("--set <key=value>", "change a key of the configuration; may be repeated", (value, all: string[] = []) => [
      ...all,
      value,
    ])
    .option("--json", "print summary.json instead of the short summary")
    .addHelpText("after", "\nExample:\n  lienav run run.json --set estimator.type=smoother --set sensors.0.sigma=0.5")
    .action(execute);
}
