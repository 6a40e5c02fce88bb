import { availableParallelism } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../core/errors.js";

/** The option `threads`, checked. Default: one for each core. */
export function threadCount(threads = availableParallelism()): number {
  if (Number.isInteger(threads) && threads >= 1) return threads;
  throw new InputError("out-of-range", `threads is ${threads}; it must be a whole number from 1.`);
}

/**
 * Runs `use` with a pool of workers, each of which calls the default export of the named file. That file lies beside
 * this one, in the source, in the library and in the bundled program alike.
 */
export async function withPool<Task, Outcome, Result>(
  worker: `${string}-worker`,
  size: number,
  use: (run: (task: Task) => Promise<Outcome>) => Promise<Result>,
): Promise<Result> {
  const { Tinypool } = await import("tinypool");
  const extension = path.extname(fileURLToPath(import.meta.url));
  // From source the workers need tsx, which Node 20 can give to a process but not to a thread.
  const fromSource = extension === ".ts" && { runtime: "child_process" as const, execArgv: ["--import", "tsx"] };
  const filename = new URL(`./${worker}${extension}`, import.meta.url).href;
  const pool = new Tinypool({ filename, minThreads: size, maxThreads: size, serialization: "advanced", ...fromSource });
  try {
    return await use((task) => pool.run(task) as Promise<Outcome>);
  } finally {
    await pool.destroy();
  }
}
