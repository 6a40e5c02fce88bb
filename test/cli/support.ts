import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, inject } from "vitest";
import { bundleCli } from "../../scripts/build/bundle-cli.js";

// The tests run the program as it ships. From source, each start would cost about a second more.
const bundle = fs.mkdtempSync(inject("bundlePrefix"));
await bundleCli(bundle);

export const PROGRAM = path.join(bundle, "main.js");

export const lienav = (...args) => spawnSync(process.execPath, [PROGRAM, ...args], { encoding: "utf8" });

/** A folder for one test file. Returns a function from names to paths in it. */
export function scratchFolder() {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "lienav-"));
  afterAll(() => fs.rmSync(root, { recursive: true }));
  return (...names) => path.join(root, ...names);
}

/** The text of every file in a folder, hidden ones too. */
export const contents = (folder) =>
  Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), "utf8")]));
