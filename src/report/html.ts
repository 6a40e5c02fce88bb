import { encodeReport } from "./encoding.js";
import type { Report } from "./report.js";
import { SCRIPT, SCRIPT_HASH, STYLE } from "./viewer.generated.js";

/** Nothing may be loaded, and no script but the viewer may run. */
const POLICY = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src '${SCRIPT_HASH}'`;

const escaped = (text: string): string => text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

/** A report as one HTML file, which opens offline and loads nothing. */
export function reportHtml(report: Report): string {
  const { title, subtitle, verdict, findings } = report;
  const inWords = [
    ...(verdict ? [`${verdict.headline}. ${verdict.detail}`] : []),
    ...findings.map(({ message }) => message),
  ];
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>${escaped(`${title}: ${subtitle}`)}</title>
<style>${STYLE}</style>
<main></main>
<noscript>${inWords.map((text) => `<p>${escaped(text)}</p>`).join("")}<p>The charts need JavaScript.</p></noscript>
<script id="report" type="application/json">${encodeReport(report)}</script>
<script>${SCRIPT}</script>
</html>
`;
}
