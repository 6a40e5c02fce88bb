import path from "node:path";
import { optimizeReport } from "../../report/pages/optimize.js";
import { type OptimizeSummary, RESULT_FILES, optimizeFile } from "../../problems/optimize-file.js";
import type { PoseGraphOptions } from "../../problems/pose-graph.js";
import { diskFile } from "../files.js";
import { SUMMARY_FILES, writeSummary } from "../report-file.js";
import { writeResults } from "../result-folder.js";

/** `lienav optimize`. `written` is the path of the solved problem. */
export function optimizeInto(
  out: string,
  file: string,
  options: PoseGraphOptions,
): Promise<{ summary: OptimizeSummary; written: string }> {
  return writeResults(out, [file], (results) => {
    results.reserve(...SUMMARY_FILES);
    const solved = optimizeFile(diskFile(file), (name) => results.open(name), options);
    const { summary } = solved;
    writeSummary(results, summary, optimizeReport(path.basename(file), solved));
    results.supersede(RESULT_FILES[summary.format === "g2o" ? "bal" : "g2o"]);
    return { summary, written: path.join(out, RESULT_FILES[summary.format]) };
  });
}
