import { closeSync, openSync, readSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../core/errors.js";
import type { InputFile, InputSource } from "../io/file.js";

const MAX_FOLDER_FILES = 200_000;
const MAX_FOLDER_DEPTH = 8;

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

/** The system's refusal, as one that names the path. */
export function diskError(verb: "read" | "write", file: string, error: unknown): InputError {
  const { code, message } = error as NodeJS.ErrnoException;
  return new InputError("file", `Cannot ${verb} ${file}: ${CAUSES[code ?? ""] ?? message}.`);
}

/** Runs a file operation, and throws a `diskError` if it fails. */
export function onDisk<Result>(verb: "read" | "write", file: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw diskError(verb, file, error);
  }
}

/** A file on disk, for readers that take one file, such as `readG2o`. It holds no descriptor, so there is nothing to close. */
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

function listFiles(root: string, within: string[], found: InputFile[]): void {
  const folder = path.join(root, ...within);
  for (const entry of onDisk("read", folder, () => readdirSync(folder, { withFileTypes: true }))) {
    if (entry.name.startsWith(".")) continue;
    const file = path.join(folder, entry.name);
    const parts = [...within, entry.name];
    // Links to folders are not followed, since they can form a loop.
    if (entry.isDirectory() && parts.length <= MAX_FOLDER_DEPTH) listFiles(root, parts, found);
    else if (entry.isFile() || isLinkToFile(file)) found.push({ ...diskFile(file), name: parts.join("/") });
    if (found.length > MAX_FOLDER_FILES) {
      throw new InputError("too-large", `${root} has more than ${MAX_FOLDER_FILES} files. Name the logs themselves.`);
    }
  }
}

function isLinkToFile(file: string): boolean {
  try {
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** A file or a folder on disk, for the readers of logs. A folder's hidden files and links to folders are left out. */
export function diskSource(place: string): InputSource {
  if (!onDisk("read", place, () => statSync(place)).isDirectory()) return diskFile(place);
  const files: InputFile[] = [];
  listFiles(place, [], files);
  return { name: path.basename(path.resolve(place)), files };
}

/** The paths of the files in `source`, which was opened from `place`. */
export function pathsOf(place: string, source: InputSource): string[] {
  return "files" in source ? source.files.map(({ name }) => path.join(place, name)) : [place];
}
