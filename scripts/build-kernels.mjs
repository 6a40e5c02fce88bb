// Compiles the kernels to WebAssembly, and writes each module into a source file as base64. `npm run kernels` runs it
// after a change to a kernel, and with --check it fails if a file is out of date.
import { Buffer } from "node:buffer";
import console from "node:console";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import process from "node:process";
import { fileURLToPath, URL } from "node:url";
import asc from "assemblyscript/asc";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const MODULES = [
  { entries: ["src/linalg/kernels/index.ts", "src/linalg/assembly/entry.ts"], output: "src/linalg/wasm/binary.ts" },
  { entries: ["src/problems/kernels/index.ts"], output: "src/problems/kernels/binary.ts" },
];
const OPTIONS = "-O3 --noAssert --enable simd --importMemory --noExportMemory --use abort=".split(" ");

/** A file's twin if it has one, in the dialect of AssemblyScript: imports have no `type` and no extension. */
function readSource(name) {
  const twin = name.replace("linalg/kernels/", "linalg/assembly/");
  const file = [twin, name].map((candidate) => path.join(ROOT, candidate)).find(existsSync);
  if (file === undefined) return null;
  const text = readFileSync(file, "utf8").replace(/^(import|export) (type )?[{*][^;]*\.js";/gm, (line) =>
    line.replaceAll(/\btype /g, "").replace('.js"', '"'),
  );
  // The compiler looks for its allocator among the globals, and TypeScript allows no decorator on a function.
  return text.replace(/^export function __/gm, "@global $&");
}

async function compile(entries) {
  let binary = Buffer.alloc(0);
  const { error, stderr } = await asc.main(
    [...entries, ...OPTIONS, "--runtime", "src/linalg/assembly/runtime", "--outFile", "module.wasm"],
    { readFile: readSource, writeFile: (_, contents) => void (binary = Buffer.from(contents)), listFiles: () => [] },
  );
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
  return binary;
}

for (const { entries, output } of MODULES) {
  const binary = await compile(entries);
  const header = `// Made from ${entries[0]} by \`npm run kernels\`. Do not edit.`;
  const text = `${header}\nexport const BINARY: string =\n  "${binary.toString("base64")}";\n`;
  const file = path.join(ROOT, output);
  if (!process.argv.includes("--check")) writeFileSync(file, text);
  else if (readFileSync(file, "utf8").replaceAll("\r", "") !== text) {
    throw new Error(`${output} is out of date. Run npm run kernels.`);
  }
  console.log(`${output}: ${binary.length} bytes`);
}
