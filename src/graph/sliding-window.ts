import { type KeySet, checkOptions } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { GroupElement } from "../lie/group.js";
import type { State } from "../lie/state.js";
import type { Belief } from "../estimation/belief.js";
import { SAME_TIME } from "../estimation/moment.js";
import { Steps, type StepsSnapshot } from "../estimation/steps.js";
import type {
  Estimator,
  IntakeSnapshot,
  LandmarkEstimate,
  PredictOptions,
  UpdateOptions,
  UpdateResult,
} from "../estimation/estimator.js";
import { gateOf } from "../estimation/estimator.js";
import type { SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import { type Covariance, RankDeficiencyError } from "../solver/covariance/factored.js";
import type { Loss } from "../solver/model/loss.js";
import { BATCH_KEYS, Chain, type BatchOptions, type Keyframe, type Node } from "./chain/chain.js";
import { OutputPredictor } from "./chain/output-predictor.js";
import { landmarkEstimates } from "./chain/landmarks.js";
import { MeasurementLoss } from "./chain/measurement-loss.js";
import { checkMeasurement, isList } from "./chain/pending-measurement.js";
import { type ChainSnapshot, restoreChain, saveChain } from "./chain/snapshot.js";
import { Updater } from "./chain/updater.js";
import type { Factor } from "./factor.js";
import type { FactorGraphOptions, FactorOptions } from "./factor-graph.js";
import { SensorFactor } from "./factors/sensor.js";
import type { NamedVectors, VariableValue } from "./variable-space.js";
import type { AnyVariable, Variable, VariableOptions } from "./variable.js";

/** A step whose fall in cost is within this of the linear model's has reached the minimum. */
const LINEAR_ENOUGH = 0.01;
const ONE_STEP = { strategy: "gauss-newton", linearSolver: "sparse-cholesky", stop: { maxIterations: 1 } } as const;
const MORE_STEPS = { ...ONE_STEP, stop: { maxIterations: 12, functionTolerance: 1e-3 } } as const;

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
  unsolved: {
    chain: ChainSnapshot;
    retained: number[];
    fresh: number[];
    slide: boolean;
    priorWeights?: [sensor: string, weight: number][];
  };
  open: StepsSnapshot;
  hasMoved: boolean;
  intake: IntakeSnapshot;
}

/**
 * Solves for the last few states together, and marginalizes the older ones. It is fed like a filter, has a state at
 * each measurement, and takes late measurements at their own time for as long as that is in the window.
 */
export class SlidingWindow<Element extends GroupElement> implements Estimator<Element> {
  /** @internal */
  readonly chain: Chain;
  private readonly predictor: OutputPredictor;
  private readonly updater: Updater;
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
    // With first estimates, only the initial prior has none. Its exact Jacobian would tell of the heading.
    const { firstEstimateJacobians = true, error = "right-invariant" } = options;
    this.chain = new Chain(options, firstEstimateJacobians ? "right-invariant" : error);
    this.predictor = new OutputPredictor(this.chain);
    this.updater = new Updater(this.chain, {
      fresh: this.fresh,
      present: () => this.present(),
      predictorAt: (node) => (node ? this.predictorFrom(node.variable) : this.predictor),
      solveInPlace: () => this.optimize(false),
      invalidate: () => (this.solvedAt = NaN),
    });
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
  update(sensor: SensorModel, measurement: Measurement, options?: UpdateOptions): UpdateResult;
  /**
   * Takes many measurements of one sensor, such as a camera's frame, with one solve. Each is gated on its own, against
   * the estimate from before the call. If one is refused with an error, none is added.
   */
  update(sensor: SensorModel, measurements: readonly Measurement[], options?: UpdateOptions): UpdateResult[];
  update(
    sensor: SensorModel,
    given: Measurement | readonly Measurement[],
    options?: UpdateOptions,
  ): UpdateResult | UpdateResult[] {
    const pending = (isList(sensor, given) ? given : [given]).map((each) => checkMeasurement(this.chain, sensor, each));
    const results = this.updater.take(sensor, pending, gateOf(options), options?.loss);
    return Array.isArray(given) ? results : results[0];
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

  /**
   * Adds an unknown of your own that starts at `value`, a group element or a `State`, for factors of your own. It is
   * marginalized with the last state that shares a factor with it, but not while its `time` is in the window or
   * "always".
   */
  addVariable<Value extends GroupElement | State>(value: Value, options?: VariableOptions): Variable<Value>;
  /** Adds a vector that starts at `value`, such as a landmark, an inverse depth or a clock. */
  addVariable(value: ArrayLike<number>, options?: VariableOptions): Variable<number[]>;
  /** Adds vectors by name. */
  addVariable(value: NamedVectors, options?: VariableOptions): Variable<NamedVectors>;
  addVariable(value: VariableValue | ArrayLike<number>, options?: VariableOptions): AnyVariable {
    this.recycles = false;
    return this.chain.own.addVariable(value, options);
  }

  /** Takes back a variable of your own, with the factors that are still on it. */
  removeVariable(variable: AnyVariable): void {
    this.chain.own.removeVariable(variable);
  }

  /** Whether a keyframe or a variable of your own is still in the window, so that a factor can be put on it. */
  has(variable: AnyVariable): boolean {
    return this.chain.own.has(variable);
  }

  /**
   * The joint covariance of keyframes, `parameters` and variables of your own, each in its own error. It solves first.
   */
  covariance(...variables: AnyVariable[]): number[][] {
    this.solve();
    return this.chain.own.covariance(variables);
  }

  /** Adds a factor on `parameters`, and on keyframes and variables that are still in the window, and returns it. */
  addFactor(factor: Factor, options?: FactorOptions): Factor {
    return this.chain.own.addFactor(factor, options, this.chain.newest.variable);
  }

  /** Takes back a factor whose variables are still in the window, such as one that makes the solve fail. */
  removeFactor(factor: Factor): void {
    this.chain.own.removeFactor(factor);
  }

  /** Brings the variables' values up to date with all that has been added. `predict` and `state` do so unasked. */
  solve(): void {
    this.optimize(true);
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
    this.updater.priorWeights = new Map(unsolved.priorWeights);
    this.optimize(unsolved.slide);
    chain.hasMoved = hasMoved;
    chain.intake.restore(intake);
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

  /** @param slide Whether states may leave the window first. */
  private optimize(slide: boolean): void {
    const { graph, own } = this.chain;
    if (this.solvedAt === graph.revision) return;
    const { newest, open } = this.chain;
    if (this.isRewindable) {
      const { variables } = graph;
      const [retained, fresh] = [this.retained, [...this.fresh]].map((some) =>
        some.map((each) => variables.indexOf(each)),
      );
      this.unsolved = {
        chain: saveChain(this.chain),
        retained,
        fresh,
        slide,
        priorWeights: [...this.updater.priorWeights],
      };
    }
    own.withholdUndetermined(this.fresh);
    this.stepWithFirstWeights();
    if (slide) this.slide();
    this.predictor.restart(newest.variable, this.minimize());
    for (let step = 0; step < open.count; step++) open.replay(step, this.predictor);
    this.fresh.clear();
    this.solvedAt = graph.revision;
  }

  private minimize(): Covariance {
    const { graph, own } = this.chain;
    const { initialCost, finalCost, iterations } = graph.solve(ONE_STEP);
    const missed = (initialCost - finalCost) * Math.abs(1 - 1 / (iterations[0]?.quality ?? 1));
    if (iterations.length && !(iterations[0].accepted && missed < LINEAR_ENOUGH)) graph.solve(MORE_STEPS);
    try {
      // The prior and the motions determine every state, and its first sighting every landmark.
      return graph.currentCovariance({ reuseFactorization: true, isFullRank: own.isEmpty });
    } catch (error) {
      if (error instanceof RankDeficiencyError && own.withholdFree(error)) return this.minimize();
      throw error;
    }
  }

  private stepWithFirstWeights(): void {
    const { graph } = this.chain;
    const losses = graph.factors
      .map((factor) => graph.lossOf(factor))
      .filter((loss): loss is MeasurementLoss => loss instanceof MeasurementLoss && loss.firstWeight !== undefined);
    if (losses.length) graph.solve(ONE_STEP);
    for (const loss of losses) loss.firstWeight = undefined;
  }

  /** Marginalizes the states that have left the window, and the landmarks and variables that only those use. */
  private slide(): void {
    const { nodes, graph, anchors, landmarks, newest, own, intake } = this.chain;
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
    for (const state of this.updater.priorWeights.size ? leaving : []) {
      for (const factor of graph.factorsOf(state))
        if (factor instanceof SensorFactor)
          factor.priorWeight = this.updater.priorWeights.get(factor.observation.sensor.name);
    }
    leaving.push(...own.leaveWith(leaving, intake.start + nodes[0].elapsed - SAME_TIME));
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
