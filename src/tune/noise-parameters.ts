// Which numbers of a configuration are noise values, and how a point of the search sets them.
import { rounded } from "../core/findings.js";
import type { InputSource } from "../io/file.js";
import { readImuNoise } from "../io/logs/read.js";
import { valueAt } from "../config/paths.js";
import type { CheckedConfig } from "../config/schema.js";
import { MOTION_KINDS, type CheckedSensor } from "../catalog/index.js";

export type NoiseValue = number | number[];

/** One factor of the search. It multiplies a value of the configuration, or some of its components. */
export interface Knob {
  /** As `--set` takes it. */
  key: string;
  start: NoiseValue;
  part?: "horizontal" | "vertical";
}

const isNoiseValue = (value: unknown): value is NoiseValue => typeof value === "number" || Array.isArray(value);

/** A value of 0 says that there is no such noise, and no factor would change it. */
const knobOf = (key: string, start: unknown): Knob[] =>
  isNoiseValue(start) && [start].flat().some((each) => each > 0) ? [{ key, start }] : [];

/** A receiver's height is worse than its place by a ratio of its own. */
function receiverKnobs(key: string, value: unknown, dimension: number): Knob[] {
  if (dimension === 2 || !isNoiseValue(value)) return knobOf(key, value);
  const start = typeof value === "number" ? [value, value, value] : value;
  return (["horizontal", "vertical"] as const).map((part) => ({ key, start, part }));
}

/** With the values of `motion.noiseFile` in place of those that the configuration leaves out. */
export async function withFileNoise(
  config: CheckedConfig,
  open: (path: string) => InputSource,
): Promise<CheckedConfig> {
  const { motion } = config;
  if (motion.type !== "imu" || !motion.noiseFile) return config;
  return { ...config, motion: { ...(await readImuNoise(open(motion.noiseFile))), ...motion } };
}

export function motionKnobs({ motion }: CheckedConfig): Knob[] {
  return Object.entries(MOTION_KINDS[motion.type].noise).flatMap(([name, usual]) =>
    knobOf(`motion.${name}`, valueAt(motion, name) ?? usual),
  );
}

function sensorKnobs(config: CheckedConfig, index: number): Knob[] {
  const sensor: CheckedSensor = config.sensors[index];
  const at = (name: string): [string, unknown] => [`sensors.${index}.${name}`, valueAt(sensor, name)];
  if (sensor.type !== "gnss") {
    const sigma = valueAt(sensor, "sigma");
    const names = isNoiseValue(sigma) ? ["sigma"] : Object.keys(sigma ?? {}).map((part) => `sigma.${part}`);
    return names.flatMap((name) => knobOf(...at(name)));
  }
  const { dimension } = MOTION_KINDS[config.motion.type];
  const [key, value = 1] = at(sensor.sigma === undefined ? "sigmaFactor" : "sigma");
  return [...receiverKnobs(key, value, dimension), ...receiverKnobs(...at("slowError.sigma"), dimension)];
}

export function allKnobs(config: CheckedConfig): Knob[] {
  return [...motionKnobs(config), ...config.sensors.flatMap((_, index) => sensorKnobs(config, index))];
}

/** The values by key, when each knob is turned by the exponential of its coordinate. */
export function valuesAt(knobs: readonly Knob[], point: readonly number[], digits = 15): Record<string, NoiseValue> {
  const values: Record<string, NoiseValue> = {};
  knobs.forEach(({ key, start, part }, j) => {
    const turned = (value: number, axis: number): number =>
      part && (part === "vertical") !== (axis === 2) ? value : rounded(value * Math.exp(point[j]), digits);
    const value = values[key] ?? start;
    values[key] = typeof value === "number" ? turned(value, 0) : value.map(turned);
  });
  return values;
}

/** The one number that stands for a knob in a report, or all of them if they differ. */
export function shownValue({ part }: Knob, value: NoiseValue): NoiseValue {
  if (typeof value === "number") return value;
  const own = part === "vertical" ? value.slice(2) : part ? value.slice(0, 2) : value;
  return own.every((each) => each === own[0]) ? own[0] : own;
}
