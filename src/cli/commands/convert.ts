import type { Command } from "commander";
import type { TableFlags } from "../../io/logs/stated.js";
import { describeLogs } from "../describe-logs.js";
import {
  type JsonFlag,
  LOGS_HELP,
  addCommand,
  columnsFlag,
  jsonFlag,
  outFlag,
  repeatedFlag,
  unitsFlag,
} from "../flags.js";
import { print, resultsLine } from "../output.js";

interface Flags extends JsonFlag, TableFlags {
  out: string;
  topic?: string[];
}

async function execute(files: string[], flags: Flags): Promise<void> {
  const { convertFiles } = await import("../../node/commands/log-files.js");
  const summary = await convertFiles(files, flags);
  print(flags, summary, [...describeLogs(summary), resultsLine(flags.out)]);
}

export function addConvertCommand(program: Command): void {
  addCommand(program, "convert", "write logs as plain tables in SI units", [
    "drive.bag --topic /imu/data_raw --out tables",
  ])
    .argument("<files...>", LOGS_HELP)
    .addOption(outFlag("convert"))
    .addOption(repeatedFlag("--topic <name>", "the stream to take where there are several of a kind"))
    .addOption(columnsFlag())
    .addOption(unitsFlag())
    .addOption(jsonFlag())
    .action(execute);
}
