import type { Command } from "commander";
import { describeLogs } from "../describe-logs.js";
import { type JsonFlag, LOGS_HELP, addCommand, jsonFlag } from "../flags.js";
import { print } from "../output.js";

async function execute(files: string[], flags: JsonFlag): Promise<void> {
  const { inspectFiles } = await import("../../node/commands/log-files.js");
  const summary = await inspectFiles(files);
  print(flags, summary, describeLogs(summary));
}

export function addInspectCommand(program: Command): void {
  addCommand(program, "inspect", "say what is in logs, and what is wrong with them", ["imu.csv rover.pos"])
    .argument("<files...>", LOGS_HELP)
    .addOption(jsonFlag())
    .action(execute);
}
