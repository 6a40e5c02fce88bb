import { spawnSync } from "node:child_process";
import { mkdirSync, statSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const WORK = path.join(ROOT, "out/bench");

/** What one part of the benchmark found. */
export interface Figures {
  /** One time or size over another, from the same run. */
  ratios: Record<string, number>;
  /** The measurements behind the ratios. Each name ends in its unit. */
  measurements: Record<string, number | Spread>;
  /** Baselines that could not run, and what to install. */
  notes?: string[];
}

export interface Spread {
  median: number;
  min: number;
  max: number;
}

export function spread(samples: number[]): Spread {
  const sorted = samples.toSorted((a, b) => a - b);
  return { median: sorted[sorted.length >> 1], min: sorted[0], max: sorted[sorted.length - 1] };
}

/** Takes turns between the contenders, so that a slow moment of the machine hits them all. */
export function interleave<Name extends string>(
  repeats: number,
  contenders: Record<Name, () => number>,
): Record<Name, Spread> {
  const entries = Object.entries<() => number>(contenders);
  const rounds = Array.from({ length: repeats }, () => entries.map(([, measure]) => measure()));
  const spreads = entries.map(([name], i) => [name, spread(rounds.map((round) => round[i]))]);
  return Object.fromEntries(spreads) as Record<Name, Spread>;
}

/** Compiles `baselines/NAME.cpp` at -O3 and returns the program, or undefined if a compiler or library is missing. */
export function compileBaseline(name: string, flags: string[] = [], programName = name): string | undefined {
  mkdirSync(WORK, { recursive: true });
  const source = path.join(ROOT, "scripts/bench/baselines", `${name}.cpp`);
  const program = path.join(WORK, programName);
  // Compiling against Ceres takes longer than measuring it.
  if ((statSync(program, { throwIfNoEntry: false })?.mtimeMs ?? 0) > statSync(source).mtimeMs) return program;
  const options = ["-O3", "-DNDEBUG", "-std=c++17", "-I/usr/include/eigen3"];
  return spawnSync("g++", [...options, source, "-o", program, ...flags]).status === 0 ? program : undefined;
}

/** Runs a program on one thread and parses the JSON that it prints. */
export function runForJson<Result>(program: string, args: string[]): Result {
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const { status, stdout, stderr } = spawnSync(program, args, { encoding: "utf8", env, maxBuffer: 1 << 28 });
  if (status !== 0) throw new Error(`${program} ${args.join(" ")} failed: ${stderr}`);
  return JSON.parse(stdout.trimEnd().split("\n").at(-1)!) as Result;
}
