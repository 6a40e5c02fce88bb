import { runReport } from "../report/pages/run.js";
import { checkConfig } from "../run/config/parse.js";
import { type FuseResult, fuseWith } from "../run/infer/fuse.js";
import type { InferOptions } from "../run/infer/infer.js";
import { writeConfig } from "./config-file.js";
import { writeReport } from "./report-file.js";
import { writeResults } from "./result-folder.js";
import { type RunFileOptions, diskOpener, runInto } from "./run-file.js";

export interface FuseOptions extends RunFileOptions, Pick<InferOptions, "platform"> {}

/** `lienav fuse`: works out a configuration, runs it, and writes it beside the results. On failure it changes no file. */
export async function fuseFiles(files: readonly string[], { out, ...options }: FuseOptions): Promise<FuseResult> {
  const inputs: string[] = [];
  const open = diskOpener(".", inputs);
  return writeResults(out, inputs, async (results) => {
    const result = await fuseWith(files, { ...options, open }, async (config) =>
      runInto(results, await checkConfig(config), { open, onProgress: options.onProgress }),
    );
    writeConfig(results.open("run.json"), result.config, ".", out);
    results.writeJson("summary.json", result.summary);
    writeReport(results, result.history && runReport(result));
    return result;
  });
}
