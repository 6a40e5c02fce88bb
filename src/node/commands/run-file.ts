import path from "node:path";
import { TRACK_FORMATS, writeTrack } from "../../io/export/tracks.js";
import type { TableWriter } from "../../io/table/write.js";
import { runReport } from "../../report/pages/run.js";
import { checkConfig } from "../../config/parse.js";
import type { CheckedConfig } from "../../config/schema.js";
import { type RunOptions, type RunResult, runChecked } from "../../run/run.js";
import { covarianceWriter, writeTrajectory } from "../../run/trajectory.js";
import { readConfigFile } from "../config-file.js";
import { diskSource, pathsOf } from "../files.js";
import { type CommandOptions, checkCommandOptions } from "./options.js";
import { writeReport } from "../report-file.js";
import { type ResultFolder, writeResults } from "../result-folder.js";

/** Opens paths relative to `folder`, and adds the files to `inputs`, so that no result replaces them. */
export function diskOpener(folder: string, inputs: string[]): RunOptions["open"] {
  return (name) => {
    const place = path.isAbsolute(name) ? name : path.join(folder, name);
    const source = diskSource(place);
    for (const input of pathsOf(place, source)) inputs.push(input);
    return source;
  };
}

/** Runs a configuration, and writes all its results but the summary and the report. */
export async function runInto(
  results: ResultFolder,
  config: CheckedConfig,
  { open, onProgress }: RunOptions,
): Promise<RunResult> {
  let covariances: TableWriter | undefined;
  const writeCovariance: RunOptions["onCovariance"] = (epoch, time, covariance) => {
    covariances ??= covarianceWriter(results.open("covariance.csv"), covariance.length);
    covariances.row(epoch, time, covariance);
  };
  const result = await runChecked(config, {
    open,
    onProgress,
    history: config.output.report,
    onCovariance: config.output.covariance ? writeCovariance : undefined,
  });

  const began = performance.now();
  onProgress?.("writing", 1);
  if (covariances) covariances.end();
  else results.supersede("covariance.csv");
  writeTrajectory(results.open("trajectory.csv"), result.trajectory);
  for (const format of TRACK_FORMATS) {
    if (config.output.formats.includes(format))
      writeTrack(results.open(`trajectory.${format}`), result.trajectory, format);
    else results.supersede(`trajectory.${format}`);
  }
  result.summary.seconds.write = (performance.now() - began) / 1000;
  return result;
}

/** `lienav run`: does what a configuration file says, and writes the results. */
export async function runFile(file: string, options: CommandOptions): Promise<RunResult> {
  checkCommandOptions(options, "runFile");
  const { out, set, onProgress } = options;
  const config = await checkConfig(await readConfigFile(file, set), file);
  const inputs = [file];
  return writeResults(out, inputs, async (results) => {
    const result = await runInto(results, config, { open: diskOpener(path.dirname(file), inputs), onProgress });
    results.writeJson("summary.json", result.summary);
    writeReport(results, result.history && runReport(result));
    return result;
  });
}
