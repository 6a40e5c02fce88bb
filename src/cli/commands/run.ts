import type { Command } from "commander";
import type { CommandOptions } from "../../node/commands/options.js";
import { describeRun, verdictLines } from "../describe-run.js";
import { CONFIG_HELP, type JsonFlag, addCommand, jsonFlag, outFlag, setFlag } from "../flags.js";
import { print } from "../output.js";
import { withProgress } from "../progress.js";

async function execute(config: string, { json, ...flags }: CommandOptions & JsonFlag): Promise<void> {
  const { runFile } = await import("../../node/commands/run-file.js");
  const { summary } = await withProgress((onProgress) => runFile(config, { ...flags, onProgress, discardRows: true }));
  print({ json }, summary, [...verdictLines(summary), ...describeRun(summary, flags.out)]);
}

export function addRunCommand(program: Command): void {
  addCommand(program, "run", "estimate a trajectory as a configuration file says", [
    "run.json --set estimator.type=smoother --set sensors.0.sigma=0.5",
  ])
    .argument("<config>", CONFIG_HELP)
    .addOption(outFlag("run"))
    .addOption(setFlag("change a key of the configuration"))
    .addOption(jsonFlag())
    .action(execute);
}
