import { spawnSync } from "node:child_process";

/** Without what `npm run` adds, which would make the commands take the checkout for their project. */
const USER_ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package_|lifecycle_|command$|config_local_prefix$)|INIT_CWD$)/.test(name),
  ),
);

/** Runs a program in `folder`, and throws with all that it printed if it fails. */
export function execute(folder: string, program: string, ...args: string[]): { stdout: string; stderr: string } {
  const { status, error, stdout, stderr } = spawnSync(program, args, {
    cwd: folder,
    env: USER_ENVIRONMENT,
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (status === 0) return { stdout, stderr };
  throw new Error(`${program} ${args.join(" ")} failed in ${folder}:\n${error?.message ?? stdout + stderr}`);
}

export async function step<Result>(name: string, work: () => Result | Promise<Result>): Promise<Result> {
  const began = performance.now();
  const result = await work();
  console.log(`ok  ${name} (${((performance.now() - began) / 1000).toFixed(1)} s)`);
  return result;
}
