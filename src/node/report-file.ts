import path from "node:path";
import { reportHtml } from "../report/html.js";
import type { Report } from "../report/report.js";
import { type ResultFolder, writeResults } from "./result-folder.js";

export const SUMMARY_FILES = ["summary.json", "report.html"];

/** Writes summary.json and report.html, and returns the summary. Without a report, it removes an earlier result's. */
export function writeSummary<Summary>(results: ResultFolder, summary: Summary, report: Report | undefined): Summary {
  results.writeJson("summary.json", summary);
  if (report) results.write("report.html", reportHtml(report));
  else results.supersede("report.html");
  return summary;
}

/** Writes a report as one HTML file, and makes its folder if need be. */
export function saveReport(file: string, report: Report): Promise<void> {
  return writeResults(path.dirname(file), [], (results) => results.write(path.basename(file), reportHtml(report)));
}
