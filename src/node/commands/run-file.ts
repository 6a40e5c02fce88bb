import path from "node:path";
import { TRACK_FORMATS, trackWriter } from "../../io/export/tracks.js";
import type { ByteSink } from "../../io/file.js";
import type { TableWriter } from "../../io/table/write.js";
import { runReport } from "../../report/pages/run.js";
import { checkConfig } from "../../config/parse.js";
import type { CheckedConfig } from "../../config/schema.js";
import { type RowSinks, type RunOptions, type RunResult, runChecked } from "../../run/run.js";
import { covarianceWriter, trajectoryWriter } from "../../run/trajectory.js";
import { readConfigFile } from "../config-file.js";
import { diskSource, pathsOf } from "../files.js";
import { type CommandOptions, checkCommandOptions } from "./options.js";
import { writeSummary } from "../report-file.js";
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

/** The files that a run with this `output` writes. */
export function runResultNames({ covariance, formats, report }: Partial<CheckedConfig["output"]>): string[] {
  const tracks = TRACK_FORMATS.filter((format) => Array.isArray(formats) && formats.includes(format));
  return [
    "summary.json",
    ...["csv", ...tracks].map((format) => `trajectory.${format}`),
    ...(covariance ? ["covariance.csv"] : []),
    ...(report === false ? [] : ["report.html"]),
  ];
}

/** Runs a configuration, and writes all its results but the summary and the report. */
export async function runInto(
  results: ResultFolder,
  config: CheckedConfig,
  options: Pick<RunOptions, "open" | "onProgress"> & Pick<RowSinks, "discardRows">,
): Promise<RunResult> {
  const { covariance, formats, report } = config.output;
  let covariances: TableWriter | undefined;
  const writeCovariance: RunOptions["onCovariance"] = (epoch, time, values) => {
    covariances ??= covarianceWriter(results.open("covariance.csv"), values.length);
    covariances.row(epoch, time, values);
  };
  // A file is opened with its first bytes, so that input which is refused leaves no folder behind.
  const sinkOf = (name: string): ByteSink => {
    let sink: ByteSink | undefined;
    return (bytes) => (sink ??= results.open(name))(bytes);
  };
  const writers = [trajectoryWriter(sinkOf("trajectory.csv"))];
  for (const format of TRACK_FORMATS) {
    if (formats.includes(format)) writers.push(trackWriter(format, sinkOf(`trajectory.${format}`)));
    else results.supersede(`trajectory.${format}`);
  }
  const onCovariance = covariance ? writeCovariance : undefined;
  const result = await runChecked(config, { ...options, writers, history: report, onCovariance });
  options.onProgress?.("writing", 1);
  if (covariances) covariances.end();
  else results.supersede("covariance.csv");
  return result;
}

/** `lienav run`: does what a configuration file says, and writes the results. */
export async function runFile(file: string, options: CommandOptions): Promise<RunResult> {
  checkCommandOptions(options, "runFile");
  const { out, set, onProgress, discardRows } = options;
  const config = await checkConfig(await readConfigFile(file, set), file);
  const inputs = [file];
  return writeResults(out, inputs, async (results) => {
    results.reserve(...runResultNames(config.output));
    const result = await runInto(results, config, {
      open: diskOpener(path.dirname(file), inputs),
      onProgress,
      discardRows,
    });
    writeSummary(results, result.summary, result.history && runReport(result));
    return result;
  });
}
