import { closeSync, openSync, readSync, statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../core/errors.js";
import type { InputFile } from "../io/file.js";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EEXIST: "a file is in the way",
  ENOTDIR: "a part of the path is not a folder",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

/** Runs a file operation, and turns the system's refusal into one that names the path. */
export function onDisk<Result>(verb: "read" | "write", file: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new InputError("file", `Cannot ${verb} ${file}: ${CAUSES[code ?? ""] ?? message}.`);
  }
}

/** A file on disk, for the readers. It holds no descriptor, so there is nothing to close. */
export function diskFile(file: string): InputFile {
  const stats = onDisk("read", file, () => statSync(file));
  if (!stats.isFile()) {
    throw new InputError(
      "file",
      `Cannot read ${file}: it is ${stats.isDirectory() ? "a folder" : "not a regular file"}.`,
    );
  }
  const read = (offset: number, length: number): Uint8Array => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, stats.size - offset)));
    const descriptor = openSync(file, "r");
    try {
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset));
    } finally {
      closeSync(descriptor);
    }
  };
  return {
    name: path.basename(file),
    size: stats.size,
    read: (...range) => onDisk("read", file, () => read(...range)),
  };
}
