import { InputError } from "../../core/errors.js";
import type { InputFile } from "../file.js";
import { forEachRecord } from "./records.js";

/** The first bytes of bzip2, gzip and zip files. */
const PACKED = ["BZh", "\x1f\x8b", "PK\x03\x04"];

/** Tells the two formats apart by content: a BAL file starts with a number, and a g2o file with a tag. */
export function problemFormat(file: InputFile): "g2o" | "bal" {
  const head = String.fromCharCode(...file.read(0, 4));
  if (PACKED.some((start) => head.startsWith(start)))
    throw new InputError("file", `${file.name} is compressed; unpack it first.`);
  let first: string | undefined;
  forEachRecord(file, (record) => {
    first = record.word(0);
    return false;
  });
  if (first === undefined) throw new InputError("file", `${file.name} is empty; a g2o or BAL problem was expected.`);
  return /^[-+\d]/.test(first) ? "bal" : "g2o";
}
