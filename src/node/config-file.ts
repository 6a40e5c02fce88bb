import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { ByteSink } from "../io/file.js";
import { applySetting, readConfig } from "../config/parse.js";
import type { RunConfig } from "../config/types.js";
import { diskFile, onDisk } from "./files.js";

const PATH_KEYS = /^(file|\w+File)$/;
const SCHEMA = "../../schema/run.schema.json";

/** A configuration file as written, with the changes of `--set`. It is not yet checked. */
export async function readConfigFile(file: string, set: readonly string[] = []): Promise<unknown> {
  const written = await readConfig(diskFile(file));
  for (const setting of set) applySetting(written, setting);
  return written;
}

/** A path from `folder`: relative if the two share more than the root, so that they can move together. */
function pathFrom(folder: string, file: string): string {
  const real = path.join(realpathSync(path.dirname(file)), path.basename(file));
  const top = (place: string): string => place.split(path.sep, 2).join(path.sep);
  return top(folder) === top(real) ? path.relative(folder, real).split(path.sep).join("/") || "." : real;
}

/** The `$schema` by which an editor completes keys: a web address that was given, or else this package's file. */
function schemaFrom(folder: string, given: string | undefined): string | undefined {
  if (given && /^https?:/.test(given)) return given;
  const file = fileURLToPath(new URL(SCHEMA, import.meta.url));
  if (!existsSync(file)) return undefined;
  const place = pathFrom(folder, file);
  return path.isAbsolute(place) ? pathToFileURL(place).href : place;
}

/** Writes a configuration that will lie in `out`, with the paths that were relative to `base` made to hold from there. */
export function writeConfig(sink: ByteSink, config: RunConfig, base: string, out: string): void {
  // Through a link, ".." would lead elsewhere, so both ends are real paths.
  const folder = onDisk("write", out, () => realpathSync(out));
  const rebased = (key: string, value: unknown): unknown => {
    if (!PATH_KEYS.test(key) || typeof value !== "string") return value;
    return onDisk("read", value, () => pathFrom(folder, path.resolve(base, value)));
  };
  const { $schema, ...keys } = config;
  const named = { $schema: schemaFrom(folder, $schema), ...keys };
  // Lists of numbers stay on one line, for the reader who edits them.
  const text = JSON.stringify(named, rebased, 2).replace(/\[\n[\s\d.,e+-]*\]/g, (list) =>
    list.replace(/\s+/g, "").replaceAll(",", ", "),
  );
  sink(new TextEncoder().encode(`${text}\n`));
}
