import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { ROOT } from "../entry-points.js";

/** Runs `use` on a fresh folder of the package's .d.ts files. They are what users see: `@internal` is stripped. */
export async function withDeclarations<Result>(use: (folder: string) => Result | Promise<Result>): Promise<Result> {
  // Inside the checkout, so that imports of dependencies resolve.
  mkdirSync(path.join(ROOT, "out"), { recursive: true });
  const folder = mkdtempSync(path.join(ROOT, "out", "declarations-"));
  try {
    const { config } = ts.readConfigFile(path.join(ROOT, "tsconfig.build.json"), (file) => ts.sys.readFile(file));
    const overrides = { outDir: folder, emitDeclarationOnly: true, noCheck: true };
    const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT, overrides);
    ts.createProgram(fileNames, options).emit();
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
