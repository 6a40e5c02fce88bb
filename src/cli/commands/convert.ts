import path from "node:path";
import type { Command } from "commander";
import { describeLogs } from "../describe-logs.js";

interface Flags {
  out: string;
  topic?: string[];
  json?: boolean;
}

async function execute(files: string[], { out, topic, json }: Flags): Promise<void> {
  const { convertFiles } = await import("../../node/log-files.js");
  const summary = await convertFiles(files, out, topic);
  console.log(
    json ? JSON.stringify(summary, null, 2) : `${describeLogs(summary)}\nResults are in ${path.join(out, path.sep)}`,
  );
}

export function addConvertCommand(program: Command): void {
  program
    .command("convert")
    .description("write logs as plain tables in SI units")
    .argument("<file...>", "logs in any supported format; folders and zip archives too")
    .option("--out <dir>", "the folder for the tables", path.join("out", "convert"))
    .option(
      "--topic <name>",
      "the stream to take where there are several of a kind; may be repeated",
      (name, all: string[] = []) => all.concat(name),
    )
    .option("--json", "print summary.json instead of the short summary")
    .addHelpText("after", "\nExample:\n  lienav convert drive.bag --topic /imu/data_raw --out tables")
    .action(execute);
}
