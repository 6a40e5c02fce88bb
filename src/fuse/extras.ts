// Further models, each kept only if it makes the fixes clearly likelier.
import { rounded } from "../core/findings.js";
import { valueAt } from "../config/paths.js";
import { FLAT_REACH } from "../navigation/world.js";
import type { ConfigSearch } from "./config-search.js";

/** The gain in the log-likelihood that pays for a further model. */
const WORTHWHILE = 8;
/** The prior of a scale factor. */
const SCALE = { value: [1, 1, 1], sigma: 0.02 };
/** An NIS of 30 sigmas. */
const WIDE_GATE = 900;

interface Extra {
  subject: string;
  key: string;
  value: unknown;
  choice: string;
}

/** Returns the cost that the draft then has. */
async function consider(search: ConfigSearch, extra: Extra, cost: number): Promise<number> {
  const { subject, key, value, choice } = extra;
  if (search.draft.isGiven(key)) return cost;
  const settings = { [key]: value };
  const changed = await search.cost(settings);
  if (!(changed < cost - WORTHWHILE)) return cost;
  const evidence = `That raises the log-likelihood of the fixes by ${rounded(cost - changed)}.`;
  search.draft.decide({ subject, choice, evidence, settings });
  return changed;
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

/** A gate that rejects true fixes makes the following ones less likely, and so does one that lets false ones in. */
export async function decideGate(search: ConfigSearch): Promise<void> {
  const choice = "The gate was widened, because the surprising fixes are borne out by those that follow.";
  const extra = { subject: "gate", key: `${search.draft.gnss}.gate`, value: WIDE_GATE, choice };
  const cost = await search.cost({});
  if ((await consider(search, extra, cost)) === cost) return;
  if (search.evaluator.excerpt.isPart || (await search.rejections())) return;
  // A gate that rejects nothing could only reset the estimate, for surprises that it follows well enough.
  const { draft } = search;
  const evidence = `${draft.decisions.pop()?.evidence} No fix is off by 30 sigmas.`;
  draft.decide({
    subject: "gate",
    choice: choice.replace("widened", "left open"),
    evidence,
    settings: { [extra.key]: false },
  });
}
