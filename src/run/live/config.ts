import { InputError } from "../../core/errors.js";
import { checkConfig } from "../../config/parse.js";
import type { CheckedConfig } from "../../config/schema.js";
import type { MotionConfig, RunConfig, SensorConfig } from "../../config/types.js";
import { ESTIMATORS, SENSORS } from "../../catalog/index.js";

/** What a navigator calls its motion's stream. */
export const MOTION_STREAM = "motion";

/** A run's configuration. It needs no `file`; any that it has are not read, and nor are `truth` and `output`. */
export interface NavigatorConfig extends Omit<RunConfig, "motion" | "sensors"> {
  /** What carries the state forward. Its samples are pushed as "motion". */
  motion: { [Each in MotionConfig as Each["type"]]: Omit<Each, "file"> & { file?: string } }[MotionConfig["type"]];
  /** What corrects the state. A sensor's samples are pushed under its name. */
  sensors: { [Each in SensorConfig as Each["type"]]: Omit<Each, "file"> & { file?: string } }[SensorConfig["type"]][];
}

function withFile(entry: unknown): unknown {
  if (typeof entry !== "object" || entry === null || !("type" in entry)) return entry;
  const descriptor = Object.entries(SENSORS).find(([type]) => type === entry.type)?.[1];
  return descriptor && !descriptor.read ? entry : { ...entry, file: "(pushed)" };
}

function refuse(message: string): never {
  throw new InputError("configuration", message);
}

/** Checks it by the schema of a run, with a stand-in for each file. */
export async function checkNavigatorConfig(config: NavigatorConfig): Promise<CheckedConfig> {
  const { motion, sensors, initial } = config ?? refuse("A navigator needs a configuration.");
  if (initial?.from === "truth") refuse('initial.from: a navigator has no "truth". Give the values, or leave it out.');
  const checked = await checkConfig({
    ...config,
    motion: withFile(motion),
    sensors: Array.isArray(sensors) ? sensors.map(withFile) : sensors,
    truth: undefined,
  });
  const { type } = checked.estimator;
  if (!ESTIMATORS[type].isCausal) {
    const causal = Object.keys(ESTIMATORS).filter((each) => ESTIMATORS[each].isCausal);
    refuse(
      `estimator.type: "${type}" needs the whole log, so a navigator cannot use it. Take one of: ${causal.join(", ")}.`,
    );
  }
  if ("noiseFile" in checked.motion && checked.motion.noiseFile)
    refuse("motion.noiseFile: a navigator reads no files. Give the noise values instead.");
  if (checked.motion.type === "differential-drive" && (checked.motion.totals ?? checked.motion.modulus))
    refuse(
      "A Navigator takes no running totals. Push the ticks since the previous row, and leave out motion.totals and motion.modulus.",
    );
  return checked;
}
