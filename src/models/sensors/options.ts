import { checkChoice } from "../../core/checks.js";
import { type Parameter, checkParameter, isEstimated, nominalValue } from "../parameter.js";
import type { Dimension, Geometry } from "../geometry.js";

/** What every built-in sensor takes. */
export interface SensorOptions {
  /** Default: its `type` in a configuration, such as "gnss". */
  name?: string;
  /** Seconds by which its stamps are later than the motion's clock. Default: 0. */
  delay?: Parameter;
}

export interface DimensionOption {
  /** 2 if the motion is planar. Default: 3. */
  dimension?: Dimension;
}

export interface LeverArmOption {
  /** The sensor's position in the body frame, in metres. Default: the body's origin. */
  leverArm?: Parameter;
}

export interface MountingOption {
  /** The rotation from the sensor's axes to the body's, in radians: a rotation vector, or an angle in the plane. Default: 0. */
  mounting?: Parameter;
}

export function leverArmOf({ leverArm }: LeverArmOption, { dimension }: Geometry, name: string): Parameter {
  return checkParameter(leverArm ?? new Float64Array(dimension), dimension, `${name}.leverArm`);
}

export function mountingOf({ mounting }: MountingOption, { angles }: Geometry, name: string): Parameter {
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
