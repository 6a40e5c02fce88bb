import fs from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { InputError } from "../core/errors.js";
import type { ByteSink } from "../io/file.js";
import { onDisk } from "./files.js";

/** Temporary names hold the machine and the process, since several may write into one shared folder. */
const PREFIX = `.lienav-${encodeURIComponent(hostname())}@`;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function identity(file: string): string | undefined {
  if (!fs.existsSync(file)) return undefined;
  const { dev, ino } = fs.statSync(file, { bigint: true });
  return `${dev}:${ino}`;
}

/** Files that are written under temporary names, and take their own only when all are whole. */
export class ResultFolder {
  private readonly pending: { descriptor: number; temporary: string; target: string }[] = [];
  private readonly outdated: string[] = [];

  /** @param inputs Files that must not be overwritten. The list may grow until the commit. */
  constructor(
    private readonly folder: string,
    private readonly inputs: string[],
  ) {}

  /** Starts a file. */
  open(name: string): ByteSink {
    const target = path.join(this.folder, name);
    const temporary = path.join(this.folder, `${PREFIX}${process.pid}-${name}.tmp`);
    this.checkTarget(target);
    const descriptor = onDisk("write", target, () => {
      fs.mkdirSync(this.folder, { recursive: true });
      return fs.openSync(temporary, "w");
    });
    this.pending.push({ descriptor, temporary, target });
    return (bytes) => onDisk("write", target, () => fs.writeFileSync(descriptor, bytes));
  }

  write(name: string, text: string): void {
    this.open(name)(new TextEncoder().encode(text));
  }

  writeJson(name: string, value: unknown): void {
    this.write(name, `${JSON.stringify(value, null, 2)}\n`);
  }

  /** On commit, removes an earlier result's file of this name, which would be taken for part of the new one. */
  supersede(name: string): void {
    this.outdated.push(path.join(this.folder, name));
  }

  commit(): void {
    for (const { target } of this.pending) this.checkTarget(target);
    for (const { descriptor, temporary, target } of this.pending.splice(0)) {
      fs.closeSync(descriptor);
      onDisk("write", target, () => fs.renameSync(temporary, target));
    }
    for (const file of this.outdated)
      if (!this.isInput(file)) onDisk("write", file, () => fs.rmSync(file, { force: true }));
    this.removeAbandoned();
  }

  discard(): void {
    for (const { descriptor, temporary } of this.pending.splice(0)) {
      fs.closeSync(descriptor);
      fs.rmSync(temporary, { force: true });
    }
  }

  private isInput(file: string): boolean {
    const id = identity(file);
    return id !== undefined && this.inputs.some((input) => identity(input) === id);
  }

  private checkTarget(target: string): void {
    if (this.isInput(target)) throw new InputError("file", `${target} is an input of this run. Choose another --out.`);
    if (fs.existsSync(target) && fs.statSync(target).isDirectory()) {
      throw new InputError("file", `Cannot write ${target}: it is a folder.`);
    }
  }

  /** A process that was killed could not remove its temporary files. */
  private removeAbandoned(): void {
    for (const name of fs.readdirSync(this.folder)) {
      const pid = name.startsWith(PREFIX) && /^(\d+)-.*\.tmp$/.exec(name.slice(PREFIX.length))?.[1];
      if (pid && !isRunning(Number(pid))) fs.rmSync(path.join(this.folder, name), { force: true });
    }
  }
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
    results.commit();
    return result;
  } finally {
    results.discard();
  }
}
