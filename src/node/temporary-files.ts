// Temporary files that do not outlive the process. A signal's handler cannot run during an estimation, which is
// synchronous, so there is none then: Ctrl-C ends the process at once, and what it had written has no name.
import fs from "node:fs";
import { hostname } from "node:os";
import path from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";

/** Names hold the machine and the process, since several may write into one shared folder. */
const PREFIX = `.lienav-${encodeURIComponent(hostname())}@`;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const COPY_BYTES = 1 << 20;

/** The paths to remove if the process is stopped. */
const guarded = new Set<string>();

function removeGuarded(): void {
  for (const file of guarded) fs.rmSync(file, { force: true });
}

function onSignal(signal: NodeJS.Signals): void {
  // A program that listens too decides for itself whether to go on.
  if (process.listenerCount(signal) > 1) return;
  removeGuarded();
  process.off(signal, onSignal);
  process.kill(process.pid, signal);
}

function listen(verb: "on" | "off"): void {
  for (const signal of SIGNALS) process[verb](signal, onSignal);
  process[verb]("exit", removeGuarded);
}

function temporaryName(folder: string): string {
  return path.join(folder, `${PREFIX}${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/** Runs `use` with `count` unused paths in `folder`. Files there are removed after it, or if the process is stopped. */
export async function withTemporaryPaths(
  folder: string,
  count: number,
  use: (paths: string[]) => Promise<void>,
): Promise<void> {
  const paths = Array.from({ length: count }, () => temporaryName(folder));
  if (!guarded.size) listen("on");
  for (const file of paths) guarded.add(file);
  try {
    await use(paths);
  } finally {
    for (const file of paths) guarded.delete(file);
    if (!guarded.size) listen("off");
    for (const file of paths) fs.rmSync(file, { force: true });
  }
}

/** An open file without a name, which the system frees however the process ends. */
export class NamelessFile {
  private readonly descriptor: number;
  private readonly firstName: string;

  constructor(folder: string) {
    this.firstName = temporaryName(folder);
    this.descriptor = fs.openSync(this.firstName, "wx+");
    try {
      fs.unlinkSync(this.firstName);
    } catch {
      // Some shared folders cannot unlink an open file. There it keeps its name until it is closed.
    }
  }

  append(bytes: Uint8Array): void {
    fs.writeFileSync(this.descriptor, bytes);
  }

  /** A file cannot get a name again, so it is copied: in pieces, between which signals are heard. */
  async copyTo(file: string): Promise<void> {
    const target = fs.openSync(file, "wx");
    try {
      const piece = new Uint8Array(COPY_BYTES);
      for (let at = 0, size; (size = fs.readSync(this.descriptor, piece, 0, COPY_BYTES, at)); at += size) {
        fs.writeFileSync(target, piece.subarray(0, size));
        await nextTurn();
      }
    } finally {
      fs.closeSync(target);
    }
  }

  close(): void {
    fs.closeSync(this.descriptor);
    fs.rmSync(this.firstName, { force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Removes what this machine's processes left in `folder` when they were killed outright, or lost power. */
export function removeAbandoned(folder: string): void {
  for (const name of fs.readdirSync(folder)) {
    const pid = name.startsWith(PREFIX) && /^(\d+)-.*\.tmp$/.exec(name.slice(PREFIX.length))?.[1];
    if (pid && !isRunning(Number(pid))) fs.rmSync(path.join(folder, name), { force: true });
  }
}
