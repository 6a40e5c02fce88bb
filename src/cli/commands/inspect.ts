import type { Command } from "commander";
import { describeLogs } from "../describe-logs.js";

async function execute(files: string[], { json }: { json?: boolean }): Promise<void> {
  const { inspectFiles } = await import("../../node/log-files.js");
  const summary = await inspectFiles(files);
  console.log(json ? JSON.stringify(summary, null, 2) : describeLogs(summary));
}

export function addInspectCommand(program: Command): void {
  program
    .command("inspect")
    .description("say what is in logs, and what is wrong with them")
    .argument("<file...>", "logs in any supported format; folders and zip archives too")
    .option("--json", "print the same as JSON")
    .addHelpText("after", "\nExample:\n  lienav inspect imu.csv rover.pos")
    .action(execute);
}
