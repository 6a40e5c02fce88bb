// An IMU that predicts the fixes far worse than any real one may be misread. The comparison without a filter misses that
// where the motion is gentle, so the usual mistakes are tried here, each with a filter and a start of its own.
import { valueAt } from "../config/paths.js";
import type { CheckedConfig } from "../config/schema.js";
import { EstimationError } from "../core/errors.js";
import { rounded } from "../core/findings.js";
import type { Excerpt } from "../tune/excerpt.js";
import type { Alignment } from "./alignment.js";
import { ConfigSearch, STRONG_EVIDENCE } from "./config-search.js";
import type { Draft } from "./draft.js";

/** Seconds of the log that the trials use. */
export const TRIAL_SECONDS = 100;
/** With usual noise values, hidden fixes that are missed by this many sigmas in a quarter of the stretches are suspect. */
const SUSPECT_SIGMAS = 2;
/** In nats: what a correction must gain for each hidden stretch to be made, and not only suggested. */
const GAIN_PER_STRETCH = 1;
/** A consumer MEMS IMU without vibration. */
const QUIET = { "motion.gyroNoise": 5e-4, "motion.accelNoise": 0.01 };

interface Mistake {
  /** As a clause about the IMU. */
  what: string;
  /** Puts a row right. */
  correct(row: Float64Array[]): Float64Array[];
  /** The factor that does so, if a configuration can say it. */
  remedy?: [half: "gyro" | "accel", factor: number];
}

const scaled = (half: "gyro" | "accel", factor: number, what: string): Mistake => ({
  what,
  correct: (inputs) =>
    inputs.map((column, i) => (i < 3 === (half === "gyro") ? column.map((u) => u * factor) : column)),
  remedy: [half, factor],
});

const swapped = (a: number, b: number, factor: number): Mistake => ({
  what: `its gyro's ${"xyz"[a]} and ${"xyz"[b]} are swapped against the accelerometer's`,
  correct: (inputs) => scaled("gyro", factor, "").correct(inputs.with(a, inputs[b]).with(b, inputs[a])),
});

const mistakes = (gyroUnit: number): Mistake[] => [
  scaled("accel", -1, "its accelerometer is reflected, which no mounting explains"),
  scaled("gyro", -1, "its gyro is reflected, which no mounting explains"),
  // A gyro's ranges are a factor of two apart.
  ...[2, 4, 1 / 2, 1 / 4].map((factor) =>
    scaled("gyro", factor, `its gyro reads ${1 / factor} times the rate, as with the wrong range`),
  ),
  // Swapped axes do least harm if the rates are tiny, so they pass for deg/s.
  ...[...new Set([1, 1 / gyroUnit])].flatMap((factor) => [
    swapped(0, 1, factor),
    swapped(0, 2, factor),
    swapped(1, 2, factor),
  ]),
];

/** Where the motion is gentle, the priors' noise hides a mistake, so a quiet IMU is tried too. */
async function leastCost(search: ConfigSearch): Promise<number> {
  return Math.min(await search.cost({}), await search.cost(search.draft.unlessGiven(QUIET)));
}

async function costUnder(draft: Draft, excerpt: Excerpt, prior: CheckedConfig, mistake: Mistake): Promise<number> {
  const motion = { ...excerpt.motion, inputs: mistake.correct(excerpt.motion.inputs) };
  try {
    return await leastCost(new ConfigSearch(draft, { ...excerpt, motion }, prior));
  } catch (error) {
    if (error instanceof EstimationError) return Infinity;
    throw error;
  }
}

/** An axis that reads one value throughout, while the others of its sensor do not. */
export function deadAxes(source: string, columns: Record<string, Float64Array>): string[] {
  return [..."ga"].flatMap((half) => {
    const keys = [..."xyz"].map((axis) => half + axis);
    const dead = keys.filter((key) => columns[key].every((u) => u === columns[key][0]));
    return dead.length === 1
      ? `${dead[0]} of ${source} never changes, so that axis seems dead. Check the sensor and the columns.`
      : [];
  });
}

/** Corrects the draft if it can. Returns whether it did, and what it found but cannot correct. */
export async function findMistake(
  draft: Draft,
  excerpt: Excerpt,
  prior: CheckedConfig,
  { isConfirmed, gyroUnit }: Alignment,
): Promise<{ isCorrected?: true; doubt?: string }> {
  const search = new ConfigSearch(draft, excerpt, prior);
  const misses = (await search.misses()).sort();
  if (isConfirmed && !(misses[Math.floor(0.75 * misses.length)] > SUSPECT_SIGMAS)) return {};
  const open = mistakes(gyroUnit).filter(({ remedy }) => !remedy || !draft.isGiven(`motion.${remedy[0]}Factor`));
  const costs: number[] = [];
  for (const mistake of open) costs.push(await costUnder(draft, excerpt, prior, mistake));
  const least = Math.min(...costs);
  const gain = (await leastCost(search)) - least;
  if (!(gain > STRONG_EVIDENCE)) return {};
  const { what, remedy } = open[costs.indexOf(least)];
  const { source } = excerpt.motion.log;
  const better = `${source} fits the fixes better if ${what}.`;
  if (!remedy) return { doubt: `${better} If so, name its columns with motion.columns.` };
  const key = `motion.${remedy[0]}Factor`;
  const factor = Number(valueAt(draft.config, key) ?? 1) * remedy[1];
  if (gain < STRONG_EVIDENCE + GAIN_PER_STRETCH * misses.length)
    return { doubt: `${better} If so, set ${key} to ${factor}.` };
  draft.decide({
    subject: remedy[0] === "gyro" ? "gyro" : "accelerometer",
    code: "units",
    choice: `${source} was corrected: ${what}.`,
    evidence: `That raises the log-likelihood of ${misses.length} hidden fixes by ${rounded(gain)}.`,
    settings: { [key]: factor },
  });
  return { isCorrected: true };
}
