// The antenna's place: estimated as a state, then kept only as far as the motion shows it.
import { rounded } from "../core/findings.js";
import type { Belief } from "../estimation/belief.js";
import type { ConfigSearch } from "./config-search.js";
import type { Draft } from "./draft.js";

/** In metres: the prior on each axis, for an antenna on the roof of a car or the tail of a small aircraft. */
const PRIOR_SIGMA = 1;
/** In sigmas from 0. More than is usual, because a lever arm also takes up the errors that the models leave out. */
const SIGNIFICANT = 5;
/**
 * What a lever arm must gain in the log-likelihood for each fix, and beyond 1 m for each m² too. A fix's error is like
 * its neighbours', so small faults of the models gain in proportion to the log's length, and so must a real one.
 */
const GAIN_PER_FIX = 0.1;

export const armKey = ({ gnss }: Draft): string => `${gnss}.leverArm`;

/** The setting that has the filter estimate it, unless the user has given it. */
export const armPrior = (draft: Draft): Record<string, unknown> =>
  draft.unlessGiven({ [armKey(draft)]: { value: [0, 0, 0], sigma: PRIOR_SIGMA } });

export interface Component {
  value: number;
  sigma: number;
  /** Otherwise it is taken to be 0, and `value` and `sigma` are what was seen of it. */
  isKept: boolean;
}

/** Sets the least significant component to 0, and the others to what follows from that, until all are significant. */
export function significantPart(mean: number[], covariance: number[][], threshold: number): Component[] {
  const components = mean.map((value, i) => ({ value, sigma: Math.sqrt(covariance[i][i]), isKept: true }));
  const significance = (component: Component): number => Math.abs(component.value) / component.sigma / threshold;
  for (let p = covariance; ;) {
    const [weakest] = components.filter(({ isKept }) => isKept).sort((a, b) => significance(a) - significance(b));
    if (!weakest || significance(weakest) >= 1) return components;
    weakest.isKept = false;
    const [k, before] = [components.indexOf(weakest), p];
    p = before.map((row, i) => row.map((each, j) => each - (before[i][k] * before[k][j]) / before[k][k]));
    components.forEach((component, i) => {
      if (!component.isKept) return;
      component.value -= (before[i][k] / before[k][k]) * weakest.value;
      component.sigma = Math.sqrt(p[i][i]);
    });
  }
}

const constantOf = (arm: Component[]): number[] =>
  arm.map(({ value, isKept }) => (isKept ? Number(value.toFixed(3)) : 0));

/** Puts the likeliest lever arm into the draft. The belief is that at the end of the run that gave it. */
export async function findLeverArm(search: ConfigSearch): Promise<{ arm?: Component[]; belief: Belief }> {
  const { draft, evaluator } = search;
  const [key, belief] = [armKey(draft), await search.estimate(armPrior(draft))];
  if (draft.isGiven(key)) return { belief };
  const part = `${draft.config.sensors[draft.receiver].name ?? "gnss"}.leverArm`;
  let arm = significantPart(belief.part(part), belief.covarianceOf(part), SIGNIFICANT);
  if (arm.some(({ isKept }) => isKept)) {
    const gain = (await search.misfit({ [key]: [0, 0, 0] })) - (await search.misfit({ [key]: constantOf(arm) }));
    const needed =
      GAIN_PER_FIX *
      evaluator.excerpt.logs[draft.receiver].time.length *
      Math.max(1, Math.hypot(...constantOf(arm)) ** 2);
    if (!(gain > needed)) arm = arm.map((component) => ({ ...component, isKept: false }));
  }
  draft.set({ [key]: constantOf(arm) });
  return { arm, belief };
}

export function decideLeverArm(draft: Draft, arm: Component[]): void {
  const key = armKey(draft);
  const list = (numbers: number[]): string => `[${numbers.map((each) => Number(each.toFixed(3))).join(", ")}]`;
  // A component that is taken as 0 is anywhere between that and its estimate.
  const doubts = arm.map(({ value, sigma, isKept }) =>
    rounded(Math.min(PRIOR_SIGMA, isKept ? sigma : Math.hypot(sigma, value / Math.sqrt(3))), 2),
  );
  const unseen = [..."xyz"].filter((_, axis) => doubts[axis] > PRIOR_SIGMA / 4);
  const estimate = `The filter estimates ${list(arm.map(({ value }) => value))} ± ${list(arm.map(({ sigma }) => sigma))} m`;
  const advice = unseen.length
    ? ` The motion hardly shows ${unseen.join(", ")}, which widens the sigmas; set ${key} if you know it.`
    : "";
  draft.decide({
    subject: "lever arm",
    choice: arm.some(({ isKept }) => isKept)
      ? `The antenna is at ${list(constantOf(arm))} m in the IMU's axes.`
      : "The antenna was taken to be at the IMU.",
    evidence: `${estimate}; what is within ${SIGNIFICANT} sigmas of 0, or hardly improves the fit, is taken as 0.${advice}`,
    settings: { [key]: constantOf(arm), ...draft.unlessGiven({ [`${key}Sigma`]: doubts }) },
  });
}
