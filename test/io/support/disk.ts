import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";

/** A folder with these files, which is removed after the test. Returns a function from names to paths in it. */
export function onDisk(files) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "lienav-"));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  }
  return (name = "") => path.join(root, name);
}
