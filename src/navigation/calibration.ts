// What a run found out about the models' parameters, and what it could not.
import { type Finding, rounded } from "../core/findings.js";
import type { Belief } from "../estimation/belief.js";
import { augmentationsOf } from "../estimation/layout.js";
import type { Recording } from "./recording.js";

/** A sigma that is still this share of what it would be without any data has not been narrowed. */
const NOT_NARROWED = 0.8;
const HARDLY_NARROWED = 0.4;
/** Estimated whether or not the user asks, so a prior that is not narrowed needs no finding. */
const BIASES = ["motion.gyroBias", "motion.accelBias"];

/**
 * Noise in a motion's input can pass for a little movement, which narrows a sigma a little and drags the value far:
 * further than the narrowing can account for, as the change has the variance prior² − final².
 */
function isOpen(prior: number, final: number, change: number): boolean {
  return (
    final > NOT_NARROWED * prior || (final > HARDLY_NARROWED * prior && change ** 2 > 16 * (prior ** 2 - final ** 2))
  );
}

/** The finding `unobservable` for each parameter that `seconds` of data have left as uncertain as it was. */
export function unobservableParameters(
  final: Belief,
  { motion, sensors: feeds }: Recording,
  seconds: number,
): Finding[] {
  // Part of a no-slip mounting, the roll about the way ahead, can never show, and does not matter.
  const sensors = feeds.filter(({ pseudo }) => !pseudo).map(({ model }) => model);
  return augmentationsOf(motion.model, sensors).flatMap(({ name, value, sigma, walk, decay }): Finding[] => {
    if (BIASES.includes(name) || decay) return [];
    const [estimate, found] = [final.part(name), final.sigmas(name)];
    const open = [...found.keys()].filter((i) =>
      isOpen(Math.hypot(sigma[i], walk[i] * Math.sqrt(seconds)), found[i], estimate[i] - value[i]),
    );
    if (!open.length) return [];
    const what = open.length < found.length ? `${name} along ${open.map((i) => "xyz"[i]).join(" and ")}` : name;
    const [from, to] = [sigma, found].map((sigmas) => open.map((i) => rounded(sigmas[i], 2)).join(", "));
    const advice = "Record a log with turns and changes of speed, or measure it and give it as a constant";
    return [
      {
        code: "unobservable",
        message: `The data says little of ${what}: its sigma went from ${from} to ${to}. ${advice}.`,
      },
    ];
  });
}
