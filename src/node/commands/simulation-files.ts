import fs from "node:fs";
import path from "node:path";
import { writeTable } from "../../io/table/write.js";
import { monteCarloReport } from "../../report/pages/monte-carlo.js";
import { applySetting, readConfig } from "../../config/parse.js";
import { type MonteCarloSummary, summarizeTrials } from "../../simulate/monte-carlo.js";
import { type CheckedScenario, SCENARIO_NAMES, builtInScenario, checkScenario } from "../../simulate/scenario.js";
import { type ShardResult, mergeShards, parseShard, runsOf } from "../../simulate/shards.js";
import { simulateChecked } from "../../simulate/simulate.js";
import { type Trial, runTrial } from "../../simulate/trial.js";
import { writeConfig } from "../config-file.js";
import { diskFile, onDisk } from "../files.js";
import { type CommandOptions, checkCommandOptions } from "./options.js";
import { threadCount, withPool } from "../pool.js";
import { SUMMARY_FILES, writeSummary } from "../report-file.js";
import { reserveResults, writeResults } from "../result-folder.js";

const SHARD_FILE = /^shard-\d+-of-\d+\.json$/;

/** The flags of `lienav montecarlo`. */
export interface MonteCarloFilesOptions extends CommandOptions {
  /** How many runs go at once. The result does not depend on it. Default: one for each core. */
  threads?: number;
}

/** @param scenario The name of a built-in scenario, or a file. */
async function loadScenario(scenario: string, set: readonly string[] = []): Promise<CheckedScenario> {
  const isName = SCENARIO_NAMES.includes(scenario) || !(fs.existsSync(scenario) || /[./\\]/.test(scenario));
  const written = isName ? builtInScenario(scenario) : await readConfig(diskFile(scenario));
  for (const setting of set) applySetting(written, setting);
  return checkScenario(written, scenario);
}

/**
 * `lienav simulate`: writes a scenario's logs, their truth and a run.json. Returns the names of the files.
 * @param scenario The name of a built-in scenario, or a file.
 */
export async function simulateFiles(scenario: string, options: CommandOptions): Promise<string[]> {
  checkCommandOptions(options, "simulateFiles");
  const { out, set } = options;
  const checked = await loadScenario(scenario, set);
  reserveResults(out, [scenario], "imu.csv", "truth.csv", "run.json");
  const { logs, config } = simulateChecked(checked, checked.seed);
  return writeResults(out, [scenario], (results) => {
    for (const [name, series] of Object.entries(logs)) writeTable(results.open(name), series);
    writeConfig(results.open("run.json"), config, out, out);
    return [...Object.keys(logs), "run.json"];
  });
}

async function runTrials(
  scenario: CheckedScenario,
  runs: number[],
  { threads: asked, onProgress }: MonteCarloFilesOptions,
): Promise<Trial[]> {
  const threads = threadCount(asked);
  let done = 0;
  const counted = (trial: Trial): Trial => (onProgress?.("running", ++done / runs.length), trial);
  // The first run stays in this thread, so that a mistake in the scenario keeps its type.
  const trials: Trial[] = [];
  for (const index of runs.slice(0, threads === 1 ? undefined : 1))
    trials.push(counted(await runTrial(scenario, index)));
  if (trials.length === runs.length) return trials;
  return withPool(
    "monte-carlo-worker",
    Math.min(threads, runs.length - 1),
    async (run: (task: object) => Promise<Trial>) => [
      ...trials,
      ...(await Promise.all(runs.slice(1).map((index) => run({ scenario, index }).then(counted)))),
    ],
  );
}

function writeTrials(
  scenario: CheckedScenario,
  trials: Trial[],
  out: string,
  inputs: string[],
): Promise<MonteCarloSummary> {
  const summary = summarizeTrials(scenario, trials);
  return writeResults(out, inputs, (results) => writeSummary(results, summary, monteCarloReport(summary)));
}

/**
 * `lienav montecarlo`: runs a scenario's estimators on the same seeds, and writes the summary and the report.
 * @param scenario The name of a built-in scenario, or a file.
 */
export async function monteCarloFiles(scenario: string, options: MonteCarloFilesOptions): Promise<MonteCarloSummary> {
  checkCommandOptions(options, "monteCarloFiles", ["threads"]);
  const checked = await loadScenario(scenario, options.set);
  reserveResults(options.out, [scenario], ...SUMMARY_FILES);
  const trials = await runTrials(checked, runsOf({ index: 1, count: 1 }, checked.runs), options);
  return writeTrials(checked, trials, options.out, [scenario]);
}

/** `lienav montecarlo --shard i/n`. Returns the path of the shard's file. */
export async function monteCarloShard(
  scenario: string,
  which: string,
  options: MonteCarloFilesOptions,
): Promise<string> {
  const [shard, checked] = [parseShard(which), await loadScenario(scenario, options.set)];
  const name = `shard-${shard.index}-of-${shard.count}.json`;
  reserveResults(options.out, [scenario], name);
  const result: ShardResult = {
    version: 1,
    scenario: checked,
    shard,
    trials: await runTrials(checked, runsOf(shard, checked.runs), options),
  };
  await writeResults(options.out, [scenario], (results) => results.write(name, JSON.stringify(result)));
  return path.join(options.out, name);
}

/** `lienav montecarlo --merge`: from shards' files, or folders of them, exactly what one whole run gives. */
export async function monteCarloMerge(
  scenario: string,
  shards: readonly string[],
  { out, set }: CommandOptions,
): Promise<MonteCarloSummary> {
  const checked = await loadScenario(scenario, set);
  const inFolder = (folder: string): string[] =>
    fs.readdirSync(folder).flatMap((name) => (SHARD_FILE.test(name) ? path.join(folder, name) : []));
  const names = shards.flatMap((name) =>
    onDisk("read", name, () => (fs.statSync(name).isDirectory() ? inFolder(name) : name)),
  );
  const files = names.map((name) => ({
    name,
    content: onDisk("read", name, (): unknown => JSON.parse(fs.readFileSync(name, "utf8"))),
  }));
  return writeTrials(checked, await mergeShards(checked, files), out, [scenario, ...names]);
}
