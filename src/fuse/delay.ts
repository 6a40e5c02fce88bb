// The receiver's delay, by a search over constant ones. A filter that estimates it finds it only from nearby, and is
// led astray by a receiver that smooths.
import { rounded } from "../core/findings.js";
import type { Alignment } from "./alignment.js";
import type { ConfigSearch } from "./config-search.js";
import type { Draft } from "./draft.js";

/** Seconds: the prior sigma about what the comparison of the logs gave. Receivers are late by up to half a second. */
const PRIOR_SIGMA = 0.3;
/** Seconds between the delays that are tried, from the first search to the last. */
const STEPS = [0.15, 0.05, 0.015];
const MOST_STEPS = 8;
/** The rise of a parabola, in nats, at which the next step would be two sigmas. A flatter one is not refined. */
const RESOLVED = 36;
/** In sigmas from 0. */
const SIGNIFICANT = 3;

export interface Delay {
  value: number;
  sigma: number;
}

export const delayKey = ({ gnss }: Draft): string => `${gnss}.delay`;

/** A delay that may well be 0 is taken to be, as where both logs have one clock. */
const constantOf = ({ value, sigma }: Delay): number =>
  Math.abs(value) > SIGNIFICANT * sigma ? Number(value.toFixed(4)) : 0;

/**
 * Puts the likeliest delay into the draft, unless the user gave one.
 *
 * @param from An earlier result, from which a short search will do.
 */
export async function findDelay(search: ConfigSearch, alignment: Alignment, from?: Delay): Promise<Delay | undefined> {
  const [{ draft }, key] = [search, delayKey(search.draft)];
  if (draft.isGiven(key)) return undefined;
  const costAt = async (delay: number): Promise<number> =>
    (await search.misfit({ [key]: delay })) + 0.5 * ((delay - alignment.delay) / PRIOR_SIGMA) ** 2;
  let { value, sigma } = from ?? { value: alignment.delay, sigma: PRIOR_SIGMA };
  for (const step of from ? [STEPS.findLast((each) => each > 3 * sigma) ?? STEPS[0]] : STEPS) {
    let [before, at, after] = [await costAt(value - step), await costAt(value), await costAt(value + step)];
    for (let taken = 0; taken < MOST_STEPS && Math.min(before, after) < at; taken++) {
      value += before < after ? -step : step;
      [before, at, after] =
        before < after ? [await costAt(value - step), before, at] : [at, after, await costAt(value + step)];
    }
    const rise = before + after - 2 * at;
    if (!(rise > 0 && rise < Infinity)) break;
    value += Math.max(-1, Math.min(1, (before - after) / (2 * rise))) * step;
    sigma = Math.min(PRIOR_SIGMA, step / Math.sqrt(rise));
    if (rise < RESOLVED) break;
  }
  draft.set({ [key]: constantOf({ value, sigma }) });
  return { value, sigma };
}

export function decideDelay(draft: Draft, delay: Delay, { isLocated }: Alignment): void {
  const [key, value] = [delayKey(draft), constantOf(delay)];
  const isShown = value !== 0 || isLocated || delay.sigma < PRIOR_SIGMA / 4;
  const shift = `The fixes are stamped ${Math.abs(value)} s ${value > 0 ? "later" : "earlier"} than the IMU's samples.`;
  const doubt = rounded(Math.hypot(delay.sigma, delay.value - value), 2);
  draft.decide({
    subject: "delay",
    ...(!isShown && { code: "assumed" }),
    choice: value ? shift : "The fixes and the IMU were taken to be on one clock.",
    evidence: isShown
      ? `The motion gives ${Number(delay.value.toFixed(4))} ± ${rounded(delay.sigma, 2)} s.`
      : `The log has too little motion to show an offset, so the sigmas allow for ${doubt} s; set ${key} if you know it.`,
    settings: { [key]: value, ...draft.unlessGiven({ [`${key}Sigma`]: doubt }) },
  });
}
