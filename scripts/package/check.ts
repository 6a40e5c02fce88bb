// npm run check:package: tries the last commit as a user gets it, outside the checkout: as a clone, from `npm pack`,
// and from a git URL. It needs git and the npm registry.
import assert from "node:assert/strict";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "../entry-points.js";
import { execute, step } from "./shell.js";
import { checkPlainNode, checkTypes, checkVite } from "./use-library.js";
import { checkFuse, checkShippedFiles, checkWorkers } from "./use-program.js";

const DATA = path.resolve(process.env.LIENAV_DATA ?? path.join(ROOT, "../shared/data"));
const SAMPLE = ["imu.csv", "gnss.csv"].map((name) => path.join(ROOT, "data/sample", name));
const REAL_LOG = ["imu.csv", "gnss.pos"].map((name) => path.join(DATA, "logs/car", name));

function checkClone(clone: string): void {
  const lock = readFileSync(path.join(clone, "package-lock.json"), "utf8");
  assert.doesNotMatch(
    lock,
    /"resolved": "(?!https:\/\/registry\.npmjs\.org\/)/,
    "The lockfile names a private registry.",
  );
  for (const command of ["ci", "start"]) {
    const { stdout, stderr } = execute(clone, "npm", command, "--prefer-offline");
    assert.doesNotMatch(stdout + stderr, /\bwarn|deprecat/i);
  }
  assert.ok(existsSync(path.join(clone, "out/sample/report.html")));
  assert.ok(!existsSync(path.join(clone, "dist")), "npm ci must not spend time on a build.");
}

/** Installs the package in a new project, and checks that its files are there and that its code loads. */
async function checkInstall(project: string, source: string): Promise<void> {
  const titled = (what: string): string => `${path.basename(project)}: ${what}`;
  mkdirSync(project);
  writeFileSync(path.join(project, "package.json"), JSON.stringify({ name: "user", private: true, type: "module" }));
  await step(titled("npm install"), () => execute(project, "npm", "install", "--prefer-offline", source));
  await step(titled("version, schemas and licences"), () => checkShippedFiles(project));
  await step(titled("plain Node"), () => checkPlainNode(project));
}

async function checkUses(project: string): Promise<void> {
  await step("fuse on the sample", () => checkFuse(project, SAMPLE));
  if (REAL_LOG.every(existsSync)) await step("fuse on a real drive", () => checkFuse(project, REAL_LOG));
  else console.log(`    No real drive was fused: set LIENAV_DATA to the folder that holds logs/car.`);
  await step("worker threads", () => checkWorkers(project));
  await step("TypeScript", () => checkTypes(project));
  await step("Vite", () => checkVite(project));
}

const work = mkdtempSync(path.join(tmpdir(), "lienav-package-"));
try {
  const clone = path.join(work, "clone");
  execute(work, "git", "clone", "--quiet", ROOT, clone);
  await step("clone: npm ci and npm start, without a warning", () => checkClone(clone));
  const { stdout } = await step("clone: npm pack", () => execute(clone, "npm", "pack", "--pack-destination", work));
  const tarball = path.join(work, stdout.trim().split("\n").at(-1)!);
  await step("publint", () => execute(clone, "npx", "--no", "--", "publint", "run", tarball, "--strict"));
  await step("are the types wrong", () =>
    execute(clone, "npx", "--no", "--", "attw", tarball, "--profile", "esm-only"),
  );
  const project = path.join(work, "from-tarball");
  await checkInstall(project, tarball);
  await checkUses(project);
  // npm packs a git dependency by the same rules, so only the install itself can differ.
  await checkInstall(path.join(work, "from-git"), `git+${pathToFileURL(clone).href}`);
} finally {
  rmSync(work, { recursive: true, force: true });
}
