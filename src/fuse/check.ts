// Is what the search found physically possible?
import { valueAt } from "../config/paths.js";
import type { NoiseEstimate } from "../tune/noise.js";
import type { ConfigSearch } from "./config-search.js";

/** Ten times the priors and more, and so some hundred times a consumer data sheet's figure. A crashing multicopter needs less. */
const NOISIEST = { "motion.gyroNoise": 0.03, "motion.accelNoise": 0.8 };

/** Goes back to the priors if the noise values that were found need impossible biases, and the priors do not. */
export async function preferPossible(search: ConfigSearch, noise: readonly NoiseEstimate[]): Promise<NoiseEstimate[]> {
  const { draft, prior } = search;
  const impossible = await search.impossible({});
  const settings = Object.fromEntries(noise.map(({ key }) => [key, valueAt(prior, key)]));
  if (!impossible.length || !noise.length || (await search.impossible(settings)).length) return [...noise];
  const evidence = `With those that predict the fixes best, the estimate needs ${impossible.join(" and ")}.`;
  draft.decide({ subject: "IMU noise", code: "assumed", choice: "Usual noise values were taken.", evidence, settings });
  return [];
}

/** A noise that no IMU has hides a fault of the logs. */
export function noiseDoubts(noise: readonly NoiseEstimate[]): string[] {
  return Object.entries(NOISIEST).flatMap(([key, most]) => {
    const found = Number(noise.find((each) => each.key === key)?.after);
    const advice = "Check that the IMU is fixed to the body, and that its gyro and accelerometer have the same axes";
    return found > most ? `The fixes fit only with a ${key} of ${found}, which no working IMU has. ${advice}.` : [];
  });
}
