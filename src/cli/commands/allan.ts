import path from "node:path";
import type { Command } from "commander";
import type { AllanFileOptions } from "../../node/evaluation-files.js";
import { finiteNumber } from "../flags.js";
import { textTable } from "../table.js";

async function execute(file: string, flags: AllanFileOptions & { json?: boolean }): Promise<void> {
  const { allanFile } = await import("../../node/evaluation-files.js");
  const { noiseTable } = await import("../../report/pages/allan.js");
  const summary = await allanFile(file, flags);
  const { head, rows } = noiseTable(summary);
  const lines = [
    textTable([head, ...rows]),
    ...summary.findings.map(({ code, message }) => `[${code}] ${message}`),
    `Results are in ${path.join(flags.out, path.sep)}; imu.yaml has the values for Kalibr.`,
  ];
  console.log(flags.json ? JSON.stringify(summary, null, 2) : lines.join("\n"));
}

export function addAllanCommand(program: Command): void {
  program
    .command("allan")
    .description("find an IMU's noise values from a log at rest, by the Allan deviation")
    .argument("<imu>", "an IMU log in any supported format")
    .option("--out <dir>", "the folder for the results", path.join("out", "allan"))
    .option("--from <seconds>", "where the still part begins, from the start of the log", finiteNumber)
    .option("--to <seconds>", "where it ends", finiteNumber)
    .option("--topic <name>", "the stream to take where there are several")
    .option("--gyro-unit <unit>", "such as deg/s, where the file does not say")
    .option("--accel-unit <unit>", "such as g, where the file does not say")
    .option("--json", "print summary.json instead of the table")
    .addHelpText("after", "\nExample:\n  lienav allan overnight.bag --from 600")
    .action(execute);
}
