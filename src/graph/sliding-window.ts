import { type KeySet, checkOptions } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { GroupElement } from "../lie/group.js";
import type { State } from "../lie/state.js";
import type { Belief } from "../estimation/belief.js";
import { placeLandmark } from "../estimation/first-sighting.js";
import { SAME_TIME, type Timing } from "../estimation/moment.js";
import { Steps, type StepsSnapshot } from "../estimation/steps.js";
import type {
  Estimator,
  IntakeSnapshot,
  LandmarkEstimate,
  Observation,
  PredictOptions,
  UpdateOptions,
  UpdateResult,
} from "../estimation/estimator.js";
import { gateOf, startingResult } from "../estimation/estimator.js";
import type { SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import type { Loss } from "../solver/model/loss.js";
import { BATCH_KEYS, Chain, type BatchOptions, type Keyframe, type Node, needsState } from "./chain/chain.js";
import { OutputPredictor } from "./chain/output-predictor.js";
import { identityOf, landmarkEstimates } from "./chain/landmarks.js";
import { MeasurementLoss } from "./chain/measurement-loss.js";
import { type ChainSnapshot, restoreChain, saveChain } from "./chain/snapshot.js";
import type { Factor } from "./factor.js";
import type { FactorGraphOptions, FactorOptions } from "./factor-graph.js";
import { SensorFactor } from "./factors/sensor.js";
import type { NamedVectors } from "./variable-space.js";
import type { AnyVariable, Variable } from "./variable.js";

/** Seconds. A measurement that is older than this gets a state at its own time. */
const LATE = 0.02;
/** A step whose fall in cost is within this of the linear model's has reached the minimum. */
const LINEAR_ENOUGH = 0.01;
const ONE_STEP = { strategy: "gauss-newton", linearSolver: "sparse-cholesky", stop: { maxIterations: 1 } } as const;
const MORE_STEPS = { ...ONE_STEP, stop: { maxIterations: 12, functionTolerance: 1e-3 } } as const;
/** The prior and the motions determine every state, and its first sighting every landmark. */
const FROM_LAST_SOLVE = { reuseFactorization: true, isFullRank: true };

/** The options of a batch, and how much the window keeps. */
export interface WindowOptions<Element extends GroupElement> extends BatchOptions<Element>, FactorGraphOptions {
  /** How many states it keeps; at least 2. Default: 10, unless `seconds` is given. */
  size?: number;
  /** How many seconds back it keeps states. With `size` too, both limits hold. */
  seconds?: number;
}

/** @internal */
export const WINDOW_KEYS: KeySet<WindowOptions<GroupElement>> = {
  ...BATCH_KEYS,
  firstEstimateJacobians: true,
  size: true,
  seconds: true,
};

/** @internal The graph just before the last solve, which is repeated to get its factorization back; and the steps since. */
export interface WindowSnapshot {
  unsolved: { chain: ChainSnapshot; retained: number[]; fresh: number[]; slide: boolean };
  open: StepsSnapshot;
  hasMoved: boolean;
  intake: IntakeSnapshot;
}

/** A checked measurement, with the identity of its landmark if that is estimated. */
interface PendingMeasurement {
  observation: Observation;
  landmark: string | undefined;
  gate: number;
  loss: Loss | undefined;
}

/**
 * Solves for the last few states together, and marginalizes the older ones. It is fed like a filter, has a state at
 * each measurement, and takes late measurements at their own time for as long as that is in the window.
 */
export class SlidingWindow<Element extends GroupElement> implements Estimator<Element> {
  /** @internal */
  readonly chain: Chain;
  private readonly predictor: OutputPredictor;
  private readonly size: number;
  private readonly seconds: number;
  /** States that have left the window, but that a sensor of change still refers to. */
  private retained: AnyVariable[] = [];
  /** Variables that no solve has seen yet. */
  private readonly fresh = new Set<AnyVariable>();
  /** The graph's revision after the last solve. Changes are solved for together, when the estimate is next needed. */
  private solvedAt = NaN;
  /** Whether it keeps what `save` needs. */
  private isRewindable = false;
  private unsolved: WindowSnapshot["unsolved"] | undefined;
  /** False once others may hold arrays of its graph: what has been saved, or the caller of `keyframe`. */
  private recycles = true;
  /** From a state other than the newest. */
  private sidePredictor: OutputPredictor | undefined;

  /** Starts at `initial`. */
  constructor(options: WindowOptions<Element>) {
    checkOptions(options, WINDOW_KEYS, "SlidingWindow");
    const { seconds = Infinity, size = options.seconds === undefined ? 10 : Infinity } = options;
    if (!(size >= 2 && Math.floor(size) === size))
      throw new InputError("out-of-range", `The window's size is ${size}; it must be a whole number, at least 2.`);
    if (!(seconds > 0))
      throw new InputError("out-of-range", `The window's seconds are ${seconds}; they must be more than 0.`);
    [this.size, this.seconds] = [size, seconds];
    this.chain = new Chain(options);
    this.predictor = new OutputPredictor(this.chain);
    this.solve();
  }

  /** In seconds, on the motion's clock. */
  get time(): number {
    return this.chain.intake.time;
  }

  /** The estimate at `time`. */
  get state(): State<Element> {
    return this.chain.toState(this.belief);
  }

  /** The states in the window, oldest first, each estimated from all that has been fed. */
  get states(): { time: number; state: State<Element> }[] {
    this.solve();
    return this.chain.nodes.map(({ variable, elapsed }) => ({
      time: this.chain.intake.start + elapsed,
      state: this.chain.toState(this.predictorFrom(variable).belief),
    }));
  }

  /** The landmarks that a state in the window has seen, by identity. */
  get landmarks(): Map<string, LandmarkEstimate> {
    this.solve();
    return landmarkEstimates(this.chain);
  }

  /** The variable of the estimated parameters that neither walk nor are delays, if any. Keyframes lack those. */
  get parameters(): Variable<NamedVectors> | undefined {
    return this.chain.parameters;
  }

  /** @internal */
  get belief(): Belief {
    this.solve();
    return this.predictor.belief;
  }

  /** Moves `time` on by `dt` seconds of constant `input`. */
  predict(input: ArrayLike<number>, dt: number, options?: PredictOptions): void {
    const { chain } = this;
    this.solve();
    const extras = chain.intake.step(input, dt, options, chain.view.layout);
    chain.record(dt, extras);
    this.predictor.step(chain.intake.input, dt, extras);
    if (chain.isOverdue) this.present();
  }

  /** A measurement from before the oldest state is skipped, and its result says so. */
  update(sensor: SensorModel, measurement: Measurement, options?: UpdateOptions): UpdateResult {
    const { chain } = this;
    const { intake, nodes } = chain;
    const observation = intake.observe(sensor, measurement);
    const pending = {
      observation,
      gate: gateOf(options),
      loss: options?.loss,
      landmark: identityOf(sensor, measurement),
    };
    const delay = chain.sensor(sensor).delayAt(chain.valueOf(chain.newest.variable));
    if (measurement.time !== undefined)
      intake.checkStamp(sensor, measurement.time - delay, intake.start + nodes[0].elapsed);
    const { timing } = observation;
    const lead = timing?.followsDelay ? timing.offset - delay : 0;
    if (!timing || lead > -LATE) return this.take(pending);
    if (intake.elapsed + lead < nodes[0].elapsed - SAME_TIME) return { ...startingResult(), used: false, tooOld: true };
    return this.takeLate(pending, timing, intake.elapsed + lead);
  }

  /**
   * The variable of the state at `time`, for factors of your own. It counts as one of the window's states, and leaves
   * the window like any other.
   */
  keyframe(): Keyframe<Element> {
    this.recycles = false;
    const { variable } = this.present();
    this.solve();
    return variable as Keyframe<Element>;
  }

  /** Adds a factor on `parameters` and on keyframes that are still in the window, and returns it. */
  addFactor(factor: Factor, options?: FactorOptions): Factor {
    return this.chain.addOwnFactor(factor, options);
  }

  /** Takes back a factor whose keyframes are still in the window, such as one that makes the solve fail. */
  removeFactor(factor: Factor): void {
    this.chain.graph.removeFactor(factor);
  }

  /** @internal Before it is fed: has it keep what `save` needs. */
  makeRewindable(): void {
    [this.isRewindable, this.recycles, this.solvedAt] = [true, false, NaN];
  }

  /** @internal */
  save(): WindowSnapshot {
    this.solve();
    const { open, hasMoved, intake } = this.chain;
    if (!this.unsolved) throw new InputError("invalid-argument", "The window was not made to be saved.");
    return { unsolved: this.unsolved, open: open.save(), hasMoved, intake: intake.save() };
  }

  /** @internal From a window of the same options. `sensors` are all that fed it, and `losses` theirs, by name. */
  restore(
    { unsolved, open, hasMoved, intake }: WindowSnapshot,
    sensors: readonly SensorModel[],
    losses?: ReadonlyMap<string, Loss>,
  ): void {
    const { chain } = this;
    const variables = restoreChain(chain, unsolved.chain, sensors, losses);
    this.retained = unsolved.retained.map((index) => variables[index]);
    this.fresh.clear();
    for (const index of unsolved.fresh) this.fresh.add(variables[index]);
    chain.open = Steps.restore(chain.motion.inputSize, open);
    this.solve(unsolved.slide);
    chain.hasMoved = hasMoved;
    chain.intake.restore(intake);
  }

  /** At a state of its own time. */
  private takeLate(pending: PendingMeasurement, timing: Timing, elapsed: number): UpdateResult {
    const { chain } = this;
    this.present();
    const { node, input, undo } = chain.nodeAt(elapsed);
    pending.observation.timing = { ...timing, input, offset: timing.offset + chain.intake.elapsed - node.elapsed };
    let result: UpdateResult | undefined;
    try {
      this.solve(false);
      return (result = this.take(pending, node));
    } finally {
      // An inserted state without a measurement would push a useful one out of the window.
      if (!result || !needsState(result, pending.observation.sensor)) undo?.();
    }
  }

  /** At an earlier state, or else at the present. */
  private take({ observation, landmark, gate, loss }: PendingMeasurement, earlier?: Node): UpdateResult {
    const { chain, fresh } = this;
    const { sensor, timing } = observation;
    const anchor = sensor.previous && chain.anchors.get(sensor.name);
    const link = anchor?.variable ?? (landmark === undefined ? undefined : chain.landmarks.get(landmark));
    observation.previousTiming = anchor?.timing;
    if (link && fresh.has(link)) this.solve(false);
    const predictor = earlier ? this.predictorFrom(earlier.variable) : this.predictor;
    let result = startingResult(landmark);
    if (link || (!sensor.previous && landmark === undefined)) {
      result = { ...result, ...predictor.innovate(chain.sensor(sensor), observation, link) };
      result.used = result.nis <= gate;
    } else if (landmark !== undefined) placeLandmark(chain.sensor(sensor), predictor.belief.mean, observation);
    if (!needsState(result, sensor)) return result;

    const robust = loss && MeasurementLoss.of(loss, observation, result);
    const { variable } = earlier ?? this.present();
    if (result.used) chain.attach(observation, variable, landmark, robust);
    if (sensor.previous) chain.anchors.set(sensor.name, { variable, timing });
    const added = landmark !== undefined && !link && chain.landmarks.get(landmark);
    if (added) fresh.add(added);
    // Also if only an anchor has moved, which lets a state go.
    this.solvedAt = NaN;
    return result;
  }

  /** The state at the present time, which is added if there is none. */
  private present(): Node {
    const { chain, predictor } = this;
    if (!chain.hasMoved) return chain.newest;
    this.fresh.add(chain.close(predictor.belief, predictor.integrator).variable);
    return chain.newest;
  }

  private predictorFrom(state: AnyVariable): OutputPredictor {
    const predictor = (this.sidePredictor ??= new OutputPredictor(this.chain));
    predictor.restart(state, this.chain.graph.currentCovariance());
    return predictor;
  }

  private solve(slide = true): void {
    const { graph } = this.chain;
    if (this.solvedAt === graph.revision) return;
    const { newest, open } = this.chain;
    if (this.isRewindable) {
      const { variables } = graph;
      const [retained, fresh] = [this.retained, [...this.fresh]].map((some) =>
        some.map((each) => variables.indexOf(each)),
      );
      this.unsolved = { chain: saveChain(this.chain), retained, fresh, slide };
    }
    this.stepWithFirstWeights();
    if (slide) this.slide();
    const { initialCost, finalCost, iterations } = graph.solve(ONE_STEP);
    const missed = (initialCost - finalCost) * Math.abs(1 - 1 / (iterations[0]?.quality ?? 1));
    if (iterations.length && !(iterations[0].accepted && missed < LINEAR_ENOUGH)) graph.solve(MORE_STEPS);
    this.predictor.restart(newest.variable, graph.currentCovariance(FROM_LAST_SOLVE));
    for (let step = 0; step < open.count; step++) open.replay(step, this.predictor);
    this.fresh.clear();
    this.solvedAt = graph.revision;
  }

  private stepWithFirstWeights(): void {
    const { graph } = this.chain;
    const losses = graph.factors
      .map((factor) => graph.lossOf(factor))
      .filter((loss): loss is MeasurementLoss => loss instanceof MeasurementLoss && loss.firstWeight !== undefined);
    if (losses.length) graph.solve(ONE_STEP);
    for (const loss of losses) loss.firstWeight = undefined;
  }

  /** Marginalizes the states that have left the window, and the landmarks that only those have seen. */
  private slide(): void {
    const { nodes, graph, anchors, landmarks, newest } = this.chain;
    while (
      nodes.length > 2 &&
      (nodes.length > this.size || nodes[0].elapsed < newest.elapsed - this.seconds - SAME_TIME)
    ) {
      this.retained.push(nodes[0].variable);
      nodes.shift();
      nodes[0].arrival = undefined;
    }
    // A factor is not frozen into the prior before it has been solved once.
    const isNeeded = (state: AnyVariable): boolean =>
      [...anchors.values()].some(({ variable }) => variable === state) ||
      graph.factorsOf(state).some(({ variables }) => variables.some((variable) => this.fresh.has(variable)));
    const leaving = this.retained.filter((state) => !isNeeded(state));
    if (!leaving.length) return;
    this.retained = this.retained.filter((state) => !leaving.includes(state));
    for (const [identity, landmark] of landmarks) {
      if (
        graph
          .factorsOf(landmark)
          .some((factor) => factor instanceof SensorFactor && !leaving.includes(factor.variables[0]))
      )
        continue;
      leaving.push(landmark);
      landmarks.delete(identity);
    }
    if (this.recycles) this.chain.recycle(leaving);
    else graph.marginalize(...leaving);
  }
}
