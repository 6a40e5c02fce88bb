// The reports in api/ hold all that users are promised: each entry point's declarations, and the commands' flags.
//
//   npm run api               writes them all; `git diff api/solver.api.md` then shows the change to one entry point
//   npm run api -- --check    fails if one differs from the source
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";
import { ENTRY_POINTS, type EntryPoint, ROOT } from "../entry-points.js";
import { commandsReport } from "./commands.js";
import { withDeclarations } from "./declarations.js";

function declarationsReport(folder: string, { name, specifier, types }: EntryPoint): string {
  const silent = { default: { logLevel: ExtractorLogLevel.None } };
  const entry = path.join(folder, types);
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: path.join(ROOT, "package.json"),
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: entry,
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: { compilerOptions: { strict: true, module: "nodenext", lib: ["es2023"], skipLibCheck: true }, files: [entry] },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: folder,
        reportTempFolder: folder,
        // A change to a schema, or to a list behind a union, changes the API too.
        includeForgottenExports: true,
      },
      // gaps.ts judges comments and exports, across the entry points.
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = message.logLevel !== ExtractorLogLevel.Error),
  });
  if (!succeeded) throw new Error(`API Extractor failed on ${specifier}.`);
  return readFileSync(path.join(folder, `${name}.api.md`), "utf8").replace('"lienav"', `"${specifier}"`);
}

/** API Extractor repeats what an entry point takes from another. This keeps each declaration in one report only. */
function withoutRepeats(reports: string[]): string[] {
  const blocksOf = (report: string): string[] => report.split(/(?<=\n\n)(?=\/\/ |```)/);
  const bare = (block: string): string => block.replace(/^export /m, "");
  const isHidden = (block: string): boolean => block.startsWith("// @") && bare(block) === block;
  const shown = new Set(reports.flatMap(blocksOf).flatMap((block) => (isHidden(block) ? [] : bare(block))));
  const isKept = (block: string): boolean => !isHidden(block) || (!shown.has(block) && !!shown.add(block));
  return reports.map((report) => blocksOf(report).filter(isKept).join(""));
}

const texts = await withDeclarations((folder) => ENTRY_POINTS.map((entry) => declarationsReport(folder, entry)));
const reports = [
  ...withoutRepeats(texts).map((text, i) => ({ name: ENTRY_POINTS[i].name, text })),
  { name: "cli", text: commandsReport() },
];
mkdirSync(path.join(ROOT, "api"), { recursive: true });
for (const { name, text } of reports) {
  const shown = `api/${name}.api.md`;
  const file = path.join(ROOT, shown);
  if (existsSync(file) && readFileSync(file, "utf8").replaceAll("\r\n", "\n") === text) {
    console.log(`${shown} is current.`);
  } else if (process.argv.includes("--check")) {
    console.error(`${shown} differs from the source. If the change is meant, run npm run api and commit the report.`);
    process.exitCode = 1;
  } else {
    writeFileSync(file, text);
    console.log(`Wrote ${shown}.`);
  }
}
