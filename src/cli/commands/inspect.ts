import type { Command } from "commander";
import type { TableFlags } from "../../io/logs/stated.js";
import { describeLogs } from "../describe-logs.js";
import { type JsonFlag, LOGS_HELP, addCommand, columnsFlag, jsonFlag, unitsFlag } from "../flags.js";
import { print } from "../output.js";

async function execute(files: string[], flags: JsonFlag & TableFlags): Promise<void> {
  const { inspectFiles } = await import("../../node/commands/log-files.js");
  const summary = await inspectFiles(files, flags);
  print(flags, summary, describeLogs(summary));
}

export function addInspectCommand(program: Command): void {
  addCommand(program, "inspect", "say what is in logs, and what is wrong with them", [
    "imu.csv rover.pos",
    "log.csv --columns t=clock --units t=ms",
  ])
    .argument("<files...>", LOGS_HELP)
    .addOption(columnsFlag())
    .addOption(unitsFlag())
    .addOption(jsonFlag())
    .action(execute);
}
