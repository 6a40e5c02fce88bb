// What the filter, the smoother and the window have in common for their callers.
import { checkNonNegative, checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { GroupElement } from "../lie/group.js";
import type { Invariance } from "../lie/kernel.js";
import type { State } from "../lie/state.js";
import type { Belief } from "./binding/belief.js";
import type { MotionModel, SensorModel } from "./model.js";
import { type Measurement, Whitener } from "./noise.js";

export interface EstimatorOptions<Element extends GroupElement> {
  motion: MotionModel;
  /** The sensors whose parameters are to be estimated. Others need not be listed. */
  sensors?: readonly SensorModel[];
  /**
   * The state at `time`, with a covariance, on the motion's group or one that begins with the same parts. The
   * estimated parameters that it does not hold are appended, with the priors that their models give.
   */
  initial: State<Element>;
  /** In seconds, on the motion's clock. Default: 0. */
  time?: number;
  /** Default: "right-invariant". */
  error?: Invariance;
}

export interface PredictOptions {
  /** For each input, the standard deviation of an extra error that lasts this step, as when the input is a guess. */
  inputSigma?: ArrayLike<number>;
}

export interface UpdateOptions {
  /** A measurement whose NIS exceeds this is not used. Default: no limit. */
  gate?: number;
}

export interface UpdateResult {
  /** Measured minus predicted, before the update. */
  innovation: number[];
  /** The normalised innovation squared. For a consistent estimator it is χ², with the innovation's length as its mean. */
  nis: number;
  /** The natural logarithm of the measurement's density under the prediction. */
  logLikelihood: number;
  /** False if the gate refused it. */
  used: boolean;
}

/** An estimator that is fed in time order. */
export interface Estimator<Element extends GroupElement = GroupElement> {
  /** In seconds, on the motion's clock. */
  readonly time: number;
  /** The estimate at `time`, from all that has been fed. */
  readonly state: State<Element>;
  /** @internal */
  readonly belief: Belief;
  /** Moves on by `dt` seconds of constant `input`. */
  predict(input: ArrayLike<number>, dt: number, options?: PredictOptions): void;
  /**
   * Takes in a measurement. One whose `time`, less the sensor's delay, is not the present is compared with the state
   * extrapolated under the last input, which is good for a fraction of a second.
   */
  update(sensor: SensorModel, measurement: Measurement, options?: UpdateOptions): UpdateResult;
}

/** Checks a step's arguments, copies the input to `out`, and returns a copy of `inputSigma`. */
export function takeStep(
  input: ArrayLike<number>,
  dt: number,
  options: PredictOptions | undefined,
  out: Float64Array,
): Float64Array | undefined {
  checkVector(input, out.length, "The input");
  checkNonNegative(dt, "dt");
  if (options?.inputSigma) checkVector(options.inputSigma, out.length, "inputSigma");
  for (let i = 0; i < out.length; i++) out[i] = input[i];
  return options?.inputSigma && Float64Array.from(options.inputSigma);
}

/** A measurement that has passed its checks, and shares nothing with the caller's. */
export interface Observation {
  sensor: SensorModel;
  value: Float64Array;
  noise: Whitener;
  time: number | undefined;
}

export function observe(
  sensor: SensorModel,
  measurement: Measurement,
  { gate = Infinity }: UpdateOptions = {},
): Observation {
  const { value, time } = measurement;
  checkVector(value, sensor.valueSize ?? sensor.size, `The measurement of "${sensor.name}"`);
  checkVector([time ?? 0], 1, `The time of the measurement of "${sensor.name}"`);
  if (!(gate >= 0)) throw new InputError("out-of-range", `The gate is ${gate}; it must not be negative.`);
  return {
    sensor,
    time,
    value: Float64Array.from(value),
    noise: Whitener.of(measurement, sensor.size, `"${sensor.name}"`),
  };
}
