import fs from "node:fs";
import path from "node:path";

/** Gives this run a prefix for the folders into which support.ts bundles the program, and removes them at the end. */
export default function setup(project) {
  const prefix = `test-cli-${process.pid}-`;
  fs.mkdirSync("out", { recursive: true });
  project.provide("bundlePrefix", path.resolve("out", prefix));
  return () => {
    for (const name of fs.readdirSync("out"))
      if (name.startsWith(prefix)) fs.rmSync(path.join("out", name), { recursive: true });
  };
}
