import { type KeySet, checkChoice } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { GroupElement } from "../../lie/group.js";
import { INVARIANCES, type Invariance } from "../../lie/kernel.js";
import type { State } from "../../lie/state.js";
import { cholesky } from "../../linalg/dense.js";
import { Belief } from "../../estimation/belief.js";
import type { BoundSensor } from "../../estimation/bound-sensor.js";
import { StateLayout, augmentationsOf } from "../../estimation/layout.js";
import { SAME_TIME, type Timing } from "../../estimation/moment.js";
import type { StepExtras } from "../../estimation/propagator.js";
import { Steps } from "../../estimation/steps.js";
import {
  ESTIMATOR_KEYS,
  type EstimatorOptions,
  Intake,
  type Observation,
  type UpdateResult,
} from "../../estimation/estimator.js";
import type { MotionModel, SensorModel } from "../../models/model.js";
import { Whitener } from "../../models/noise.js";
import type { Loss } from "../../solver/model/loss.js";
import type { Factor } from "../factor.js";
import { FactorGraph, type FactorGraphOptions } from "../factor-graph.js";
import { Integrator } from "../factors/integrator.js";
import { MotionWorkspace } from "../factors/motion-workspace.js";
import { MotionFactor } from "../factors/motion.js";
import { jointPrior } from "../factors/prior.js";
import { SensorFactor, bindSensor } from "../factors/sensor.js";
import { StateView } from "../factors/state-view.js";
import { type NamedVectors, VariableSpace } from "../variable-space.js";
import type { AnyVariable, Variable } from "../variable.js";
import { OwnVariables } from "./own-variables.js";

/**
 * An interval's noise is at least this share of the state's own variance. That is too little to show in a result, but
 * lets the factorization cope with two measurements a microsecond apart, or a wheeled robot at rest.
 */
const NOISE_FLOOR = 1e-10;

/** The options of every estimator, and how far apart the states of a window or a batch may be. */
export interface BatchOptions<Element extends GroupElement> extends EstimatorOptions<Element> {
  /** With no measurement for this many seconds, a state is added all the same. Default: 1.5. */
  maxInterval?: number;
}

/** @internal */
export const BATCH_KEYS: KeySet<BatchOptions<GroupElement>> = { ...ESTIMATOR_KEYS, maxInterval: true };

/**
 * A state of a window or a batch, as a variable. Its value has the parts that walk, such as an IMU's biases, and the
 * delays. Noise and Jacobians for it are in `world-axes`.
 */
export type Keyframe<Element extends GroupElement> = Variable<State<Element>>;

/** @internal A state of the chain. */
export interface Node {
  variable: AnyVariable;
  /** Seconds since the start. */
  elapsed: number;
  /** The factor that leads to it, while the state before it is in the graph. */
  arrival?: MotionFactor;
}

/** @internal A sensor of change measures from this moment next time, even if it is rejected now. */
export function needsState({ used }: UpdateResult, { previous }: SensorModel): boolean {
  return used || previous !== undefined;
}

/** @internal The graph of a window or a batch: states in time, tied together by a motion, with measurements on them. */
export class Chain {
  readonly graph: FactorGraph;
  readonly motion: MotionModel;
  readonly intake: Intake;
  /** The first state, with the parts that walk before those that do not. */
  readonly initial: Belief;
  readonly view: StateView;
  /** The estimated parameters that do not walk: one variable for all time. */
  readonly parameters: Variable<NamedVectors> | undefined;
  readonly nodes: Node[] = [];
  readonly landmarks = new Map<string, AnyVariable>();
  /** For each sensor of change, by name: the state at its last measurement. */
  readonly anchors = new Map<string, { variable: AnyVariable; timing: Timing | undefined }>();
  readonly own: OwnVariables;
  readonly workspace: MotionWorkspace;
  /** The steps since the newest state. */
  open: Steps;
  /** Whether the state has moved since the newest node, in time or by a jump. */
  hasMoved = false;
  /** The order of the parts that a filter would have, where that is not the order here. */
  private readonly usualLayout: StateLayout | undefined;
  private readonly stateSpace: VariableSpace;
  private readonly maxInterval: number;
  private readonly joined: Float64Array;
  private readonly floor: Float64Array;
  private recycledSteps: Steps | undefined;

  /** @param priorError That of every state; see `Variable`. */
  constructor(
    options: BatchOptions<GroupElement> & FactorGraphOptions,
    private readonly priorError?: Invariance,
  ) {
    const { motion, sensors = [], initial, time = 0, error = "right-invariant", maxInterval = 1.5 } = options;
    checkChoice(error, INVARIANCES, "error");
    if (!(maxInterval > 0))
      throw new InputError("out-of-range", `maxInterval is ${maxInterval}; it must be more than 0.`);
    const augmentations = augmentationsOf(motion, sensors);
    const given = Belief.of(initial, motion, augmentations);
    const { group, augmented } = given.layout;
    if (group.tangentSize !== motion.group.tangentSize) {
      throw new InputError(
        "group-mismatch",
        `The motion model moves ${motion.group.name}, but the state is on ${group.name}.`,
      );
    }
    // A delay is kept in each state even if it does not walk, so that a jump can undo one that was learnt wrongly.
    const delays = sensors.map(({ name }) => `${name}.delay`);
    const walks = (name: string): boolean =>
      augmentations.some((each) => each.name === name && each.walk.some((walk) => walk > 0));
    const walking = augmented.filter(({ name }) => walks(name) || delays.includes(name));
    const constant = augmented.filter((part) => !walking.includes(part));
    this.usualLayout = walking.every((part, i) => part === augmented[i]) ? undefined : given.layout;
    this.initial = given.rearranged(StateLayout.forMotion(motion, group, [...walking, ...constant]));
    [this.motion, this.maxInterval] = [motion, maxInterval];
    this.graph = new FactorGraph({ firstEstimateJacobians: options.firstEstimateJacobians });
    this.intake = new Intake(motion.inputSize, time);
    this.open = new Steps(motion.inputSize);
    this.joined = this.initial.mean.slice();
    this.stateSpace = VariableSpace.get("state", group, walking);
    this.floor = new Float64Array(this.stateSpace.tangentSize);

    if (constant.length) {
      const value = this.initial.mean.subarray(this.stateSpace.ambientSize);
      this.parameters = this.graph.addOn(VariableSpace.get("parts", undefined, constant), value, {
        name: "parameters",
        time: "always",
      }) as Variable<NamedVectors>;
      this.parameters.needsFirstEstimate = false;
    }
    this.own = new OwnVariables(this.graph, this.parameters);
    const first = this.addState(this.initial.mean, 0);
    this.nodes.push({ variable: first, elapsed: 0 });
    this.view = StateView.of(first, this.parameters, motion);
    this.workspace = new MotionWorkspace(new Integrator(motion, this.view.layout, augmentations), first.tangentSize);
    const root = this.initial.covariance.slice();
    if (!cholesky(root, this.view.layout.tangentSize)) {
      throw new InputError(
        "not-positive-definite",
        "The window and the batch estimator need every initial sigma to be more than 0.",
      );
    }
    this.graph.addFactor(
      jointPrior("initial state", this.variablesOf(first), new Whitener(this.view.layout.tangentSize, root)),
    );
  }

  get newest(): Node {
    return this.nodes[this.nodes.length - 1];
  }

  get isOverdue(): boolean {
    return this.open.duration > this.maxInterval;
  }

  /** The variables that make up the whole state at a node. */
  variablesOf(state: AnyVariable): AnyVariable[] {
    return this.parameters ? [state, this.parameters] : [state];
  }

  /** The whole state at a node; reused by the next call. */
  valueOf(state: AnyVariable): Float64Array {
    return this.view.join(state.block.ambient, this.parameters?.block.ambient, this.joined);
  }

  /** What a sensor is given besides the state: the whole previous state, or the landmark's position. */
  linkValue({ sensor, landmarkPosition }: Observation, link: AnyVariable | undefined): Float64Array | undefined {
    if (!link) return landmarkPosition;
    return sensor.previous ? this.valueOf(link) : link.block.ambient;
  }

  toState<Element extends GroupElement>(belief: Belief): State<Element> {
    return (this.usualLayout ? belief.rearranged(this.usualLayout) : belief).toState();
  }

  newIntegrator(): Integrator {
    const { motion, layout, augmentations } = this.workspace.integrator;
    return new Integrator(motion, layout, augmentations);
  }

  sensor(model: SensorModel): BoundSensor {
    return bindSensor(model, this.view, this.motion).sensor;
  }

  /** Records the step that `intake` has just taken. */
  record(dt: number, extras: StepExtras | undefined): void {
    this.open.push(this.intake.input, dt, extras);
    if (this.open.duration > SAME_TIME || extras?.jumps?.length) this.hasMoved = true;
  }

  /** Adds the present as a state, starting at `belief`. `integrated` must hold the open steps. */
  close(belief: Belief, integrated: Integrator): Node {
    const n = belief.layout.tangentSize;
    const { floor } = this;
    for (let i = 0; i < floor.length; i++) floor[i] = NOISE_FLOOR * belief.covariance[i * (n + 1)];
    const variable = this.addState(belief.mean, this.intake.elapsed);
    const arrival = this.connect(this.newest.variable, variable, this.open, integrated, floor);
    this.nodes.push({ variable, elapsed: this.intake.elapsed, arrival });
    this.open = this.recycledSteps?.cleared() ?? new Steps(this.motion.inputSize);
    this.recycledSteps = undefined;
    this.hasMoved = false;
    return this.newest;
  }

  /** Marginalizes variables that nothing else refers to, and keeps their arrays and their factors' for the next. */
  recycle(leaving: readonly AnyVariable[]): void {
    const { graph } = this;
    const spent = new Set<Factor>();
    for (const variable of leaving) for (const factor of graph.factorsOf(variable)) spent.add(factor);
    graph.marginalize(...leaving);
    for (const factor of spent) {
      factor.release?.(graph.pool);
      if (factor instanceof MotionFactor) this.recycledSteps = factor.steps;
    }
    for (const { block, firstEstimate } of leaving) {
      graph.pool.give(block.ambient);
      if (firstEstimate) graph.pool.give(firstEstimate);
    }
  }

  /** The state at a moment up to the newest, and its input. If one has to be inserted, `undo` takes it back. */
  nodeAt(elapsed: number): { node: Node; input: Float64Array; undo?: () => void } {
    const { nodes, graph } = this;
    const { integrator } = this.workspace;
    const index = Math.max(
      1,
      nodes.findIndex((node) => node.elapsed >= elapsed - SAME_TIME),
    );
    const [before, after] = [nodes[index - 1], nodes.at(index)];
    if (!after?.arrival) return { node: before, input: this.intake.input.slice() };
    const whole = after.arrival;
    const { floor } = whole;
    const [head, tail] = whole.steps.split(elapsed - before.elapsed);
    const input = (head.count ? head.inputOf(head.count - 1) : tail.inputOf(0)).slice();
    if (head.duration <= SAME_TIME || tail.duration <= SAME_TIME)
      return { node: head.duration <= SAME_TIME ? before : after, input };

    graph.removeFactor(whole);
    integrator.run(this.valueOf(before.variable), head);
    const variable = this.addState(integrator.end.mean, elapsed);
    const node = { variable, elapsed, arrival: this.connect(before.variable, variable, head, integrator, floor) };
    integrator.run(this.valueOf(variable), tail);
    after.arrival = this.connect(variable, after.variable, tail, integrator, floor);
    nodes.splice(index, 0, node);
    const undo = (): void => {
      nodes.splice(index, 1);
      graph.removeVariable(variable);
      graph.addFactor((after.arrival = whole));
    };
    return { node, input, undo };
  }

  /** Adds a measurement of a state. A landmark that is not in the graph yet starts where this measurement puts it. */
  attach(observation: Observation, state: AnyVariable, landmark: string | undefined, loss: Loss | undefined): void {
    const { sensor } = observation;
    let link = landmark === undefined ? undefined : this.landmarks.get(landmark);
    if (landmark !== undefined && !link) {
      link = this.addLandmark(landmark, this.sensor(sensor).locate(this.valueOf(state), observation));
    }
    if (sensor.previous) {
      link = this.anchors.get(sensor.name)?.variable;
      if (!link || link === state) return;
    }
    this.graph.addFactor(new SensorFactor(observation, state, link, this.parameters, this.motion), { loss });
  }

  addLandmark(identity: string, position: ArrayLike<number>): AnyVariable {
    const variable = this.graph.addVariable(position, { name: `landmark ${identity}`, time: "always" });
    variable.isPoint = true;
    this.landmarks.set(identity, variable);
    return variable;
  }

  addState(value: Float64Array, elapsed: number): AnyVariable {
    const time = this.intake.start + elapsed;
    const options = { name: `state at ${Math.round(time * 1e6) / 1e6}`, time };
    const variable = this.graph.addOn(this.stateSpace, value.subarray(0, this.stateSpace.ambientSize), options);
    // Its own `error` stays `world-axes`, in which users' factors are written.
    variable.priorError = this.priorError;
    return variable;
  }

  private connect(
    from: AnyVariable,
    to: AnyVariable,
    steps: Steps,
    integrated: Integrator,
    floor: Float64Array,
  ): MotionFactor {
    const { pool } = this.graph;
    const factor = new MotionFactor(this.workspace, [from, to, this.parameters], { steps, integrated, floor, pool });
    this.graph.addFactor(factor);
    return factor;
  }
}
