// The installed `lienav` program, called through npx.
import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { RunSummary } from "lienav/run";
import { ROOT } from "../entry-points.js";
import { execute } from "./shell.js";

function lienav(project: string, ...args: string[]): string {
  // With --no, npx fetches no package of this name if ours is missing.
  const { stdout, stderr } = execute(project, "npx", "--no", "--", "lienav", ...args);
  assert.equal(stderr, "");
  return stdout;
}

export function checkFuse(project: string, logs: string[]): void {
  const summary = JSON.parse(lienav(project, "fuse", ...logs, "--json")) as RunSummary;
  const read = (name: string): string => readFileSync(path.join(project, "out/fuse", name), "utf8");
  const { used, rejected } = summary.sensors.gnss;
  assert.ok(used > 10 * rejected, `${used} fixes were used, and ${rejected} rejected.`);
  assert.equal(read("trajectory.csv").trim().split("\n").length, 1 + summary.trajectory.rows);
  assert.match(read("report.html"), /^<!doctype html>[^]*<\/html>\s*$/i);

  const { $schema } = JSON.parse(read("run.json")) as { $schema: string };
  const shipped = realpathSync(path.join(project, "node_modules/lienav/schema/run.schema.json"));
  assert.equal(realpathSync(path.join(project, "out/fuse", $schema)), shipped);
}

/** Workers are files that nothing imports, in the bundle and in the library. */
export function checkWorkers(project: string): void {
  const set = ["runs=3", "duration=2"];
  const flags = [...set.flatMap((setting) => ["--set", setting]), "--threads", "2", "--json"];
  const options = JSON.stringify({ out: "out/library", set, threads: 2 });
  const script = `import("lienav/node").then(async (node) => console.log(JSON.stringify(await node.monteCarloFiles("flight", ${options}))))`;
  assert.deepEqual(
    JSON.parse(lienav(project, "montecarlo", "flight", ...flags)),
    JSON.parse(execute(project, process.execPath, "-e", script).stdout),
  );
}

export function checkShippedFiles(project: string): void {
  const { resolve } = createRequire(path.join(project, "package.json"));
  const { version } = JSON.parse(readFileSync(resolve("lienav/package.json"), "utf8")) as { version: string };
  assert.equal(lienav(project, "--version").trim(), version);
  for (const name of readdirSync(path.join(ROOT, "schema"))) {
    assert.deepEqual(readFileSync(resolve(`lienav/schema/${name}`)), readFileSync(path.join(ROOT, "schema", name)));
  }
  for (const file of ["LICENSE", "README.md", "dist/cli/THIRD-PARTY-LICENSES.txt"]) {
    assert.ok(existsSync(path.join(project, "node_modules/lienav", file)), `${file} does not ship.`);
  }
}
