import fs from "node:fs";
import path from "node:path";
import { InputError } from "../core/errors.js";
import type { ByteSink } from "../io/file.js";
import { diskError, onDisk } from "./files.js";
import { MANIFEST, isOwnFile, manifestWith } from "./own-files.js";
import { NamelessFile, removeAbandoned, withTemporaryPaths } from "./temporary-files.js";

function identity(file: string): string | undefined {
  if (!fs.existsSync(file)) return undefined;
  const { dev, ino } = fs.statSync(file, { bigint: true });
  return `${dev}:${ino}`;
}

/** Files that appear under their names only when all are whole. They replace only what lienav wrote. */
export class ResultFolder {
  private readonly pending: { file: NamelessFile; target: string }[] = [];
  private readonly outdated: string[] = [];

  /** @param inputs Files that must not be overwritten. The list may grow until the commit. */
  constructor(
    private readonly folder: string,
    private readonly inputs: string[],
  ) {}

  /** Refuses now, before the work, if files of these names could not be written. */
  reserve(...names: string[]): void {
    for (const name of names) this.checkTarget(path.join(this.folder, name));
  }

  /** Starts a file. */
  open(name: string): ByteSink {
    const target = path.join(this.folder, name);
    this.checkTarget(target);
    const file = onDisk("write", target, () => {
      fs.mkdirSync(this.folder, { recursive: true });
      return new NamelessFile(this.folder);
    });
    this.pending.push({ file, target });
    return (bytes) => onDisk("write", target, () => file.append(bytes));
  }

  write(name: string, text: string): void {
    this.open(name)(new TextEncoder().encode(text));
  }

  writeJson(name: string, value: unknown): void {
    this.write(name, `${JSON.stringify(value, null, 2)}\n`);
  }

  /** On commit, removes an earlier result's file of this name, which would be taken for part of the new one. */
  supersede(name: string): void {
    this.outdated.push(name);
  }

  async commit(): Promise<void> {
    const targets = this.pending.map(({ target }) => target);
    for (const target of targets) this.checkTarget(target);
    const outdated = this.outdated
      .filter((name) => isOwnFile(this.folder, name))
      .map((name) => path.join(this.folder, name));
    await withTemporaryPaths(this.folder, targets.length + 1, async ([manifestCopy, ...copies]) => {
      for (const copy of copies) {
        const { file, target } = this.pending[0];
        await file.copyTo(copy).catch((error: unknown) => Promise.reject(diskError("write", target, error)));
        this.pending.shift()?.file.close();
      }
      // Nothing is awaited from here on, so a signal cannot part the new files from each other.
      this.writeManifest(
        manifestCopy,
        copies.map((copy, i) => ({ copy, name: path.basename(targets[i]) })),
      );
      targets.forEach((target, i) => onDisk("write", target, () => fs.renameSync(copies[i], target)));
      for (const file of outdated)
        if (!this.isInput(file)) onDisk("write", file, () => fs.rmSync(file, { force: true }));
    });
    removeAbandoned(this.folder);
  }

  discard(): void {
    for (const { file } of this.pending.splice(0)) file.close();
  }

  private writeManifest(temporary: string, copies: { copy: string; name: string }[]): void {
    const [text, target] = [manifestWith(this.folder, copies), path.join(this.folder, MANIFEST)];
    if (text === undefined) return;
    this.checkTarget(target);
    onDisk("write", target, () => {
      fs.writeFileSync(temporary, text);
      fs.renameSync(temporary, target);
    });
  }

  private isInput(file: string): boolean {
    const id = identity(file);
    return id !== undefined && this.inputs.some((input) => identity(input) === id);
  }

  private checkTarget(target: string): void {
    if (this.isInput(target)) throw new InputError("file", `${target} is an input of this run. Choose another --out.`);
    if (!fs.existsSync(target)) return;
    const stats = fs.statSync(target);
    if (stats.isDirectory()) throw new InputError("file", `Cannot write ${target}: it is a folder.`);
    // An empty file, as `mktemp` makes, has nothing to lose.
    if ((stats.isFile() && !stats.size) || isOwnFile(this.folder, path.basename(target))) return;
    const cause = `${target} was not written by lienav, or has been changed since, so it is not replaced.`;
    throw new InputError("file", `${cause} Move it, or choose another --out.`);
  }
}

/** As `ResultFolder.reserve`, for work that is done before its results are written. */
export function reserveResults(folder: string, inputs: string[], ...names: string[]): void {
  new ResultFolder(folder, inputs).reserve(...names);
}

/** Commits what `produce` wrote if it succeeds, and discards it if not. */
export async function writeResults<Result>(
  folder: string,
  inputs: string[],
  produce: (results: ResultFolder) => Result | Promise<Result>,
): Promise<Result> {
  const results = new ResultFolder(folder, inputs);
  try {
    const result = await produce(results);
    await results.commit();
    return result;
  } finally {
    results.discard();
  }
}
