// A motion or a sensor as the pipeline sees it: a model, and how a row of its stream becomes the model's input.
import type { MotionModel, SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import type { Loss } from "../solver/model/loss.js";
import type { PseudoMeasurementSource } from "./detectors/pseudo-measurement.js";

/** One sample, by the names of the plain table's columns. What it lacks is undefined. */
export type Row = Readonly<Record<string, number>>;

export const SAMPLINGS = ["instant", "ending", "starting", "increments"] as const;
export type Sampling = (typeof SAMPLINGS)[number];

export interface Motion {
  model: MotionModel;
  /** The plain table's columns, in the order of the model's input. */
  keys: readonly string[];
  /** Turns the values of `keys` into the model's input (or its integral, for increments), in place. */
  convert?: (values: Float64Array) => void;
  sampling: Sampling;
  /** For each input, how far it may stray within a second in which it is not measured. */
  typicalChange: number[];
  /** For each input, a size below which no sensor of its kind clips. Without it, clipping is not looked for. */
  leastRange?: number[];
  /** For an input of triads, a size beyond which no sensor reads. Without it, freezes are not looked for. */
  widestRange?: number[];
  /** For each input, the density of its white noise. */
  densities?: number[];
}

const byTriad = (gyro: number, accel: number): number[] => [gyro, gyro, gyro, accel, accel, accel];

/** What holds for any IMU, in rad/s and m/s². */
export const IMU_INPUT = {
  keys: ["gx", "gy", "gz", "ax", "ay", "az"],
  typicalChange: byTriad(0.1, 1),
  // Just under the narrowest ranges that are sold, 125 °/s and 2 g; and just over the widest, 20,000 °/s and 500 g.
  leastRange: byTriad(2.1, 19),
  widestRange: byTriad(360, 5000),
};

/** A value in the world, with a standard deviation for each component of its error. */
export interface Guess {
  value: number[];
  sigma: number[];
}

/** What a sensor can tie to the world. `position` is horizontal, and `body-velocity` is in the body's axes. */
export type Observable = "position" | "height" | "velocity" | "body-velocity" | "tilt" | "heading";

export interface Sensor {
  model: SensorModel;
  /** The plain table's columns that every row must have, and those that it may. */
  keys: readonly string[];
  optionalKeys?: readonly string[];
  /** Without its time. */
  measurement: (row: Row) => Measurement;
  /** Empty for a sensor of change, or of points that it must map itself. */
  observes: readonly Observable[];
  /** For a sensor whose rows are places in the world. The first of them sets the frame, and a run can start from them. */
  fix?: (row: Row) => Guess;
  /** For a sensor without a stream: makes the source of its pseudo-measurements, for one pass over the motion. */
  pseudo?: (motion: Pick<Motion, "densities">) => PseudoMeasurementSource;
  /** The largest NIS that is used, or false for any. By default it follows the noise that is seen. */
  gate?: number | boolean;
  loss?: Loss;
  /** For fixes: the sigmas of what is taken as constant. The offset is in world axes, and the lever arm in the body's. */
  considered?: { offset: ArrayLike<number>; leverArm: ArrayLike<number>; delay: number };
}

export interface Models {
  motion: Motion;
  sensors: Sensor[];
}

/** Turns these rows of a motion's columns into its model's input, in place. */
export function convertRows({ convert }: Motion, columns: Float64Array[], first: number, end: number): void {
  if (!convert) return;
  const values = new Float64Array(columns.length);
  for (let row = first; row < end; row++) {
    for (let i = 0; i < values.length; i++) values[i] = columns[i][row];
    convert(values);
    for (let i = 0; i < values.length; i++) columns[i][row] = values[i];
  }
}

/** Whether a sensor with a stream observes any of these. */
export function isObserved(sensors: readonly Pick<Sensor, "observes" | "pseudo">[], ...what: Observable[]): boolean {
  return sensors.some(({ observes, pseudo }) => !pseudo && observes.some((each) => what.includes(each)));
}

/** Whether the input is that of an IMU: three rates, then three specific forces. */
export function isInertial({ inputSize, parameters }: MotionModel): boolean {
  return inputSize === 6 && "gyroBias" in parameters && "accelBias" in parameters;
}
