export { reportHtml } from "./html.js";
export { plotReport, type Plot, type PlotReportOptions } from "./pages/plots.js";
export { runReport } from "./pages/run.js";
export type { Report } from "./report.js";
