// What takes a filter to work out: the calibration, the noise values, and which further models pay.
import { counted, rounded } from "../core/findings.js";
import type { Belief } from "../estimation/belief.js";
import { valueAt } from "../config/paths.js";
import { loadRecording } from "../run/log-source.js";
import type { RunOptions } from "../run/run.js";
import { excerptOf } from "../tune/excerpt.js";
import { motionNoise, withFileNoise } from "../tune/noise-parameters.js";
import { FilterEvaluator } from "../tune/filter-evaluator.js";
import type { Alignment } from "./alignment.js";
import { calibrate, calibrationPriors, decideCalibration, seekDelay } from "./calibration.js";
import { decideCar } from "./car.js";
import type { Draft } from "./draft.js";
import { decideExtras, decideGate, decideRoundEarth } from "./extras.js";
import { Receiver } from "./receiver.js";
import type { Streams } from "./streams.js";
import { ConfigSearch } from "./config-search.js";

/** In rad/s and m/s²: the sigma of a bias until it has been seen, and the least that is written. */
const BIASES = [
  { part: "motion.gyroBias", wide: 0.03, least: 0.005 },
  { part: "motion.accelBias", wide: 0.3, least: 0.2 },
];

export interface RefineOptions extends Required<Pick<RunOptions, "open" | "onProgress">> {
  isCar: boolean;
}

/** The start's doubt about each bias must cover the bias that was seen. */
function coverBiases(draft: Draft, belief: Belief): void {
  for (const { part, least } of BIASES.filter(({ part }) => !draft.isGiven(part, `${part}Sigma`)))
    draft.set({ [`${part}Sigma`]: rounded(Math.max(least, ...belief.part(part).map(Math.abs)), 2) });
}

function decideImuNoise({ draft, estimates, evaluator: { excerpt } }: ConfigSearch): void {
  const own = [...estimates.values()].filter(({ key }) => key.startsWith("motion."));
  if (!own.length) return;
  const nameOf = ({ key }: { key: string }): string => key.slice("motion.".length);
  const { time } = excerpt.motion.log;
  const span = `${excerpt.isPart ? "the liveliest " : ""}${Math.round(time[time.length - 1] - time[0])} s`;
  const known = own.filter(({ determined }) => determined).map((each) => `${nameOf(each)} to ×/÷ ${each.uncertainty}`);
  const open = own.filter(({ determined }) => !determined).map(nameOf);
  const keys = [...own.map(({ key }) => key), ...BIASES.map(({ part }) => `${part}Sigma`)];
  draft.decide({
    subject: "IMU noise",
    choice: `The IMU's noise is ${own.map((each) => `${nameOf(each)} ${String(each.after)}`).join(", ")}.`,
    evidence: [
      `These make the innovations of ${counted(excerpt.logs[draft.receiver].time.length, "fix", "fixes")} in ${span} likeliest.`,
      ...(known.length ? [`The log determines ${known.join(", ")}.`] : []),
      ...(open.length ? [`It says little of ${open.join(", ")}.`] : []),
    ].join(" "),
    settings: Object.fromEntries(
      keys.filter((key) => !draft.isGiven(key)).map((key) => [key, valueAt(draft.config, key)]),
    ),
  });
}

export async function refine({ draft, gnss }: Streams, alignment: Alignment, options: RefineOptions): Promise<void> {
  const { open, onProgress, isCar } = options;
  const receiver = new Receiver(draft, gnss, alignment.scatter);
  draft.set(calibrationPriors(draft, alignment.delay));
  for (const { part, wide } of BIASES) if (!draft.isGiven(`${part}Sigma`)) draft.set({ [`${part}Sigma`]: wide });
  const config = await draft.checked();
  const excerpt = excerptOf(config, await loadRecording(config, open));
  const allFixes = excerpt.logs[draft.receiver];
  excerpt.logs[draft.receiver] = receiver.sample(allFixes);
  const centre = await withFileNoise(config, open);
  for (const { key, start } of motionNoise(centre)) if (!draft.isGiven(key)) draft.set({ [key]: start });
  const search = new ConfigSearch(draft, new FilterEvaluator(excerpt), centre);
  search.isHeld = (parameter) =>
    receiver.isHeld(parameter) || (parameter.key.startsWith("sensors") && !parameter.key.startsWith(draft.gnss));
  const stage = (from: number, to: number) => (fraction: number) =>
    onProgress("finding the noise", from + fraction * (to - from));

  decideRoundEarth(search, alignment.reach);
  await seekDelay(search, alignment);
  await search.tune(2, true, stage(0, 0.4));
  receiver.restrain();
  coverBiases(draft, (await calibrate(search, alignment)).belief);
  await search.restart();
  await search.tune(5, false, stage(0.4, 0.9));
  receiver.restrain();
  decideCalibration(draft, await calibrate(search, alignment), alignment);
  decideImuNoise(search);
  receiver.decide(search);

  onProgress("trying further models", 0);
  await decideExtras(search);
  if (isCar) await decideCar(search);
  excerpt.logs[draft.receiver] = allFixes;
  await decideGate(search);
}
