import fs from "node:fs";
import path from "node:path";
import { bundleCli } from "../../scripts/build/bundle-cli.js";

/** The tests run the program as it ships. From source, each start would cost about a second more. */
export default async function setup(project) {
  fs.mkdirSync("out", { recursive: true });
  const folder = fs.mkdtempSync(path.resolve("out", "test-cli-"));
  await bundleCli(folder);
  project.provide("program", path.join(folder, "main.js"));
  return () => fs.rmSync(folder, { recursive: true });
}
