// Which numbers of a configuration are noise values, and how a point of the search sets them.
import { rounded } from "../core/findings.js";
import type { InputSource } from "../io/file.js";
import { readImuNoise } from "../io/logs/read.js";
import { valueAt } from "../config/paths.js";
import type { CheckedConfig } from "../config/schema.js";
import { MOTIONS, SENSORS } from "../catalog/index.js";
import type { NoiseParameter } from "../catalog/descriptor.js";

export type NoiseValue = number | number[];

const isNoiseValue = (value: unknown): value is NoiseValue => typeof value === "number" || Array.isArray(value);

/** A value of 0 says that there is no such noise, and no factor would change it. */
const parameterOf = (key: string, start: unknown): NoiseParameter[] =>
  isNoiseValue(start) && [start].flat().some((each) => each > 0) ? [{ key, start }] : [];

/** With the values of `motion.noiseFile` in place of those that the configuration leaves out. */
export async function withFileNoise(
  config: CheckedConfig,
  open: (path: string) => InputSource,
): Promise<CheckedConfig> {
  const { motion } = config;
  if (motion.type !== "imu" || !motion.noiseFile) return config;
  return { ...config, motion: { ...(await readImuNoise(open(motion.noiseFile))), ...motion } };
}

export function motionNoise({ motion }: CheckedConfig): NoiseParameter[] {
  return Object.entries(MOTIONS[motion.type].noise).flatMap(([name, usual]) =>
    parameterOf(`motion.${name}`, valueAt(motion, name) ?? usual),
  );
}

function sensorParameters(config: CheckedConfig, index: number): NoiseParameter[] {
  const sensor = config.sensors[index];
  const sigma = valueAt(sensor, "sigma");
  const keys = isNoiseValue(sigma) ? ["sigma"] : Object.keys(sigma ?? {}).map((part) => `sigma.${part}`);
  const own =
    SENSORS[sensor.type].noise?.(sensor, MOTIONS[config.motion.type].dimension ?? 3) ??
    keys.flatMap((key) => parameterOf(key, valueAt(sensor, key)));
  return own.map((parameter) => ({ ...parameter, key: `sensors.${index}.${parameter.key}` }));
}

export function noiseParameters(config: CheckedConfig): NoiseParameter[] {
  return [...motionNoise(config), ...config.sensors.flatMap((_, index) => sensorParameters(config, index))];
}

/** The values by key, when each parameter is multiplied by the exponential of its coordinate. */
export function valuesAt(
  parameters: readonly NoiseParameter[],
  point: readonly number[],
  digits = 15,
): Record<string, NoiseValue> {
  const values: Record<string, NoiseValue> = {};
  parameters.forEach(({ key, start, part }, j) => {
    const turned = (value: number, axis: number): number =>
      part && (part === "vertical") !== (axis === 2) ? value : rounded(value * Math.exp(point[j]), digits);
    const value = values[key] ?? start;
    values[key] = typeof value === "number" ? turned(value, 0) : value.map(turned);
  });
  return values;
}

/** The one number that stands for a parameter in a report, or all of them if they differ. */
export function shownValue({ part }: NoiseParameter, value: NoiseValue): NoiseValue {
  if (typeof value === "number") return value;
  const own = part === "vertical" ? value.slice(2) : part ? value.slice(0, 2) : value;
  return own.every((each) => each === own[0]) ? own[0] : own;
}
