import { reportHtml } from "../report/html.js";
import type { Report } from "../report/report.js";
import type { ResultFolder } from "./result-folder.js";

/** Writes report.html; without a report, it removes that of an earlier result. */
export function writeReport(results: ResultFolder, report: Report | undefined): void {
  if (report) results.write("report.html", reportHtml(report));
  else results.supersede("report.html");
}
