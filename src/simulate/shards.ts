// A Monte Carlo run in pieces, for several machines. Shard i of n takes every nth run, from run i on.
import * as z from "zod";
import { InputError } from "../core/errors.js";
import { checkAgainst } from "../config/parse.js";
import { type CheckedScenario, checkScenario } from "./scenario.js";
import type { Trial } from "./trial.js";

/** `index` is counted from 1. */
export interface Shard {
  index: number;
  count: number;
}

const numbers = z.array(z.number());
const errors = z.strictObject({
  time: numbers,
  position: numbers,
  velocity: numbers,
  attitude: numbers,
  nees: numbers,
});
const shardSchema = z.strictObject({
  version: z.literal(1),
  scenario: z.unknown(),
  shard: z.strictObject({ index: z.int().min(1), count: z.int().min(1) }),
  trials: z.array(z.array(z.union([errors, z.strictObject({ failure: z.string() })]))),
});

/** The content of a shard's file. */
export type ShardResult = z.output<typeof shardSchema>;

export function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text)?.slice(1) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new InputError("invalid-argument", `The shard is "${text}"; it must be i/n with i from 1 to n, such as 1/4.`);
}

export function runsOf({ index, count }: Shard, runs: number): number[] {
  return Array.from({ length: runs }, (_, run) => run).filter((run) => run % count === index - 1);
}

/** All trials in the order of their seeds. Refuses shards that are missing, or that belong to another run. */
export async function mergeShards(
  scenario: CheckedScenario,
  files: readonly { name: string; content: unknown }[],
): Promise<Trial[]> {
  const trials = new Array<Trial | undefined>(scenario.runs).fill(undefined);
  let count: number | undefined;
  for (const { name, content } of files) {
    const { shard, ...result } = await checkAgainst(shardSchema, content, name);
    const runs = runsOf(shard, scenario.runs);
    const refuse = (cause: string): never => {
      throw new InputError("file", `${name} ${cause}.`);
    };
    // Checked again, so that it gets the defaults of keys that were added since it was written.
    if (JSON.stringify(await checkScenario(result.scenario, `The scenario in ${name}`)) !== JSON.stringify(scenario))
      refuse("is a shard of another scenario, or of other settings");
    if (shard.count !== (count ??= shard.count))
      refuse(`is one of ${shard.count} shards, but ${files[0].name} is one of ${count}`);
    if (
      result.trials.length !== runs.length ||
      result.trials.some(({ length }) => length !== scenario.estimators.length)
    )
      refuse("is not whole");
    runs.forEach((run, i) => (trials[run] = result.trials[i]));
  }
  if (count === undefined) throw new InputError("file", "There are no shards to merge.");
  const missing = [...new Set(trials.flatMap((trial, run) => (trial ? [] : `${(run % count) + 1}/${count}`)))];
  if (missing.length) throw new InputError("file", `These shards are missing: ${missing.slice(0, 20).join(", ")}.`);
  return trials.filter((trial) => trial !== undefined);
}
