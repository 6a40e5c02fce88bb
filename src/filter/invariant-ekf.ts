import { checkChoice, checkCount, checkOptions, type KeySet } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import { chiSquaredAtSigmas } from "../core/statistics.js";
import type { GroupElement } from "../lie/group.js";
import { INVARIANCES } from "../lie/kernel.js";
import type { State } from "../lie/state.js";
import { Belief } from "../estimation/belief.js";
import { augmentationsOf } from "../estimation/layout.js";
import type { Estimator, EstimatorOptions, LandmarkEstimate, Observation } from "../estimation/estimator.js";
import type { PredictOptions, UpdateOptions, UpdateResult } from "../estimation/estimator.js";
import { ESTIMATOR_KEYS, Intake, gateOf, startingResult } from "../estimation/estimator.js";
import type { SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import type { Loss } from "../solver/model/loss.js";
import { FilterCore, type FilterSettings } from "./core.js";
import type { History } from "./history.js";
import { withLandmark, withoutLandmark } from "./landmarks.js";

/** What the state calls a landmark, before its identity. */
export const LANDMARK_PREFIX = "landmark:";
/** A sighting with no identity starts a new landmark if it is further than this from every one, in Gaussian sigmas. */
const NEW_LANDMARK_SIGMAS = 5;

/** The options of `InvariantEkf` and `Smoother`. */
export interface FilterOptions<Element extends GroupElement> extends EstimatorOptions<Element> {
  /**
   * Whether the covariance is carried to the new mean after an update, in a way that keeps unobservable any turn or
   * translation of the world that the sensor cannot see. With it, the two errors are the same filter. Default: true.
   */
  reset?: boolean;
  /**
   * The most times that an update is linearized. It goes on only while the linear model misses the measurement, as
   * after an outage; 1 gives the textbook filter. Default: 20.
   */
  maxIterations?: number;
}

export const FILTER_KEYS: KeySet<FilterOptions<GroupElement>> = { ...ESTIMATOR_KEYS, reset: true, maxIterations: true };

/** The invariant extended Kalman filter, for any group and any models. */
export class InvariantEkf<Element extends GroupElement> implements Estimator<Element> {
  /** @internal */
  core: FilterCore;
  /** @internal A smoother's, which is told of each change. */
  history: History | undefined = undefined;
  /** @internal */
  readonly intake: Intake;
  /** @internal How many identities it has made up. */
  unnamedLandmarks = 0;

  /** Starts at `initial`. */
  constructor(options: FilterOptions<Element>) {
    checkOptions(options, FILTER_KEYS, "A filter");
    const {
      motion,
      sensors = [],
      initial,
      time = 0,
      error = "right-invariant",
      reset = true,
      maxIterations = 20,
    } = options;
    checkChoice(error, INVARIANCES, "error");
    checkCount(maxIterations, 1, "maxIterations");
    const augmentations = augmentationsOf(motion, sensors);
    const settings = {
      motion,
      augmentations,
      rule: reset ? ("reset" as const) : error,
      rules: new WeakMap(),
      iterations: maxIterations,
    };
    this.core = this.coreFor(settings, Belief.of(initial, motion, augmentations));
    this.intake = new Intake(motion.inputSize, time);
  }

  get time(): number {
    return this.intake.time;
  }

  /**
   * The estimate at `time`; on SE_K, the landmarks are further columns, after `velocity` and `position`. Assign to it to add or remove parts and
   * columns, or to start afresh. Landmarks keep their identities unless columns are removed.
   */
  get state(): State<Element> {
    return this.belief.toState();
  }

  set state(state: State<Element>) {
    const { motion, augmentations } = this.core.settings;
    const { parts } = this.belief.layout;
    this.replace(
      Belief.of(state, motion, augmentations, {
        append: false,
        parts: state.group.kernel.blocks.length < parts.length ? motion.parts : parts,
      }),
    );
  }

  /** The landmarks that it estimates, by identity. */
  get landmarks(): Map<string, LandmarkEstimate> {
    const { belief } = this;
    return new Map(
      this.landmarkParts().map((part) => [
        part.slice(LANDMARK_PREFIX.length),
        { position: belief.part(part), covariance: belief.covarianceOf(part) },
      ]),
    );
  }

  /** @internal */
  get belief(): Belief {
    return this.core.belief;
  }

  predict(input: ArrayLike<number>, dt: number, options?: PredictOptions): void {
    const { intake, core, history } = this;
    const extras = intake.checkStep(input, dt, options, core.belief.layout);
    history?.prepare();
    core.propagator.step(intake.nextInput, dt, extras);
    history?.step(intake.nextInput, dt, extras);
    intake.takeStep(dt);
  }

  update(sensor: SensorModel, measurement: Measurement, options?: UpdateOptions): UpdateResult {
    const [observation, gate] = [this.intake.observe(sensor, measurement), gateOf(options)];
    if (measurement.time !== undefined)
      this.intake.checkStamp(
        sensor,
        measurement.time - this.core.innovationOf(sensor).sensor.delayAt(this.belief.mean),
      );
    if (sensor.previous) {
      throw new InputError(
        "invalid-argument",
        `Sensor "${sensor.name}" relates two moments, which takes the window or the batch estimator.`,
      );
    }
    if (!sensor.landmark || observation.landmarkPosition) return this.correct(observation, gate, options?.loss);
    if (this.history) {
      throw new InputError(
        "invalid-argument",
        `The smoother cannot map the landmarks of "${sensor.name}"; use the batch estimator.`,
      );
    }
    const named = typeof measurement.landmark === "string" || typeof measurement.landmark === "number";
    const match = named ? String(measurement.landmark) : this.nearestLandmark(observation);
    const unnamed = match === undefined ? this.nextUnnamed() : this.unnamedLandmarks;
    const landmark = match ?? `new-${unnamed}`;
    const landmarkPart = LANDMARK_PREFIX + landmark;
    if (this.belief.layout.blocks.has(landmarkPart))
      return { ...this.correct({ ...observation, landmarkPart }, gate, options?.loss), landmark };
    this.replace(withLandmark(this.belief, landmarkPart, this.core.innovationOf(sensor).sensor, observation));
    this.unnamedLandmarks = unnamed;
    return startingResult(landmark);
  }

  /** Marginalizes a landmark out of the state. If it is seen again, it starts anew. */
  dropLandmark(identity: string | number): void {
    const part = LANDMARK_PREFIX + identity;
    if (!this.belief.layout.blocks.has(part))
      throw new InputError("unknown-name", `The filter has no landmark "${identity}".`);
    this.replace(withoutLandmark(this.belief, part));
  }

  /** @internal */
  replace(belief: Belief): void {
    this.core = this.coreFor(this.core.settings, belief);
  }

  /** @internal */
  coreFor(settings: FilterSettings, belief: Belief): FilterCore {
    return new FilterCore(settings, belief);
  }

  private correct(observation: Observation, gate: number, loss: Loss | undefined): UpdateResult {
    const { innovation, nis, logLikelihood } = this.core.innovate(observation);
    const used = nis <= gate;
    const weighted = used && (loss ? this.core.reweight(observation, loss) : observation);
    if (weighted) {
      this.history?.prepare();
      this.core.correct(weighted);
      this.history?.correction(weighted);
    }
    return { innovation, nis, logLikelihood, used };
  }

  private landmarkParts(): string[] {
    return [...this.belief.layout.blocks.keys()].filter((part) => part.startsWith(LANDMARK_PREFIX));
  }

  /** Gated nearest neighbour: the likeliest landmark within the gate. */
  private nearestLandmark(observation: Observation): string | undefined {
    const { blocks } = this.belief.layout;
    const gate = chiSquaredAtSigmas(observation.sensor.size, NEW_LANDMARK_SIGMAS);
    const [nearest] = this.landmarkParts()
      .filter((part) => blocks.get(part)?.size === observation.sensor.landmark?.size)
      .map((landmarkPart) => ({ landmarkPart, ...this.core.innovate({ ...observation, landmarkPart }) }))
      .filter(({ nis }) => nis <= gate)
      .sort((a, b) => b.logLikelihood - a.logLikelihood);
    return nearest?.landmarkPart.slice(LANDMARK_PREFIX.length);
  }

  private nextUnnamed(): number {
    let count = this.unnamedLandmarks + 1;
    while (this.belief.layout.blocks.has(`${LANDMARK_PREFIX}new-${count}`)) count++;
    return count;
  }
}
