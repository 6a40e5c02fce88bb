import path from "node:path";
import { type Command, Option } from "commander";
import { rounded } from "../../core/findings.js";
import type { CommandOptions } from "../../node/commands/options.js";
import type { MonteCarloFilesOptions } from "../../node/commands/simulation-files.js";
import type { MonteCarloSummary } from "../../simulate/monte-carlo.js";
import { type JsonFlag, addCommand, jsonFlag, outFlag, setFlag, threadsFlag } from "../flags.js";
import { findingLines, print, resultsLine, tableLines } from "../output.js";
import { withProgress } from "../progress.js";

interface MonteCarloFlags extends MonteCarloFilesOptions, JsonFlag {
  shard?: string;
  merge?: string[];
}

const SCENARIO_HELP = "a JSON or YAML file, or one of: flight, drive, outage, heading-error, no-gnss";

function describeMonteCarlo({ runs, estimators, findings }: MonteCarloSummary, out: string): string[] {
  const rows = estimators.map(({ label, positionRmse, velocityRmse, attitudeRmse, meanNees, neesBounds }) => [
    label,
    ...[positionRmse, velocityRmse, attitudeRmse && (attitudeRmse * 180) / Math.PI, meanNees].map((value) =>
      value === null ? "-" : `${rounded(value)}`,
    ),
    neesBounds.map((bound) => rounded(bound)).join(" to "),
  ]);
  const head = [`RMSE over ${runs} runs`, "position m", "velocity m/s", "attitude °", "NEES", "95 % bounds"];
  return [...tableLines([head, ...rows]), ...findingLines(findings), resultsLine(out)];
}

async function simulate(scenario: string, flags: CommandOptions): Promise<void> {
  const { simulateFiles } = await import("../../node/commands/simulation-files.js");
  const files = await simulateFiles(scenario, flags);
  console.log(`Wrote ${files.join(", ")}. To fuse them:\n  lienav run ${path.join(flags.out, "run.json")}`);
}

async function monteCarlo(scenario: string, { shard, merge, json, ...flags }: MonteCarloFlags): Promise<void> {
  const { monteCarloFiles, monteCarloMerge, monteCarloShard } = await import("../../node/commands/simulation-files.js");
  if (shard !== undefined) {
    const file = await withProgress((onProgress) => monteCarloShard(scenario, shard, { ...flags, onProgress }));
    return console.log(`Wrote ${file}`);
  }
  const summary = merge
    ? await monteCarloMerge(scenario, merge, flags)
    : await withProgress((onProgress) => monteCarloFiles(scenario, { ...flags, onProgress }));
  print({ json }, summary, describeMonteCarlo(summary, flags.out));
}

export function addSimulationCommands(program: Command): void {
  addCommand(program, "simulate", "make logs with their truth, and a configuration that runs them", [
    "outage --set seed=7 --set gnss.sigma=2",
  ])
    .argument("<scenario>", SCENARIO_HELP)
    .addOption(outFlag("simulate"))
    .addOption(setFlag("change a key of the scenario"))
    .action(simulate);

  const shard = new Option("--shard <i/n>", "do only the ith of n shares of the runs, counted from 1");
  addCommand(program, "montecarlo", "run estimators on many simulated logs, and test their accuracy and consistency", [
    "flight --set runs=200",
  ])
    .argument("<scenario>", SCENARIO_HELP)
    .addOption(outFlag("montecarlo"))
    .addOption(setFlag("change a key of the scenario"))
    .addOption(threadsFlag())
    .addOption(shard.conflicts(["merge", "json"]))
    .option("--merge <paths...>", "put together the shards in these files or folders")
    .addOption(jsonFlag())
    .action(monteCarlo);
}
