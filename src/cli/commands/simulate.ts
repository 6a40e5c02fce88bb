import path from "node:path";
import { type Command, Option } from "commander";
import { rounded } from "../../core/findings.js";
import type { MonteCarloSummary } from "../../run/simulation/monte-carlo.js";
import { startProgress } from "../progress.js";

interface Flags {
  out: string;
  set?: string[];
  json?: boolean;
  jobs?: number;
  shard?: string;
  merge?: string[];
}

function describeMonteCarlo({ runs, estimators, findings }: MonteCarloSummary, out: string): string {
  const rows = estimators.map(({ label, positionRmse, velocityRmse, attitudeRmse, meanNees, neesBounds }) => [
    label,
    ...[positionRmse, velocityRmse, attitudeRmse && (attitudeRmse * 180) / Math.PI, meanNees].map((value) =>
      value === null ? "-" : `${rounded(value)}`,
    ),
    neesBounds.map((bound) => rounded(bound)).join(" to "),
  ]);
  const table = [
    [`RMSE over ${runs} runs`, "position m", "velocity m/s", "attitude °", "NEES", "95 % bounds"],
    ...rows,
  ];
  const widths = table[0].map((_, i) => Math.max(...table.map((row) => row[i].length)));
  return [
    ...table.map((row) => row.map((cell, i) => (i ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))).join("  ")),
    ...findings.map(({ code, message }) => `[${code}] ${message}`),
    `Results are in ${path.join(out, path.sep)}`,
  ].join("\n");
}

async function simulate(scenario: string, flags: Flags): Promise<void> {
  const { simulateFiles } = await import("../../node/simulation-files.js");
  const files = await simulateFiles(scenario, flags);
  console.log(`Wrote ${files.join(", ")}. To fuse them:\n  lienav run ${path.join(flags.out, "run.json")}`);
}

async function monteCarlo(scenario: string, flags: Flags): Promise<void> {
  const { monteCarloFiles, monteCarloMerge, monteCarloShard } = await import("../../node/simulation-files.js");
  const { shard, merge, json, out } = flags;
  const progress = await startProgress();
  const options = { ...flags, onProgress: progress.report };
  if (shard !== undefined)
    return console.log(`Wrote ${await monteCarloShard(scenario, shard, options).finally(progress.stop)}`);
  const summary = await (
    merge ? monteCarloMerge(scenario, merge, options) : monteCarloFiles(scenario, options)
  ).finally(progress.stop);
  console.log(json ? JSON.stringify(summary, null, 2) : describeMonteCarlo(summary, out));
}

function scenarioCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .argument("<scenario>", "a JSON file, or one of: flight, drive, outage, heading-error, no-gnss")
    .option("--out <dir>", "the folder for the results", path.join("out", name))
    .option("--set <key=value>", "change a key of the scenario; may be repeated", (value, all: string[] = []) => [
      ...all,
      value,
    ]);
}

export function addSimulationCommands(program: Command): void {
  scenarioCommand(program, "simulate")
    .description("make logs with their truth, and a configuration that runs them")
    .addHelpText("after", "\nExample:\n  lienav simulate outage --set seed=7 --set gnss.sigma=2")
    .action(simulate);
  scenarioCommand(program, "montecarlo")
    .description("run estimators on many simulated logs, and test their accuracy and consistency")
    .option("--jobs <n>", "how many runs go at once (default: one for each core)", Number)
    .addOption(
      new Option("--shard <i/n>", "do only the ith of n shares of the runs, counted from 1").conflicts([
        "merge",
        "json",
      ]),
    )
    .option("--merge <paths...>", "put together the shards in these files or folders")
    .option("--json", "print summary.json instead of the table")
    .addHelpText("after", "\nExample:\n  lienav montecarlo flight --set runs=200")
    .action(monteCarlo);
}
