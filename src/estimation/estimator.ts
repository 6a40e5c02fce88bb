// What the filters, the smoother and the window have in common for their callers.
import { checkFinite, checkNonNegative, checkOptions, checkVector, type KeySet } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { GroupElement } from "../lie/group.js";
import type { Invariance } from "../lie/kernel.js";
import type { State } from "../lie/state.js";
import { type Loss, checkLoss } from "../solver/model/loss.js";
import type { Belief } from "./belief.js";
import type { Reading } from "./bound-sensor.js";
import type { StateLayout } from "./layout.js";
import type { StepExtras } from "./propagator.js";
import type { MotionModel, SensorModel } from "../models/model.js";
import { type Measurement, Whitener } from "../models/noise.js";
import { type Numbers, perComponent } from "../models/parameter.js";

/** Seconds. A measurement further than this from an estimator's time is taken to count from another epoch. */
const FURTHEST_STAMP = 3600;

/** What every estimator takes. */
export interface EstimatorOptions<Element extends GroupElement> {
  /** How the state moves under the input of `predict`. */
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
  /**
   * The invariant error. It is that of a filter's covariance with `reset: false`, and of a window's prior with
   * `firstEstimateJacobians: false`; otherwise both give the same estimate. Default: "right-invariant".
   */
  error?: Invariance;
}

export const ESTIMATOR_KEYS: KeySet<EstimatorOptions<GroupElement>> = {
  motion: true,
  sensors: true,
  initial: true,
  time: true,
  error: true,
};
const PREDICT_KEYS: KeySet<PredictOptions> = { inputSigma: true, jumpSigma: true };
const UPDATE_KEYS: KeySet<UpdateOptions> = { gate: true, loss: true };
const MEASUREMENT_KEYS: KeySet<Measurement> = {
  value: true,
  sigma: true,
  covariance: true,
  information: true,
  time: true,
  landmark: true,
};

/** Uncertainty that one prediction adds to that of the motion model. */
export interface PredictOptions {
  /** For each input, the standard deviation of an extra error that lasts this step, as when the input is a guess. */
  inputSigma?: Numbers;
  /** For parts of the state by name, the standard deviation of a jump after this step, as when the track is lost. */
  jumpSigma?: Readonly<Record<string, Numbers>>;
}

/** How one measurement is judged. */
export interface UpdateOptions {
  /** A measurement whose NIS exceeds this is not used. Default: no limit. */
  gate?: number;
  /**
   * A robust loss of the squared residual in units of the noise, such as `huberLoss(2)` from `lienav/solver`. It lowers
   * the weight of a measurement that does not fit. The gate and the result are those of the stated noise. Default: none.
   */
  loss?: Loss;
}

/** How a measurement compared with the prediction, and what became of it. */
export interface UpdateResult {
  /** Measured minus predicted, before the update. Empty where there is no prediction, as for a new landmark. */
  innovation: number[];
  /** The normalised innovation squared. For a consistent estimator it is χ², with the innovation's length as its mean. */
  nis: number;
  /** The natural logarithm of the measurement's density under the prediction. */
  logLikelihood: number;
  /** False if the gate refused it. */
  used: boolean;
  /** Set, with `used` false, if it was from before the oldest state of a window. */
  tooOld?: true;
  /** The identity of the estimated landmark that it was taken to be of. */
  landmark?: string;
}

/** The result for a measurement that only starts something: a landmark, or a series of relative measurements. */
export function startingResult(landmark?: string): UpdateResult {
  return { innovation: [], nis: 0, logLikelihood: 0, used: true, ...(landmark !== undefined && { landmark }) };
}

/** A landmark in world axes, in metres. */
export interface LandmarkEstimate {
  /** Two coordinates in the plane, three in space. */
  position: number[];
  /** Of the position, as rows, in m². */
  covariance: number[][];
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

/** A measurement that has passed its checks, and shares nothing with the caller's. */
export interface Observation extends Reading {
  sensor: SensorModel;
  noise: Whitener;
  /** Of a known landmark. */
  landmarkPosition?: Float64Array;
  /** The name that a filter's state has for an estimated one. */
  landmarkPart?: string;
  /** Whether a filter is to give the sensor's delay no gain, as a Schmidt filter does for a consider parameter. */
  holdsDelay?: boolean;
}

export function observe(sensor: SensorModel, measurement: Measurement, timing: Observation["timing"]): Observation {
  checkOptions(measurement, MEASUREMENT_KEYS, "A measurement");
  const { landmark } = measurement;
  const value = typeof measurement.value === "number" ? [measurement.value] : measurement.value;
  const what = `"${sensor.name}"`;
  checkVector(value, sensor.valueSize ?? sensor.size, `The measurement of ${what}`);
  if (landmark !== undefined && !sensor.landmark)
    throw new InputError("invalid-argument", `Sensor ${what} sees no landmarks.`);
  const isKnown = typeof landmark === "object";
  if (isKnown) checkVector(landmark, sensor.landmark?.size ?? 0, `The landmark of ${what}`);
  const noise = Whitener.of(measurement, sensor.size, what);
  return {
    sensor,
    timing,
    noise,
    value: Float64Array.from(value),
    landmarkPosition: isKnown ? Float64Array.from(landmark) : undefined,
  };
}

/** Checks the options of an update, and gives its gate. */
export function gateOf(options: UpdateOptions = {}): number {
  checkOptions(options, UPDATE_KEYS, "update");
  const { gate = Infinity, loss } = options;
  checkLoss(loss);
  if (!(typeof gate === "number" && gate >= 0))
    throw new InputError(
      "out-of-range",
      `The gate is ${gate}; it must be a number that is not negative, or be left out.`,
    );
  return gate;
}

export type IntakeSnapshot = Pick<Intake, "input" | "hasInput" | "elapsed">;

/** An estimator's clock and last input, and the checks of what it is fed. */
export class Intake {
  /** Of the last step. */
  readonly input: Float64Array;
  readonly nextInput: Float64Array;
  hasInput = false;
  /** Kept separate from `start`, because adding small steps to a Unix time accumulates rounding error. */
  elapsed = 0;

  constructor(
    inputSize: number,
    readonly start: number,
  ) {
    checkFinite(start, "time");
    this.input = new Float64Array(inputSize);
    this.nextInput = new Float64Array(inputSize);
  }

  get time(): number {
    return this.start + this.elapsed;
  }

  save(): IntakeSnapshot {
    return { input: this.input.slice(), hasInput: this.hasInput, elapsed: this.elapsed };
  }

  restore({ input, hasInput, elapsed }: IntakeSnapshot): void {
    this.input.set(input);
    [this.hasInput, this.elapsed] = [hasInput, elapsed];
  }

  /** Checks a step, takes its input and moves the clock. */
  step(
    input: ArrayLike<number>,
    dt: number,
    options: PredictOptions | undefined,
    layout: StateLayout,
  ): StepExtras | undefined {
    const extras = this.checkStep(input, dt, options, layout);
    this.takeStep(dt);
    return extras;
  }

  /** Checks a step, and copies its input to `nextInput`. */
  checkStep(
    input: ArrayLike<number>,
    dt: number,
    options: PredictOptions | undefined,
    layout: StateLayout,
  ): StepExtras | undefined {
    const { nextInput } = this;
    checkVector(input, nextInput.length, "The input");
    checkNonNegative(dt, "dt");
    for (let i = 0; i < nextInput.length; i++) nextInput[i] = input[i];
    return options && this.extrasOf(options, layout);
  }

  /** Takes the input that was last checked, and moves the clock. */
  takeStep(dt: number): void {
    const { input, nextInput } = this;
    for (let i = 0; i < input.length; i++) input[i] = nextInput[i];
    this.hasInput = true;
    this.elapsed += dt;
  }

  observe(sensor: SensorModel, measurement: Measurement): Observation {
    if (typeof sensor?.residual !== "function")
      throw new InputError("invalid-argument", "An update needs a sensor model first, such as gnssSensor() makes.");
    const time = measurement?.time;
    if (time !== undefined) checkFinite(time, `The time of the measurement of "${sensor.name}"`);
    const offset = time === undefined ? 0 : time - this.start - this.elapsed;
    return observe(
      sensor,
      measurement,
      this.hasInput ? { input: this.input.slice(), offset, followsDelay: time !== undefined } : undefined,
    );
  }

  /** Refuses a measurement's `time`, less its delay, that is far outside the span from `since` to the present. */
  checkStamp(sensor: SensorModel, time: number, since = this.time): void {
    if (time >= since - FURTHEST_STAMP && time <= this.time + FURTHEST_STAMP) return;
    throw new InputError(
      "out-of-range",
      `The measurement of "${sensor.name}" is of time ${time}, but the estimator is at ${this.time}. ` +
        `Start it with a "time" on the same clock, and predict up to the measurement.`,
    );
  }

  private extrasOf(options: PredictOptions, layout: StateLayout): StepExtras {
    checkOptions(options, PREDICT_KEYS, "predict");
    const { inputSigma, jumpSigma = {} } = options;
    return {
      inputSigma: inputSigma === undefined ? undefined : perComponent(inputSigma, this.input.length, "inputSigma"),
      jumps: Object.entries(jumpSigma).map(([part, sigma]) => {
        return { part, sigma: perComponent(sigma, layout.block(part).tangentSize, `The jump of ${part}`) };
      }),
    };
  }
}
