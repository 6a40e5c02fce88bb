export { reportHtml } from "./html.js";
export { allanReport } from "./pages/allan.js";
export { compareReport } from "./pages/compare.js";
export { monteCarloReport } from "./pages/monte-carlo.js";
export { runReport } from "./pages/run.js";
export type { Report } from "./report.js";
