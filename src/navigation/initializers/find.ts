import type { CheckedConfig } from "../../config/schema.js";
import type { Recording } from "../../run/load.js";
import { startFromData } from "./heading-search.js";
import { odometricStart } from "./odometric.js";
import type { Start } from "./start.js";
import { statedStart } from "./stated.js";

/** The start that the configuration states, or else one from the data. */
export function findStart({ initial }: CheckedConfig, recording: Recording): Start {
  if (initial) return statedStart(initial, recording);
  return recording.motion.model.parts.includes("velocity") ? startFromData(recording) : odometricStart(recording);
}
