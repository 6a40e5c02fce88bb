import { readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

export interface EntryPoint {
  /** What users import, such as `lienav/solver`. */
  specifier: string;
  /** `solver`; for the main entry point, `lienav`. */
  name: string;
  /** Its declaration file, relative to dist. */
  types: string;
}

const { exports } = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8")) as {
  exports: Record<string, string | { types: string }>;
};

/** The modules in the `exports` of package.json. */
export const ENTRY_POINTS: EntryPoint[] = Object.entries(exports).flatMap(([subpath, target]) => {
  if (typeof target === "string") return [];
  const specifier = path.posix.join("lienav", subpath);
  return { specifier, name: path.posix.basename(specifier), types: path.posix.relative("dist", target.types) };
});
