import { runReport } from "../../report/pages/run.js";
import { applySetting, checkConfig } from "../../config/parse.js";
import { type FuseOptions, type FuseResult, fuseWith } from "../../fuse/fuse.js";
import { writeConfig } from "../config-file.js";
import { type CommandOptions, checkCommandOptions } from "./options.js";
import { writeSummary } from "../report-file.js";
import { writeResults } from "../result-folder.js";
import { diskOpener, runInto, runResultNames } from "./run-file.js";

/** The flags of `lienav fuse`. The estimator is chosen in `set`, as `estimator.type=window`. */
export interface FuseFilesOptions extends CommandOptions, Pick<FuseOptions, "platform"> {}

/** `lienav fuse`: works out a configuration, runs it, and writes it beside the results. */
export async function fuseFiles(files: readonly string[], options: FuseFilesOptions): Promise<FuseResult> {
  checkCommandOptions(options, "fuseFiles", ["platform"]);
  const { out, set, platform, onProgress, discardRows } = options;
  const inputs: string[] = [];
  const open = diskOpener(".", inputs);
  return writeResults(out, inputs, async (results) => {
    const given = { output: {} };
    for (const setting of set ?? []) if (setting.startsWith("output.")) applySetting(given, setting);
    results.reserve("run.json", ...runResultNames(given.output));
    const result = await fuseWith(files, { open, set, platform, onProgress }, async (config) =>
      runInto(results, await checkConfig(config), { open, onProgress, discardRows }),
    );
    writeConfig(results.open("run.json"), result.config, ".", out);
    writeSummary(results, result.summary, result.history && runReport(result));
    return result;
  });
}
