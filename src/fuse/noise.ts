// The noise values: priors for real IMUs, and how far the prediction of hidden fixes moves them.
import type { NoiseParameter } from "../catalog/descriptor.js";
import { valueAt } from "../config/paths.js";
import { counted, rounded } from "../core/findings.js";
import type { Belief } from "../estimation/belief.js";
import { noiseParameters } from "../tune/noise-parameters.js";
import type { NoiseEstimate } from "../tune/noise.js";
import type { ConfigSearch } from "./config-search.js";
import type { Draft } from "./draft.js";
import type { Scatter } from "./scatter.js";

/**
 * A MEMS IMU on a moving vehicle, where vibration, misalignment and scale errors add far more than a data sheet's noise.
 * These values suit the cars, aircraft and rover of docs/accuracy.md to within a factor of about 3.
 */
const IMU_PRIOR = { gyroNoise: 2e-3, accelNoise: 0.08, gyroBiasWalk: 2e-5, accelBiasWalk: 2e-3 };
/** Of the logarithm of each noise value: a factor of 2.7. */
const PRIOR_SIGMA = 1;

/** In rad/s and m/s²: the sigma of a bias until it has been seen, and the least that is written. */
const BIASES = [
  { part: "motion.gyroBias", wide: 0.03, least: 0.005 },
  { part: "motion.accelBias", wide: 0.3, least: 0.2 },
];

/** @param fromFile A Kalibr file's values, which are those of the sensor at rest and so only raise the priors. */
export function describeImu(draft: Draft, fromFile: object): void {
  for (const [key, usual] of Object.entries(IMU_PRIOR))
    if (!draft.isGiven(`motion.${key}`))
      draft.set({ [`motion.${key}`]: Math.max(usual, Number(valueAt(fromFile, key) ?? 0)) });
  for (const { part, wide } of BIASES) if (!draft.isGiven(`${part}Sigma`)) draft.set({ [`${part}Sigma`]: wide });
}

/** The start's doubt about each bias need only cover the bias that was seen, and what is still unknown of it. */
export function narrowBiases(draft: Draft, belief: Belief): void {
  for (const { part, least, wide } of BIASES.filter(({ part }) => !draft.isGiven(part, `${part}Sigma`))) {
    const seen = Math.max(least, ...belief.part(part).map(Math.abs));
    draft.set({ [`${part}Sigma`]: rounded(Math.min(wide, seen), 2) });
  }
}

export async function tuneNoise(
  search: ConfigSearch,
  scatter: Scatter,
  isFirst: boolean,
  onProgress: (fraction: number) => void,
): Promise<NoiseEstimate[]> {
  const { draft } = search;
  const { gnss } = draft;
  // The white part is measured where the fixes' scatter is white, and an RTK receiver's own sigmas are kept.
  const isWhiteKnown =
    scatter.isWhite ||
    draft.isGiven(`${gnss}.sigma`, `${gnss}.sigmaFactor`) ||
    !valueAt(draft.config, `${gnss}.slowError`);
  const isFree = ({ key }: NoiseParameter): boolean => {
    if (key.startsWith(`${gnss}.sigma`)) return !isWhiteKnown;
    // No log of minutes shows the walk of a gyro's bias.
    return (
      (key.startsWith("motion.") || key.startsWith(`${gnss}.`)) && key !== "motion.gyroBiasWalk" && !draft.isGiven(key)
    );
  };
  const parameters = noiseParameters(await draft.checked()).filter(isFree);
  return search.tune(parameters, {
    priorSigma: PRIOR_SIGMA,
    iterations: isFirst ? 1 : 4,
    isFar: isFirst,
    onProgress,
  });
}

export function decideNoise({ draft, hidden, evaluator }: ConfigSearch, estimates: readonly NoiseEstimate[]): void {
  const { motion, isPart } = evaluator.excerpt;
  const span = `${isPart ? "the liveliest " : ""}${Math.round(motion.log.time[motion.log.time.length - 1] - motion.log.time[0])} s`;
  const owners = [
    {
      subject: "IMU noise",
      whose: "The IMU's noise",
      prefix: "motion.",
      more: BIASES.map(({ part }) => `${part}Sigma`),
    },
    { subject: "GNSS noise", whose: "The fixes' noise", prefix: `${draft.gnss}.`, more: [] },
  ];
  for (const { subject, whose, prefix, more } of owners) {
    const own = estimates.filter(({ key }) => key.startsWith(prefix));
    if (!own.length) continue;
    const nameOf = ({ key, part }: NoiseEstimate): string => [part, key.slice(prefix.length)].filter(Boolean).join(" ");
    const known = own
      .filter(({ determined }) => determined)
      .map((each) => `${nameOf(each)} to ×/÷ ${each.uncertainty}`);
    const open = own.filter(({ determined }) => !determined).map(nameOf);
    const keys = [...own.map(({ key }) => key), ...more].filter((key) => !draft.isGiven(key));
    draft.decide({
      subject,
      choice: `${whose} is ${own.map((each) => `${nameOf(each)} ${String(each.after)}`).join(", ")}.`,
      evidence: [
        `That best predicts the fixes after ${counted(hidden.moving.length, "hidden stretch", "hidden stretches")} in ${span}.`,
        ...(known.length ? [`The log determines ${known.join(", ")}.`] : []),
        ...(open.length ? [`It says little of ${open.join(", ")}, so usual values count for more.`] : []),
      ].join(" "),
      settings: Object.fromEntries(keys.map((key) => [key, valueAt(draft.config, key)])),
    });
  }
}
