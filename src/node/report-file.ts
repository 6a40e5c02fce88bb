import path from "node:path";
import { reportHtml } from "../report/html.js";
import type { Report } from "../report/report.js";
import { type ResultFolder, writeResults } from "./result-folder.js";

/** Writes report.html; without a report, it removes that of an earlier result. */
export function writeReport(results: ResultFolder, report: Report | undefined): void {
  if (report) results.write("report.html", reportHtml(report));
  else results.supersede("report.html");
}

/** Writes a report as one HTML file, and makes its folder if need be. */
export function saveReport(file: string, report: Report): Promise<void> {
  return writeResults(path.dirname(file), [], (results) => results.write(path.basename(file), reportHtml(report)));
}
