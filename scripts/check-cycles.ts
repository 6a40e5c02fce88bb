// Fails if TypeScript files under the given folders import one another in a circle. Imports of types count too.
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

function importsOf(file: string): string[] {
  return ts
    .preProcessFile(readFileSync(file, "utf8"))
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName }) => path.join(path.dirname(file), fileName.replace(/\.js$/, ".ts")));
}

/** By depth-first search: one cycle for each import that leads back into the current chain. */
function findCycles(imports: ReadonlyMap<string, string[]>): string[][] {
  const cycles: string[][] = [];
  const visited = new Set<string>();
  const visit = (file: string, chain: string[]): void => {
    if (chain.includes(file)) cycles.push([...chain.slice(chain.indexOf(file)), file]);
    if (visited.has(file)) return;
    visited.add(file);
    for (const next of new Set(imports.get(file))) visit(next, [...chain, file]);
  };
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}

const files = process.argv
  .slice(2)
  .flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => path.join(folder, name)),
  )
  .filter((file) => file.endsWith(".ts"))
  .sort();
const cycles = findCycles(new Map(files.map((file) => [file, importsOf(file)])));
for (const cycle of cycles) console.error(`Import cycle: ${cycle.join(" -> ")}`);
process.exitCode = cycles.length ? 1 : 0;
