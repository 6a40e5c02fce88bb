// `lienav compare` and `lienav allan`.
import { onlyKeys } from "../../core/checks.js";
import type { Log } from "../../core/series.js";
import type { InputSource } from "../../io/file.js";
import type { LogOptions } from "../../io/logs/stream.js";
import { readLog } from "../../io/logs/read.js";
import { StatedOptions, type TableFlags } from "../../io/logs/stated.js";
import { allanReport } from "../../report/pages/allan.js";
import { compareReport } from "../../report/pages/compare.js";
import { type AllanOptions, type AllanSummary, allanDeviation, kalibrYaml } from "../../analysis/allan-summary.js";
import { COMPARE_KEYS, type CompareOptions, type CompareSummary, compareTrajectories } from "../../analysis/compare.js";
import { readTrajectory } from "../../analysis/read-trajectory.js";
import { diskSource, pathsOf } from "../files.js";
import { SUMMARY_FILES, writeSummary } from "../report-file.js";
import { reserveResults, writeResults } from "../result-folder.js";
import { FLAGS, withRemedies } from "./remedies.js";

export interface CompareFilesOptions extends CompareOptions, TableFlags {
  out: string;
  estimateTopic?: string;
  referenceTopic?: string;
}

export async function compareFiles(
  estimate: string,
  reference: string,
  options: CompareFilesOptions,
): Promise<CompareSummary> {
  const sources = [diskSource(estimate), diskSource(reference)];
  const inputs = [...pathsOf(estimate, sources[0]), ...pathsOf(reference, sources[1])];
  reserveResults(options.out, inputs, ...SUMMARY_FILES);
  const stated = new StatedOptions(options, false);
  const [ofEstimate, ofReference] = [estimate, reference].map((file, i) => stated.take(sources[i], undefined, file));
  stated.checkUsed();
  const read = (source: InputSource, file: string, topic: string, logOptions: LogOptions): Promise<Log> =>
    withRemedies(
      { columns: `--columns ${file}:KEY=COLUMN`, units: `--units ${file}:KEY=UNIT`, topic },
      () => readTrajectory(source, logOptions),
      ({ findings }) => findings,
    );
  const comparison = compareTrajectories(
    await read(sources[0], estimate, "--estimate-topic", { ...ofEstimate, topic: options.estimateTopic }),
    await read(sources[1], reference, "--reference-topic", { ...ofReference, topic: options.referenceTopic }),
    onlyKeys(options, COMPARE_KEYS),
  );
  return writeResults(options.out, inputs, (results) =>
    writeSummary(results, comparison.summary, compareReport(comparison)),
  );
}

export interface AllanFileOptions extends AllanOptions, TableFlags {
  out: string;
  topic?: string;
  gyroUnit?: string;
  accelUnit?: string;
}

export async function allanFile(file: string, options: AllanFileOptions): Promise<AllanSummary> {
  const source = diskSource(file);
  reserveResults(options.out, pathsOf(file, source), "imu.yaml", ...SUMMARY_FILES);
  const byAxis = (prefix: string, unit: string | undefined): [string, string][] =>
    unit === undefined ? [] : [..."xyz"].map((axis) => [prefix + axis, unit]);
  const units = Object.fromEntries([...byAxis("g", options.gyroUnit), ...byAxis("a", options.accelUnit)]);
  const stated = new StatedOptions(options, true);
  const given = stated.take(source, undefined, file);
  stated.checkUsed();
  const log = await withRemedies(
    FLAGS,
    () => readLog(source, "imu", { topic: options.topic, columns: given.columns, units: { ...units, ...given.units } }),
    ({ findings }) => findings,
  );
  const summary = allanDeviation(log, { from: options.from, to: options.to });
  const rosTopic = log.topic?.startsWith("/") ? log.topic : undefined;
  return writeResults(options.out, pathsOf(file, source), (results) => {
    results.write("imu.yaml", kalibrYaml(summary, rosTopic));
    return writeSummary(results, summary, allanReport(summary, rosTopic));
  });
}
