import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { ESLint } from "eslint";
import tseslint from "typescript-eslint";
import { expect, onTestFinished, test } from "vitest";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

function checkCycles(files) {
  const folder = mkdtempSync(path.join(tmpdir(), "lienav-cycles-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, `${name}.ts`), text);
  const args = ["--import", "tsx", "scripts/check-cycles.ts", folder];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });
  return { status, message: stderr.replaceAll(folder + path.sep, "").trim() };
}

test("a cycle is refused and named, whichever kinds of import make it", () => {
  const files = {
    a: `import { b } from "./b.js";`,
    b: `import type { C } from "./c.js";`,
    c: `export type { D } from "./d.js";`,
    d: `export const load = () => import("./a.js");`,
  };
  expect(checkCycles(files)).toEqual({ status: 1, message: "Import cycle: a.ts -> b.ts -> c.ts -> d.ts -> a.ts" });
});

test("two paths to one file are no cycle, and nor is an import in a comment", () => {
  const files = { a: `import "./b.js"; import "./c.js";`, b: `import "./c.js";`, c: `// import "./a.js";` };
  expect(checkCycles(files)).toEqual({ status: 0, message: "" });
});

const eslint = new ESLint({ cwd: ROOT, overrideConfig: tseslint.configs.disableTypeChecked });

test.each([
  ["filter/x.ts", "../estimation/belief.js", false],
  ["estimation/x.ts", "../filter/core.js", true],
  ["lie/x.ts", "../geodesy/ecef.js", true],
  ["navigation/x.ts", "../graph/batch.js", false],
  ["navigation/health/x.ts", "../../io/file.js", true],
  ["navigation/x.ts", "../config/parse.js", true],
  ["navigation/x.ts", "zod", true],
  ["run/x.ts", "../fuse/fuse.js", true],
  ["run/index.ts", "../fuse/fuse.js", false],
  ["run/index.ts", "node:fs", true],
  ["catalog/index.ts", "../run/run.js", true],
])("src/%s importing %s is refused: %s", async (file, source, isRefused) => {
  const [{ messages }] = await eslint.lintText(`import "${source}";`, { filePath: path.join("src", file) });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(isRefused ? ["no-restricted-imports"] : []);
});
