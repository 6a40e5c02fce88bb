// How well one way of reading the IMU agrees with the fixes, at which clock offset, and whether another does better.
import { rounded } from "../../core/findings.js";
import { median } from "../../core/statistics.js";
import type { Strapdown } from "./strapdown.js";
import { type Stretch, thinned } from "./stretch.js";

/** Seconds between the clock offsets that are tried. A vehicle's wiggle is alike over less than that. */
const SCAN_STEP = 0.4;
const SCAN_STRETCHES = 30;
/** The most that one stretch counts, in doublings of the misfit. */
const HEAVIEST_VOTE = 4;

/** One way of reading the IMU. */
export interface Reading {
  strapdown: Strapdown;
  isAccelReversed: boolean;
}

/** For each stretch, the mean square misfit in m²; NaN where the IMU does not cover it. */
export type Misfits = Float64Array;

const pair = new Float64Array(2);

export function misfitsOf({ strapdown, isAccelReversed }: Reading, stretches: Stretch[], delay: number): Misfits {
  return Float64Array.from(stretches, (each) => (each.misfits(strapdown, delay, pair) ? pair[+isAccelReversed] : NaN));
}

/** By how many doublings a misfit is below another, neither counting as less than the tolerance. */
function doublings(stretch: Stretch, better: number, worse: number): number {
  return Math.log2(Math.max(worse, stretch.tolerance) / Math.max(better, stretch.tolerance));
}

/** How much of the fixes' wiggle the IMU explains; negative if it adds its own. */
export function gainOf(misfits: Misfits, stretches: Stretch[]): number {
  return stretches.reduce((sum, each, i) => sum + (doublings(each, misfits[i], each.wiggle) || 0), 0);
}

export interface Verdict {
  /** Whether the first is better beyond doubt. */
  isClear: boolean;
  /** In words, for a decision or a refusal. */
  evidence: string;
}

/** A stretch votes if one misfit is at least twice the other. `rival` names the second for the evidence. */
export function compare(first: Misfits, second: Misfits, stretches: Stretch[], rival: string): Verdict {
  const known = (misfits: Misfits, i: number): number => (misfits[i] >= 0 ? misfits[i] : stretches[i].wiggle);
  const votes = stretches
    .map((each, i) => ({ i, weight: doublings(each, known(first, i), known(second, i)) }))
    .filter(({ weight }) => Math.abs(weight) >= 1);
  if (!votes.length) return { isClear: false, evidence: `no stretch of the log tells it from ${rival}` };
  const weights = votes.map(({ weight }) => Math.max(-HEAVIEST_VOTE, Math.min(HEAVIEST_VOTE, weight)));
  const lead = weights.reduce((sum, weight) => sum + weight, 0);
  const total = weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  const miss = (misfits: Misfits): number => rounded(Math.sqrt(median(votes.map(({ i }) => known(misfits, i)))), 2);
  const share = `${weights.filter((weight) => weight > 0).length} of the ${votes.length} stretches that can tell`;
  return {
    isClear: lead > 3 * Math.sqrt(total) && lead > 0.4 * total,
    evidence: `the IMU follows the fixes better in ${share}: to ${miss(first)} m, against ${miss(second)} m for ${rival}`,
  };
}

/** Of the stretches in which either log shows clear motion, the number, and how many of them the two agree on. */
export function agreement(misfits: Misfits, stretches: Stretch[], noise: number): { moving: number; agreed: number } {
  let [moving, agreed] = [0, 0];
  stretches.forEach(({ wiggle, tolerance }, i) => {
    // The IMU's own wiggle counts only beyond what the worst of gyro biases causes.
    if (!(Math.max(wiggle, misfits[i] / 16) > 25 * tolerance + 9 * noise ** 2)) return;
    moving++;
    if (misfits[i] < wiggle / 4) agreed++;
  });
  return { moving, agreed };
}

/** Near `delay`, the offset with the least misfit. */
export function refinedDelay(reading: Reading, stretches: Stretch[], delay: number): number {
  const cost = (trial: number): number =>
    misfitsOf(reading, stretches, trial).reduce(
      (sum, misfit, i) => sum + Math.log((misfit >= 0 ? misfit : stretches[i].wiggle) + stretches[i].tolerance),
      0,
    );
  let [best, least] = [delay, cost(delay)];
  for (let step = SCAN_STEP; step > 0.01; step /= 2) {
    for (const trial of [best - step, best + step]) {
      const value = cost(trial);
      if (value < least) [best, least] = [trial, value];
    }
  }
  return best;
}

/** The clock offsets from `from` to `to` in coarse steps, the best first. */
export function scanDelays(reading: Reading, stretches: Stretch[], from: number, to: number): number[] {
  const moving = stretches.filter(({ wiggle, tolerance }) => wiggle > 4 * tolerance);
  const sample = thinned(moving, SCAN_STRETCHES);
  const scan = Array.from({ length: Math.floor((to - from) / SCAN_STEP) + 1 }, (_, i) => {
    const delay = from + i * SCAN_STEP;
    let gain = 0;
    for (const each of sample) {
      if (!each.misfits(reading.strapdown, delay, pair)) continue;
      gain += Math.max(0, Math.log((each.wiggle + each.tolerance) / (pair[+reading.isAccelReversed] + each.tolerance)));
    }
    return { delay, gain };
  });
  return scan.sort((a, b) => b.gain - a.gain || Math.abs(a.delay) - Math.abs(b.delay)).map(({ delay }) => delay);
}
