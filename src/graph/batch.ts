import { checkOptions, onlyKeys } from "../core/checks.js";
import { GrowingArray } from "../core/growing-array.js";
import { FILTER_KEYS, InvariantEkf } from "../filter/invariant-ekf.js";
import type { GroupElement } from "../lie/group.js";
import type { State } from "../lie/state.js";
import { Belief } from "../estimation/belief.js";
import { pinDelayAtRest } from "../estimation/delay-observability.js";
import type {
  Estimator,
  LandmarkEstimate,
  PredictOptions,
  UpdateOptions,
  UpdateResult,
} from "../estimation/estimator.js";
import type { SensorModel } from "../models/model.js";
import type { Measurement } from "../models/noise.js";
import type { SolveOptions } from "../solver/minimizer/options.js";
import type { SolveSummary } from "../solver/minimizer/summary.js";
import { StateInterpolator } from "./chain/state-interpolator.js";
import { BATCH_KEYS, Chain, type BatchOptions, type Keyframe, type Node, needsState } from "./chain/chain.js";
import { landmarkEstimates } from "./chain/landmarks.js";
import { checkEvaluable, isList } from "./chain/pending-measurement.js";
import type { FactorOptions } from "./factor-graph.js";
import type { Factor } from "./factor.js";
import { SlidingWindow } from "./sliding-window.js";
import type { NamedVectors, VariableValue } from "./variable-space.js";
import { type AnyVariable, type Variable, type VariableOptions, blocksOf } from "./variable.js";

const MARK_FIELDS = 3;

/**
 * Solves for all states at once. It is fed like the smoother: `mark` the moments that you want, then `smooth`. While
 * it is fed, a filter runs along, which gives `state`, the updates' results, and the solver's starting point. With a
 * sensor of change among `sensors`, a sliding window takes the filter's place.
 */
export class Batch<Element extends GroupElement> implements Estimator<Element> {
  private readonly chain: Chain;
  private readonly causal: InvariantEkf<Element> | SlidingWindow<Element>;
  /** For each estimate that is wanted: the node before it, the steps since, and its time. */
  private readonly marks = new GrowingArray();
  /** Of the last solve, unless it has been fed since; and the graph's revision then. */
  private summary: SolveSummary | undefined;
  private solvedAt = NaN;
  /** Whether the newest state still follows the causal estimate. */
  private isFollowing = true;
  /** Whether a solve has used factors that the filter has not seen. Until an update, new states continue it. */
  private isAheadOfFilter = false;

  /** Starts at `initial`. */
  constructor(options: BatchOptions<Element>) {
    checkOptions(options, BATCH_KEYS, "Batch");
    const { sensors = [] } = options;
    this.chain = new Chain(options);
    const shared = { ...options, initial: this.chain.initial.toState<Element>(), error: "right-invariant" as const };
    const reset = !sensors.some(({ landmark }) => landmark?.locate !== undefined);
    this.causal = sensors.some(({ previous }) => previous)
      ? new SlidingWindow(shared)
      : new InvariantEkf(onlyKeys({ ...shared, reset }, FILTER_KEYS));
  }

  /** In seconds, on the motion's clock. */
  get time(): number {
    return this.causal.time;
  }

  /** The estimate at `time`: the solution after a solve, and the running filter's once more has been added. */
  get state(): State<Element> {
    return this.chain.toState(this.isSolved ? this.finalBelief() : this.causalBelief());
  }

  /** The solved landmarks, by identity. */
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
    return this.causal.belief;
  }

  private get isSolved(): boolean {
    return this.summary !== undefined && this.solvedAt === this.chain.graph.revision;
  }

  /** Moves `time` on by `dt` seconds of constant `input`. */
  predict(input: ArrayLike<number>, dt: number, options?: PredictOptions): void {
    const { chain } = this;
    const extras = chain.intake.step(input, dt, options, chain.view.layout);
    this.leaveNewest();
    this.causal.predict(input, dt, options);
    chain.record(dt, extras);
    this.summary = undefined;
    if (chain.isOverdue) this.present();
  }

  /** Adds a measurement, unless the running filter's gate refuses it. */
  update(sensor: SensorModel, measurement: Measurement, options?: UpdateOptions): UpdateResult;
  /** Adds many measurements of one sensor, in order. All are checked before the first is added. */
  update(sensor: SensorModel, measurements: readonly Measurement[], options?: UpdateOptions): UpdateResult[];
  update(
    sensor: SensorModel,
    given: Measurement | readonly Measurement[],
    options?: UpdateOptions,
  ): UpdateResult | UpdateResult[] {
    if (!isList(sensor, given)) return this.take(sensor, given, options);
    for (const measurement of given) this.check(sensor, measurement);
    return given.map((measurement) => this.take(sensor, measurement, options));
  }

  /** The variable of the state at `time`, for factors of your own. */
  keyframe(): Keyframe<Element> {
    this.leaveNewest();
    return this.present().variable as Keyframe<Element>;
  }

  /** Adds an unknown of your own that starts at `value`, a group element or a `State`, for factors of your own. */
  addVariable<Value extends GroupElement | State>(value: Value, options?: VariableOptions): Variable<Value>;
  /** Adds a vector that starts at `value`, such as a landmark, an inverse depth or a clock. */
  addVariable(value: ArrayLike<number>, options?: VariableOptions): Variable<number[]>;
  /** Adds vectors by name. */
  addVariable(value: NamedVectors, options?: VariableOptions): Variable<NamedVectors>;
  addVariable(value: VariableValue | ArrayLike<number>, options?: VariableOptions): AnyVariable {
    return this.chain.own.addVariable(value, options);
  }

  /** Takes back a variable of your own, with the factors that are still on it. */
  removeVariable(variable: AnyVariable): void {
    this.chain.own.removeVariable(variable);
  }

  /** Whether a keyframe or a variable of your own is in this batch, so that a factor can be put on it. */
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

  /** Adds a factor on keyframes, `parameters` and variables, and returns it. The running filter does not see it. */
  addFactor(factor: Factor, options?: FactorOptions): Factor {
    return this.chain.own.addFactor(factor, options, this.chain.newest.variable);
  }

  /** Takes back a factor. */
  removeFactor(factor: Factor): void {
    this.chain.own.removeFactor(factor);
  }

  /** Asks for a smoothed estimate of the present moment. */
  mark(): void {
    this.marks.pushAll([this.chain.nodes.length - 1, this.chain.open.count, this.time]);
  }

  /** Solves for all that has been fed, unless that is done and no options are given. Twice the cost is χ². */
  solve(options?: Omit<SolveOptions, "eliminationGroups">): SolveSummary {
    const { graph, landmarks, own } = this.chain;
    if (this.summary && this.isSolved && !options) return this.summary;
    if (!this.summary) {
      this.present();
      this.leaveNewest();
      for (const [identity, { position }] of this.causal.landmarks)
        landmarks.get(identity)?.block.ambient.set(position);
    }
    own.withholdUndetermined();
    this.isAheadOfFilter = own.hasFactors;
    this.summary = graph.solve({ strategy: "gauss-newton", linearSolver: "sparse-cholesky", ...options });
    this.solvedAt = graph.revision;
    return this.summary;
  }

  /** The marked moments in order, each estimated from all that has been fed. Do not feed it while you read these. */
  *smooth(): Generator<{ time: number; state: State<Element> }> {
    for (const [time, belief] of this.smoothBeliefs()) yield { time, state: this.chain.toState(belief) };
  }

  /** @internal Each belief is reused after it has been seen. */
  *smoothBeliefs(onProgress?: (fraction: number) => void): Generator<[number, Belief]> {
    this.solve();
    const { chain, marks } = this;
    const interpolator = new StateInterpolator(chain);
    for (let at = 0; at < marks.length;) {
      const node = marks.data[at];
      const [counts, times]: number[][] = [[], []];
      for (; at < marks.length && marks.data[at] === node; at += MARK_FIELDS) {
        counts.push(marks.data[at + 1]);
        times.push(marks.data[at + 2]);
      }
      const interval = chain.nodes.at(node + 1)?.arrival;
      const isInside = interval && counts.some((count) => count > 0);
      const beliefs = isInside
        ? interpolator.estimates(interval, counts, chain.graph.currentCovariance())
        : counts.map(() => this.beliefAt(chain.nodes[node]));
      for (let i = 0; i < times.length; i++) yield [times[i], beliefs[i]];
      onProgress?.(at / marks.length);
    }
  }

  /** @internal The solved estimate at `time`. */
  finalBelief(): Belief {
    this.solve();
    return this.beliefAt(this.chain.newest);
  }

  /** Throws what the running filter would. */
  private check(sensor: SensorModel, measurement: Measurement): void {
    const { chain } = this;
    const [observation, bound] = [chain.intake.observe(sensor, measurement), chain.sensor(sensor)];
    const { mean } = this.causalBelief();
    const { time, landmark } = measurement;
    if (time !== undefined) chain.intake.checkStamp(sensor, time - bound.delayAt(mean));
    checkEvaluable(chain, mean, observation, typeof landmark === "object" ? undefined : landmark?.toString());
  }

  private take(sensor: SensorModel, measurement: Measurement, options: UpdateOptions | undefined): UpdateResult {
    const { chain } = this;
    const observation = chain.intake.observe(sensor, measurement);
    const bound = chain.sensor(sensor);
    const result = this.causal.update(sensor, measurement, options);
    if (result.tooOld || !needsState(result, sensor)) return result;

    const { variable } = this.present();
    const anchor = sensor.previous && chain.anchors.get(sensor.name);
    observation.previousTiming = anchor?.timing;
    if (bound.delayColumn >= 0 && result.innovation.length) {
      const belief = this.causalBelief();
      const landmark = chain.landmarks.get(result.landmark ?? "")?.block.ambient;
      bound.evaluate(
        belief.mean,
        observation,
        anchor ? chain.valueOf(anchor.variable) : (landmark ?? observation.landmarkPosition),
        true,
      );
      pinDelayAtRest(bound, belief, observation);
    }
    if (result.used) chain.attach(observation, variable, result.landmark, options?.loss);
    if (sensor.previous) chain.anchors.set(sensor.name, { variable, timing: observation.timing });
    [this.isFollowing, this.isAheadOfFilter] = [true, false];
    this.summary = undefined;
    return result;
  }

  private beliefAt({ variable }: Node): Belief {
    const { chain } = this;
    const belief = new Belief(chain.view.layout);
    belief.mean.set(chain.valueOf(variable));
    chain.graph.currentCovariance().write(blocksOf(chain.variablesOf(variable)), belief.covariance);
    return belief;
  }

  /** Without the landmarks that a filter holds. */
  private causalBelief(): Belief {
    const [{ belief }, { layout }] = [this.causal, this.chain.view];
    return belief.layout.tangentSize === layout.tangentSize ? belief : belief.rearranged(layout);
  }

  /** The state at the present time, which is added if there is none. */
  private present(): Node {
    const { chain } = this;
    if (!chain.hasMoved) return chain.newest;
    const { integrator } = chain.workspace;
    integrator.run(chain.valueOf(chain.newest.variable), chain.open);
    const node = chain.close(this.causalBelief(), integrator);
    const { ambient } = node.variable.block;
    if (this.isAheadOfFilter) ambient.set(integrator.end.mean.subarray(0, ambient.length));
    return node;
  }

  /** Once a moment's measurements are in, its state takes the causal estimate. */
  private leaveNewest(): void {
    if (!this.isFollowing) return;
    const { newest, parameters } = this.chain;
    const { mean } = this.causalBelief();
    const { ambient } = newest.variable.block;
    ambient.set(mean.subarray(0, ambient.length));
    parameters?.block.ambient.set(mean.subarray(ambient.length));
    this.isFollowing = false;
  }
}
