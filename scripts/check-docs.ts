// Compiles and runs every TypeScript block of the README and the docs, and follows the docs' links.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const WORK = "out/doc-blocks";
const pages = ["README.md", ...fs.readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []))];
const problems: string[] = [];

function anchorsOf(page: string): string[] {
  const headings = fs.readFileSync(page, "utf8").match(/^#+ .*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .replace(/^#+ /, "")
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function checkLinks(page: string): void {
  const prose = fs.readFileSync(page, "utf8").replace(/```[^]*?```|`[^`\n]*`/g, "");
  for (const [, file, anchor] of prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)) {
    const target = file ? path.join(path.dirname(page), file) : page;
    if (!fs.existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)))
      problems.push(`${page}: no ${target}#${anchor ?? ""}`);
  }
}

function extractBlocks(page: string): string[] {
  return [...fs.readFileSync(page, "utf8").matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code], i) => {
    const file = path.join(WORK, `${path.basename(page, ".md")}-${i + 1}.ts`);
    fs.writeFileSync(file, code);
    return file;
  });
}

function execute(what: string, args: string[]): void {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 1 << 28 });
  if (status !== 0) problems.push(`${what}:\n${(stderr || stdout).slice(0, 4000)}`);
}

fs.rmSync(WORK, { recursive: true, force: true });
fs.mkdirSync(WORK, { recursive: true });
pages.forEach(checkLinks);
const blocks = pages.flatMap(extractBlocks);
fs.writeFileSync(
  path.join(WORK, "tsconfig.json"),
  JSON.stringify({ extends: "../../tsconfig.json", include: [".", "../../src/**/*.d.ts"], exclude: [] }),
);
execute("tsc", ["node_modules/typescript/bin/tsc", "-p", WORK]);
for (const file of blocks) execute(file, ["--import", "tsx", file]);

console.log([...problems, `${blocks.length} blocks, ${problems.length} problems`].join("\n"));
process.exitCode = problems.length ? 1 : 0;
