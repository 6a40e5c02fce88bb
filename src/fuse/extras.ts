// Further models, each kept only if it clearly improves the prediction of hidden fixes.
import { rounded } from "../core/findings.js";
import { valueAt } from "../config/paths.js";
import { FLAT_REACH } from "../navigation/world.js";
import { delayKey } from "./delay.js";
import { type ConfigSearch, STRONG_EVIDENCE } from "./config-search.js";

/** In nats: "positive" evidence (Kass and Raftery, 1995). It is enough, for a model that is likely beforehand. */
const EVIDENCE = 2;
/** The prior of a scale factor. Data sheets of consumer IMUs allow 1 to 3 %. */
const SCALE = { value: [1, 1, 1], sigma: 0.02 };
/** In s and s/√s: a crystal that is 100 ppm off gains 0.06 s in ten minutes. */
const DRIFT = { sigma: 0.05, walk: 0.002 };

interface Extra {
  subject: string;
  key: string;
  value: unknown;
  /** What is tried, if that is not `value`. */
  trial?: unknown;
  choice: string;
  /** In nats, for one that is not likely beforehand. */
  evidence?: number;
}

/** Returns the cost that the draft then has. */
async function consider(search: ConfigSearch, extra: Extra, cost: number): Promise<number> {
  const { subject, key, value, choice } = extra;
  if (search.draft.isGiven(key)) return cost;
  const settings = { [key]: value };
  const changed = await search.cost({ [key]: extra.trial ?? value });
  if (!(changed < cost - (extra.evidence ?? EVIDENCE)) || (await search.impossible(settings)).length) return cost;
  const evidence = `That raises the log-likelihood of the hidden fixes by ${rounded(cost - changed)}.`;
  search.draft.decide({ subject, choice, evidence, settings });
  return extra.trial ? search.cost({}) : changed;
}

/** `reach` is how far the fixes get from the first, in metres. */
export function decideRoundEarth({ draft, evaluator }: ConfigSearch, reach: number): void {
  if (reach < FLAT_REACH || !evaluator.excerpt.origin || draft.isGiven("earth.rotation")) return;
  draft.decide({
    subject: "Earth",
    choice: "The Earth is taken to be round and to turn.",
    evidence: `The track goes ${rounded(reach / 1000)} km from where it starts.`,
    settings: { "earth.rotation": true },
  });
}

export async function decideExtras(search: ConfigSearch): Promise<void> {
  const { config } = search.draft;
  const extras: Extra[] = [
    { subject: "gyro", key: "motion.gyroScale", value: SCALE, choice: "The gyro's scale factors are estimated." },
    {
      subject: "accelerometer",
      key: "motion.accelScale",
      value: SCALE,
      choice: "The accelerometer's scale factors are estimated.",
    },
  ];
  const delay = valueAt(config, delayKey(search.draft));
  if (typeof delay === "number" && delay !== 0) {
    // The result keeps to one delay, so that a single shift lays it on the receiver's clock.
    const choice = "The two clocks do not run at one rate, so the delay is left for the estimator to refine.";
    extras.push({
      subject: "delay",
      key: delayKey(search.draft),
      value: { value: delay, sigma: DRIFT.sigma },
      trial: { value: delay, ...DRIFT },
      choice,
      evidence: STRONG_EVIDENCE,
    });
  }
  if (search.evaluator.excerpt.origin && !valueAt(config, "earth.rotation"))
    extras.push({
      subject: "Earth",
      key: "earth.rotation",
      value: true,
      choice: "The Earth's rotation is accounted for.",
    });
  if (!config.sensors.some(({ type }) => type === "stillness")) {
    const choice = "Where the body stands still, that is used.";
    extras.push({
      subject: "stillness",
      key: `sensors.${config.sensors.length}`,
      value: { type: "stillness" },
      choice,
    });
  }
  let cost = await search.cost({});
  for (const extra of extras) cost = await consider(search, extra, cost);
}
