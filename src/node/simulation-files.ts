import fs from "node:fs";
import { availableParallelism } from "node:os";
import path from "node:path";
import { InputError } from "../core/errors.js";
import { writeTable } from "../io/table/write.js";
import { monteCarloReport } from "../report/pages/monte-carlo.js";
import { applySetting, readConfig } from "../run/config/parse.js";
import { type MonteCarloSummary, summarizeTrials } from "../run/simulation/monte-carlo.js";
import { type CheckedScenario, SCENARIO_NAMES, builtInScenario, checkScenario } from "../run/simulation/scenario.js";
import { type ShardResult, mergeShards, parseShard, runsOf } from "../run/simulation/shards.js";
import { simulateChecked } from "../run/simulation/simulate.js";
import { type Trial, runTrial } from "../run/simulation/trial.js";
import { diskFile, onDisk } from "./files.js";
import { writeReport } from "./report-file.js";
import { writeResults } from "./result-folder.js";

const SHARD_FILE = /^shard-\d+-of-\d+\.json$/;

export interface ScenarioOptions {
  /** The folder for the results. It may exist already. */
  out: string;
  /** Changes to the scenario, each as `a.b=value`. */
  set?: readonly string[];
}

export interface MonteCarloOptions extends ScenarioOptions {
  /** How many runs go at once. Default: one for each core. */
  jobs?: number;
  onProgress?: (phase: string, fraction: number) => void;
}

/** @param scenario The name of a built-in scenario, or a file. */
async function loadScenario(scenario: string, set: readonly string[] = []): Promise<CheckedScenario> {
  const isName = SCENARIO_NAMES.includes(scenario) || !(fs.existsSync(scenario) || /[./\\]/.test(scenario));
  const written = isName ? builtInScenario(scenario) : await readConfig(diskFile(scenario));
  for (const setting of set) applySetting(written, setting);
  return checkScenario(written, scenario);
}

/** `lienav simulate`: writes a scenario's logs, their truth and a run.json. Returns the names of the files. */
export async function simulateFiles(scenario: string, { out, set }: ScenarioOptions): Promise<string[]> {
  const checked = await loadScenario(scenario, set);
  const { logs, config } = simulateChecked(checked, checked.seed);
  return writeResults(out, [scenario], (results) => {
    for (const [name, series] of Object.entries(logs)) writeTable(results.open(name), series);
    results.writeJson("run.json", config);
    return [...Object.keys(logs), "run.json"];
  });
}

async function runTrials(
  scenario: CheckedScenario,
  runs: number[],
  { jobs = availableParallelism(), onProgress }: MonteCarloOptions,
): Promise<Trial[]> {
  if (!Number.isInteger(jobs) || jobs < 1)
    throw new InputError("invalid-argument", `jobs is ${jobs}; it must be a whole number from 1 on.`);
  let done = 0;
  const counted = (trial: Trial): Trial => (onProgress?.("running", ++done / runs.length), trial);
  // The first run stays in this thread, so that a mistake in the scenario keeps its type.
  const trials: Trial[] = [];
  for (const index of runs.slice(0, jobs === 1 ? undefined : 1)) trials.push(counted(await runTrial(scenario, index)));
  if (trials.length === runs.length) return trials;
  const { withPool } = await import("./pool.js");
  return withPool(
    "monte-carlo-worker",
    Math.min(jobs, runs.length - 1),
    async (run: (task: object) => Promise<Trial>) => [
      ...trials,
      ...(await Promise.all(runs.slice(1).map((index) => run({ scenario, index }).then(counted)))),
    ],
  );
}

function writeSummary(
  scenario: CheckedScenario,
  trials: Trial[],
  out: string,
  inputs: string[],
): Promise<MonteCarloSummary> {
  const summary = summarizeTrials(scenario, trials);
  return writeResults(out, inputs, (results) => {
    results.writeJson("summary.json", summary);
    writeReport(results, monteCarloReport(summary));
    return summary;
  });
}

/** `lienav montecarlo`: runs a scenario's estimators on the same seeds, across the cores. */
export async function monteCarloFiles(scenario: string, options: MonteCarloOptions): Promise<MonteCarloSummary> {
  const checked = await loadScenario(scenario, options.set);
  return writeSummary(
    checked,
    await runTrials(checked, runsOf({ index: 1, count: 1 }, checked.runs), options),
    options.out,
    [scenario],
  );
}

/** `lienav montecarlo --shard i/n`. Returns the path of the shard's file. */
export async function monteCarloShard(scenario: string, which: string, options: MonteCarloOptions): Promise<string> {
  const [shard, checked] = [parseShard(which), await loadScenario(scenario, options.set)];
  const result: ShardResult = {
    version: 1,
    scenario: checked,
    shard,
    trials: await runTrials(checked, runsOf(shard, checked.runs), options),
  };
  const name = `shard-${shard.index}-of-${shard.count}.json`;
  await writeResults(options.out, [scenario], (results) => results.write(name, JSON.stringify(result)));
  return path.join(options.out, name);
}

/** `lienav montecarlo --merge`: from shards' files, or folders of them, exactly what one whole run gives. */
export async function monteCarloMerge(
  scenario: string,
  shards: readonly string[],
  { out, set }: ScenarioOptions,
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
  return writeSummary(checked, await mergeShards(checked, files), out, [scenario, ...names]);
}
