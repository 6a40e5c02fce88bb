// The receiver's delay and lever arm: estimated as states, then kept only as far as the motion shows them.
import { rounded } from "../core/findings.js";
import type { Belief } from "../estimation/belief.js";
import type { Alignment } from "./alignment.js";
import type { Draft } from "./draft.js";
import type { ConfigSearch } from "./config-search.js";

/** The priors, in seconds and metres. */
const DELAY_SIGMA = 0.15;
const ARM_SIGMA = 1;
/** In seconds: how well the comparison of the logs alone gives a delay. */
const SHOWN_DELAY_SIGMA = 0.05;
/** In sigmas from 0. A lever arm needs more, because it also soaks up the errors that the models leave out. */
const SIGNIFICANT_DELAY = 3;
const SIGNIFICANT_ARM = 5;

/**
 * What a lever arm must gain in the log-likelihood for each fix, and beyond 1 m for each m² too. Along the way of travel
 * it mimics a delay, and would otherwise be led far astray by small faults of the models.
 */
const ARM_GAIN_PER_FIX = 0.1;
const CLEAR_GAIN = 12;

const delayKey = ({ gnss }: Draft): string => `${gnss}.delay`;
const armKey = ({ gnss }: Draft): string => `${gnss}.leverArm`;

/** The settings that have the filter estimate whatever the user has not given. */
export function calibrationPriors(draft: Draft, delay: number): Record<string, unknown> {
  return {
    ...(!draft.isGiven(delayKey(draft)) && { [delayKey(draft)]: { value: delay, sigma: DELAY_SIGMA } }),
    ...(!draft.isGiven(armKey(draft)) && { [armKey(draft)]: { value: [0, 0, 0], sigma: ARM_SIGMA } }),
  };
}

export interface Component {
  value: number;
  sigma: number;
  /** Otherwise it is taken to be 0, and `value` and `sigma` are what was seen of it. */
  isKept: boolean;
}

/** Sets the least significant component to 0, and the others to what follows from that, until all are significant. */
export function significantPart(mean: number[], covariance: number[][], thresholds: number[]): Component[] {
  const components = mean.map((value, i) => ({ value, sigma: Math.sqrt(covariance[i][i]), isKept: true }));
  const significance = (component: Component): number =>
    Math.abs(component.value) / component.sigma / thresholds[components.indexOf(component)];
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

export interface Calibration {
  delay?: Component;
  arm?: Component[];
}

/** From the end of a run under `calibrationPriors`. */
function calibrationIn(draft: Draft, belief: Belief): Calibration {
  const name = draft.config.sensors[draft.receiver].name ?? "gnss";
  const hasDelay = !draft.isGiven(delayKey(draft));
  const hasArm = !draft.isGiven(armKey(draft)) && belief.layout.blocks.has(`${name}.leverArm`);
  const parts = [...(hasDelay ? [`${name}.delay`] : []), ...(hasArm ? [`${name}.leverArm`] : [])];
  const indices = parts.flatMap((part) => belief.part(part).map((_, i) => belief.layout.block(part).tangentOffset + i));
  const covariance = indices.map((i) => indices.map((j) => belief.covariance[i * belief.layout.tangentSize + j]));
  const components = significantPart(
    parts.flatMap((part) => belief.part(part)),
    covariance,
    indices.map((_, i) => (hasDelay && i === 0 ? SIGNIFICANT_DELAY : SIGNIFICANT_ARM)),
  );
  return { delay: hasDelay ? components[0] : undefined, arm: hasArm ? components.slice(-3) : undefined };
}

const kept = ({ value, isKept }: Component, decimals: number): number => (isKept ? Number(value.toFixed(decimals)) : 0);

/** As constants. */
function calibrationSettings(draft: Draft, { delay, arm }: Calibration): Record<string, unknown> {
  return {
    ...(delay && { [delayKey(draft)]: kept(delay, 4) }),
    ...(arm && { [armKey(draft)]: arm.map((component) => kept(component, 3)) }),
  };
}

/**
 * The filter finds a delay only from nearby, and the comparison of the logs may miss it, as when a long lever arm
 * swings. So the likeliest of a few starts is put into the draft, and into `alignment`.
 */
export async function seekDelay(search: ConfigSearch, alignment: Alignment): Promise<void> {
  const { draft } = search;
  if (draft.isGiven(delayKey(draft))) return;
  const steps = alignment.isLocated ? [-1, 1] : [-3, -2, -1, 1, 2, 3];
  const starts = steps.map((step) => alignment.delay + 2 * DELAY_SIGMA * step);
  let least = (await search.cost({})) - CLEAR_GAIN;
  for (const delay of starts) {
    const cost = await search.cost(calibrationPriors(draft, delay));
    if (cost < least) [least, alignment.delay] = [cost, delay];
  }
  draft.set(calibrationPriors(draft, alignment.delay));
}

/** Puts the likeliest delay and lever arm into the draft. The belief is that at the end of the run that gave them. */
export async function calibrate(search: ConfigSearch, alignment: Alignment): Promise<Calibration & { belief: Belief }> {
  const { draft, evaluator } = search;
  const priors = calibrationPriors(draft, alignment.delay);
  const estimate = async (settings: Record<string, unknown>): Promise<Calibration & { belief: Belief }> => {
    const belief = await search.estimate(settings);
    return { ...calibrationIn(draft, belief), belief };
  };
  let best = await estimate(priors);
  if (best.arm?.some(({ isKept }) => isKept)) {
    const arm = best.arm.map((component) => ({ ...component, isKept: false }));
    const plain = { ...(await estimate({ ...priors, [armKey(draft)]: [0, 0, 0] })), arm };
    const gain =
      (await search.cost(calibrationSettings(draft, plain))) - (await search.cost(calibrationSettings(draft, best)));
    const squaredLength = arm.reduce((sum, { value }) => sum + value * value, 0);
    const needed = ARM_GAIN_PER_FIX * evaluator.excerpt.logs[draft.receiver].time.length * Math.max(1, squaredLength);
    if (!(gain > Math.max(CLEAR_GAIN, needed))) best = plain;
  }
  if (best.delay && alignment.isLocated && Math.abs(kept(best.delay, 4) - alignment.delay) > 2 * SHOWN_DELAY_SIGMA) {
    // The filter is not robust, and can be led away from what the motion showed.
    const shown = { ...best, delay: { value: alignment.delay, sigma: SHOWN_DELAY_SIGMA, isKept: true } };
    const gain =
      (await search.cost(calibrationSettings(draft, best))) - (await search.cost(calibrationSettings(draft, shown)));
    if (gain > CLEAR_GAIN) best = shown;
  }
  draft.set(calibrationSettings(draft, best));
  return best;
}

export function decideCalibration(draft: Draft, calibration: Calibration, { isLocated }: Alignment): void {
  const { delay, arm } = calibration;
  const settings = calibrationSettings(draft, calibration);
  if (delay) {
    const value = kept(delay, 4);
    const isShown = delay.isKept || isLocated || delay.sigma < DELAY_SIGMA / 2;
    const shift = `The fixes are stamped ${Math.abs(value)} s ${value > 0 ? "later" : "earlier"} than the IMU's samples.`;
    draft.decide({
      subject: "delay",
      ...(!isShown && { code: "assumed" }),
      choice: value ? shift : "The fixes and the IMU were taken to be on one clock.",
      evidence: isShown
        ? `The motion gives ${Number(delay.value.toFixed(4))} ± ${rounded(delay.sigma, 2)} s.`
        : `The log has too little motion to show an offset; set ${delayKey(draft)} if you know one.`,
      settings: { [delayKey(draft)]: value },
    });
  }
  if (!arm) return;
  const list = (numbers: number[]): string => `[${numbers.map((each) => Number(each.toFixed(3))).join(", ")}]`;
  const unseen = [..."xyz"].filter((_, axis) => !arm[axis].isKept && arm[axis].sigma > ARM_SIGMA / 4);
  const estimate = `The filter estimates ${list(arm.map(({ value }) => value))} ± ${list(arm.map(({ sigma }) => sigma))} m`;
  const doubt = unseen.length
    ? ` The motion hardly shows ${unseen.join(", ")}; set ${armKey(draft)} if you know it.`
    : "";
  draft.decide({
    subject: "lever arm",
    choice: arm.some(({ isKept }) => isKept)
      ? `The antenna is at ${list(arm.map((each) => kept(each, 3)))} m in the IMU's axes.`
      : "The antenna was taken to be at the IMU.",
    evidence: `${estimate}; what is within ${SIGNIFICANT_ARM} sigmas of 0, or hardly improves the fit, is taken as 0.${doubt}`,
    settings: { [armKey(draft)]: settings[armKey(draft)] },
  });
}
