// Bundles src/report/view, with uPlot, into the strings that report.html embeds. npm runs it on install, and before
// start, test and build.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const place = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

function bundle(entry: string): string {
  const { outputFiles } = buildSync({ entryPoints: [place(entry)], bundle: true, minify: true, write: false });
  return outputFiles[0].text;
}

const licence = readFileSync(place("node_modules/uplot/LICENSE"), "utf8").replaceAll("\r", "");
const script = `/* Includes uPlot.\n${licence}*/\n${bundle("src/report/view/main.ts")}`;
const strings = {
  SCRIPT: script,
  SCRIPT_HASH: `sha256-${createHash("sha256").update(script).digest("base64")}`,
  STYLE: bundle("src/report/view/style.css"),
};
const lines = Object.entries(strings).map(
  ([name, text]) => `export const ${name}: string = ${JSON.stringify(text)};\n`,
);
writeFileSync(
  place("src/report/viewer.generated.ts"),
  `// Written by scripts/build/bundle-viewer.ts.\n${lines.join("")}`,
);
