import type { Command } from "commander";
import type { CompareFilesOptions } from "../../node/commands/evaluation-files.js";
import {
  type JsonFlag,
  addCommand,
  columnsFlag,
  choiceFlag,
  finiteNumber,
  jsonFlag,
  outFlag,
  positiveNumber,
  unitsFlag,
} from "../flags.js";
import { findingLines, print, resultsLine, tableLines } from "../output.js";

async function execute(estimate: string, reference: string, flags: CompareFilesOptions & JsonFlag): Promise<void> {
  const { compareFiles } = await import("../../node/commands/evaluation-files.js");
  const { comparisonSetting, comparisonTable } = await import("../../report/pages/compare.js");
  const summary = await compareFiles(estimate, reference, flags);
  const { title, head, rows } = comparisonTable(summary);
  print(flags, summary, [
    comparisonSetting(summary),
    `${title}:`,
    ...tableLines([head, ...rows]),
    ...findingLines(summary.findings),
    resultsLine(flags.out),
  ]);
}

export function addCompareCommand(program: Command): void {
  addCommand(program, "compare", "measure a trajectory's absolute and relative error against a reference", [
    "slam.txt truth.txt --align rigid --delta 1 --delta-unit seconds",
  ])
    .argument("<estimate>", "poses or fixes in any supported format")
    .argument("<reference>", "the same; it is interpolated at the estimate's stamps")
    .addOption(outFlag("compare"))
    .addOption(choiceFlag("--align <type>", "fit the estimate onto the reference first", ["rigid", "scale", "yaw"]))
    .option("--offset <seconds>", "add this to the estimate's stamps", finiteNumber)
    .option("--delta <size>", "how far apart the poses of a relative error are (default: 1)", positiveNumber)
    .addOption(
      choiceFlag("--delta-unit <unit>", "what --delta counts; by default poses", ["poses", "seconds", "metres"]),
    )
    .option("--max-gap <seconds>", "the longest gap in the reference to interpolate across", finiteNumber)
    .option("--estimate-topic <name>", "the stream to take where the estimate has several")
    .option("--reference-topic <name>", "the stream to take where the reference has several")
    .addOption(columnsFlag())
    .addOption(unitsFlag())
    .addOption(jsonFlag())
    .action(execute);
}
