import path from "node:path";
import { type Command, Option } from "commander";
import type { CompareFilesOptions } from "../../node/evaluation-files.js";
import { finiteNumber } from "../flags.js";
import { textTable } from "../table.js";

async function execute(
  estimate: string,
  reference: string,
  flags: CompareFilesOptions & { json?: boolean },
): Promise<void> {
  const { compareFiles } = await import("../../node/evaluation-files.js");
  const { comparisonSetting, comparisonTable } = await import("../../report/pages/compare.js");
  const summary = await compareFiles(estimate, reference, flags);
  const { title, head, rows } = comparisonTable(summary);
  const lines = [
    comparisonSetting(summary),
    `${title}:`,
    textTable([head, ...rows]),
    ...summary.findings.map(({ code, message }) => `[${code}] ${message}`),
    `Results are in ${path.join(flags.out, path.sep)}`,
  ];
  console.log(flags.json ? JSON.stringify(summary, null, 2) : lines.join("\n"));
}

export function addCompareCommand(program: Command): void {
  program
    .command("compare")
    .description("measure a trajectory's absolute and relative error against a reference")
    .argument("<estimate>", "poses or fixes in any supported format")
    .argument("<reference>", "the same; it is interpolated at the estimate's stamps")
    .option("--out <dir>", "the folder for the results", path.join("out", "compare"))
    .addOption(
      new Option("--align <type>", "fit the estimate onto the reference first").choices(["rigid", "scale", "yaw"]),
    )
    .option("--offset <seconds>", "add this to the estimate's stamps", finiteNumber)
    .option("--delta <size>", "how far apart the poses of a relative error are (default: 1)", finiteNumber)
    .addOption(new Option("--delta-unit <unit>", "by default poses").choices(["poses", "seconds", "metres"]))
    .option("--max-gap <seconds>", "the longest gap in the reference to interpolate across", finiteNumber)
    .option("--estimate-topic <name>", "the stream to take where the estimate has several")
    .option("--reference-topic <name>", "the stream to take where the reference has several")
    .option("--json", "print summary.json instead of the table")
    .addHelpText(
      "after",
      "\nExample:\n  lienav compare slam.txt truth.txt --align rigid --delta 1 --delta-unit seconds",
    )
    .action(execute);
}
