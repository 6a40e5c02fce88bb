// The installed library, used from TypeScript, plain Node and a Vite build.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { type Rolldown, build, createLogger } from "vite";
import { ENTRY_POINTS, type EntryPoint, ROOT } from "../entry-points.js";
import { execute } from "./shell.js";

const FOR_BROWSERS = ENTRY_POINTS.filter(({ name }) => name !== "node");
const MOST_BYTES_FOR_SE3 = 30_000;

const importsOf = (entries: EntryPoint[]): string =>
  entries.map(({ name, specifier }) => `export * as ${name} from "${specifier}";\n`).join("");

/** Half a turn about z, twice, after a step of one metre each time, leads back to the start. */
const SE3_PROGRAM = `import { SE3 } from "lienav";
const half = SE3.exp([0, 0, 0, 1, 0, 0]).compose(SE3.exp([0, 0, Math.PI, 0, 0, 0]));
export const distance = Math.hypot(...half.compose(half).log());
`;

export function checkTypes(project: string): void {
  const misuse = `// @ts-expect-error: this compiles only if the types are missing\nSE3.exp("text");\n`;
  const nodeTypes = { types: ["node"], typeRoots: [path.join(ROOT, "node_modules/@types")] };
  const settings: [EntryPoint[], object][] = [
    [ENTRY_POINTS, { module: "nodenext", lib: ["es2023"], ...nodeTypes }],
    [FOR_BROWSERS, { module: "nodenext", lib: ["es2023", "dom"], types: [] }],
    [ENTRY_POINTS, { module: "esnext", moduleResolution: "bundler", lib: ["es2023"], ...nodeTypes }],
    [FOR_BROWSERS, { module: "esnext", moduleResolution: "bundler", lib: ["es2023", "dom"], types: [] }],
  ];
  for (const [entries, options] of settings) {
    const compilerOptions = { strict: true, skipLibCheck: false, noEmit: true, target: "es2023", ...options };
    writeFileSync(path.join(project, "typed.ts"), SE3_PROGRAM + misuse + importsOf(entries));
    writeFileSync(path.join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["typed.ts"] }));
    execute(project, process.execPath, path.join(ROOT, "node_modules/typescript/bin/tsc"));
  }
}

/** Each entry point must have exports, and the program must come to its result, without a warning. */
function checkModule(project: string, file: string, entries: EntryPoint[]): void {
  const script = `const { distance, ...entries } = await import(${JSON.stringify(pathToFileURL(file))});
    const filled = Object.keys(entries).filter((name) => Object.keys(entries[name]).length);
    console.log(JSON.stringify({ isBack: distance < 1e-12, filled }));`;
  const { stdout, stderr } = execute(project, process.execPath, "--input-type=module", "-e", script);
  assert.deepEqual(
    [JSON.parse(stdout), stderr],
    [{ isBack: true, filled: entries.map(({ name }) => name).sort() }, ""],
  );
}

export function checkPlainNode(project: string): void {
  const file = path.join(project, "plain.js");
  writeFileSync(file, SE3_PROGRAM + importsOf(ENTRY_POINTS));
  checkModule(project, file, ENTRY_POINTS);
}

/** Builds for browsers, and returns the entry's file and the size of all the code. */
async function viteBuild(project: string, name: string, source: string): Promise<{ file: string; bytes: number }> {
  const input = path.join(project, `${name}.js`);
  writeFileSync(input, source);
  // Vite only warns when a module of Node's reaches a page.
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const { output } = (await build({
    root: project,
    configFile: false,
    logLevel: "warn",
    customLogger: { ...createLogger("warn"), warn, warnOnce: warn },
    build: {
      outDir: name,
      modulePreload: false,
      chunkSizeWarningLimit: Infinity,
      rolldownOptions: { input, preserveEntrySignatures: "strict" },
    },
  })) as Rolldown.RolldownOutput;
  assert.deepEqual(warnings, []);
  const bytes = output.reduce((sum, part) => sum + (part.type === "chunk" ? Buffer.byteLength(part.code) : 0), 0);
  return { file: path.join(project, name, output[0].fileName), bytes };
}

export async function checkVite(project: string): Promise<void> {
  const whole = await viteBuild(project, "whole", SE3_PROGRAM + importsOf(FOR_BROWSERS));
  checkModule(project, whole.file, FOR_BROWSERS);
  const { file, bytes } = await viteBuild(project, "se3", SE3_PROGRAM);
  checkModule(project, file, []);
  console.log(`    A bundle that uses only SE(3) has ${bytes} bytes.`);
  assert.ok(bytes < MOST_BYTES_FOR_SE3, `It must have under ${MOST_BYTES_FOR_SE3}.`);
}
