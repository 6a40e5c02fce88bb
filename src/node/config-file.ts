import { realpathSync } from "node:fs";
import path from "node:path";
import type { ByteSink } from "../io/file.js";
import type { RunConfig } from "../run/config/schema.js";
import { onDisk } from "./files.js";

const PATH_KEYS = /^(file|\w+File)$/;

/** A path from `folder`: relative if the two share more than the root, so that they can move together. */
function pathFrom(folder: string, file: string): string {
  const real = path.join(realpathSync(path.dirname(file)), path.basename(file));
  const top = (place: string): string => place.split(path.sep, 2).join(path.sep);
  return top(folder) === top(real) ? path.relative(folder, real).split(path.sep).join("/") || "." : real;
}

/** Writes a configuration that will lie in `out`, with the paths that were relative to `base` made to hold from there. */
export function writeConfig(sink: ByteSink, config: RunConfig, base: string, out: string): void {
  // Through a link, ".." would lead elsewhere, so both ends are real paths.
  const folder = onDisk("write", out, () => realpathSync(out));
  const rebased = (key: string, value: unknown): unknown => {
    if (key === "$schema" && typeof value === "string" && !/^\w+:\/\//.test(value)) return undefined;
    if (!PATH_KEYS.test(key) || typeof value !== "string") return value;
    return onDisk("read", value, () => pathFrom(folder, path.resolve(base, value)));
  };
  // Lists of numbers stay on one line, for the reader who edits them.
  const text = JSON.stringify(config, rebased, 2).replace(/\[\n[\s\d.,e+-]*\]/g, (list) =>
    list.replace(/\s+/g, "").replaceAll(",", ", "),
  );
  sink(new TextEncoder().encode(`${text}\n`));
}
