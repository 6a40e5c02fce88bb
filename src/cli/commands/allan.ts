import type { Command } from "commander";
import type { AllanFileOptions } from "../../node/commands/evaluation-files.js";
import { type JsonFlag, addCommand, columnsFlag, finiteNumber, jsonFlag, outFlag, unitsFlag } from "../flags.js";
import { findingLines, print, resultsLine, tableLines } from "../output.js";

async function execute(file: string, flags: AllanFileOptions & JsonFlag): Promise<void> {
  const { allanFile } = await import("../../node/commands/evaluation-files.js");
  const { noiseTable } = await import("../../report/pages/allan.js");
  const summary = await allanFile(file, flags);
  const { head, rows } = noiseTable(summary);
  print(flags, summary, [
    ...tableLines([head, ...rows]),
    ...findingLines(summary.findings),
    `${resultsLine(flags.out)}; imu.yaml has the values for Kalibr.`,
  ]);
}

export function addAllanCommand(program: Command): void {
  addCommand(program, "allan", "find an IMU's noise values from a log at rest, by the Allan deviation", [
    "overnight.bag --from 600",
  ])
    .argument("<imu>", "an IMU log in any supported format")
    .addOption(outFlag("allan"))
    .option("--from <seconds>", "where the still part begins, from the start of the log", finiteNumber)
    .option("--to <seconds>", "where it ends", finiteNumber)
    .option("--topic <name>", "the stream to take where there are several")
    .option("--gyro-unit <unit>", "such as deg/s, where the file does not say")
    .option("--accel-unit <unit>", "such as g, where the file does not say")
    .addOption(columnsFlag())
    .addOption(unitsFlag())
    .addOption(jsonFlag())
    .action(execute);
}
