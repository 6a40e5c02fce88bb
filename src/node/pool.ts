import path from "node:path";
import { fileURLToPath } from "node:url";
import { Tinypool } from "tinypool";

/** Runs `use` with a pool of workers, each of which calls the default export of the named file of this folder. */
export async function withPool<Task, Outcome, Result>(
  worker: string,
  size: number,
  use: (run: (task: Task) => Promise<Outcome>) => Promise<Result>,
): Promise<Result> {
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
