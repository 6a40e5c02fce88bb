import { checkChoice, type KeySet } from "../../core/checks.js";
import type { Geometry } from "../geometry.js";
import { type Parameter, checkParameter, isEstimated, nominalValue } from "../parameter.js";

/** The options of a sensor that has a place and axes of its own on the body. The others take some of them. */
export interface SensorOptions {
  /** Default: its `type` in a configuration, such as "gnss" or "relative-pose". */
  name?: string;
  /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
  delay?: Parameter;
  /** 2 if the motion is planar. Default: 3. */
  dimension?: 2 | 3;
  /** The sensor's position in the body frame, in metres. Default: the body's origin. */
  leverArm?: Parameter;
  /** The rotation from its axes to the body's, in radians: a rotation vector, or an angle in the plane. Default: 0. */
  mounting?: Parameter;
}

export const SENSOR_KEYS: KeySet<SensorOptions> = {
  name: true,
  delay: true,
  dimension: true,
  leverArm: true,
  mounting: true,
};

/** The keys of `Omit<SensorOptions, Key>`. */
export function sensorKeysWithout<Key extends keyof SensorOptions>(key: Key): KeySet<Omit<SensorOptions, Key>> {
  return Object.fromEntries(Object.entries(SENSOR_KEYS).filter(([each]) => each !== key)) as typeof SENSOR_KEYS;
}

export function leverArmOf({ leverArm }: SensorOptions, { dimension }: Geometry, name: string): Parameter {
  return checkParameter(leverArm ?? new Float64Array(dimension), dimension, `${name}.leverArm`);
}

export function mountingOf({ mounting }: SensorOptions, { angles }: Geometry, name: string): Parameter {
  return checkParameter(mounting ?? new Float64Array(angles), angles, `${name}.mounting`);
}

/** Whether a parameter is known to be zero, so that what it multiplies is not needed. */
export function isZero(parameter: Parameter): boolean {
  return !isEstimated(parameter) && nominalValue(parameter).every((x) => x === 0);
}

/** Some of the axes x, y and z, in that order. */
export type Axes = "x" | "y" | "z" | "xy" | "xz" | "yz" | "xyz";
export const AXES = ["x", "y", "z", "xy", "xz", "yz", "xyz"] as const;

export function axisIndices(axes: Axes, name: string): number[] {
  checkChoice(axes, AXES, `${name}.axes`);
  return [...axes].map((axis) => "xyz".indexOf(axis));
}
