export { reportHtml } from "./html.js";
export { allanReport } from "./pages/allan.js";
export { compareReport } from "./pages/compare.js";
export { monteCarloReport } from "./pages/monte-carlo.js";
export { runReport } from "./pages/run.js";
export type { Report } from "./report.js";
export { plotReport, type Plot } from "./pages/plots.js";
export { sideBySideReport } from "./pages/side-by-side.js";
export { tuneReport } from "./pages/tune.js";
