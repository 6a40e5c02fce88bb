import { InputError } from "../core/errors.js";
import type { Block } from "../lie/kernel.js";
import type { JacobianBlocks, MotionModel, PartShape, SensorModel, Values } from "../models/model.js";
import { checkParameter } from "../models/parameter.js";
import { type Argument, bindArguments, valuesOf } from "./arguments.js";
import { differentiate } from "./differences.js";
import { type StateLayout, describeShape, shapeOf } from "./layout.js";
import { ExtrapolatedState, type Timing } from "./moment.js";

const ANGULAR_RATE = "angularRate";

/** What a residual is evaluated on, besides the state. */
export interface Reading {
  value: Float64Array;
  timing: Timing | undefined;
  /** For a sensor with `previous`: the timing of its previous measurement, relative to the earlier state. */
  previousTiming?: Timing;
}

function checkFit({ name, reads }: SensorModel, layout: StateLayout, hasMotion: boolean): void {
  const shapeIn = (part: string): PartShape | undefined => {
    if (part === ANGULAR_RATE && hasMotion) return layout.blocks.get("attitude")?.tangentSize;
    const block = layout.blocks.get(part);
    return block && shapeOf(block);
  };
  for (const [part, shape] of Object.entries(reads)) {
    const given = shapeIn(part);
    if (given === shape) continue;
    const found = given ? `there it is ${describeShape(given)}` : `it has ${[...layout.blocks.keys()].join(", ")}`;
    const message = `Sensor "${name}" does not fit the state: it reads ${part} as ${describeShape(shape)}, but ${found}.`;
    throw new InputError("group-mismatch", message);
  }
}

function vectorArgument(name: string, size: number): Argument {
  const block: Block = { kind: "vector", offset: 0, size, tangentOffset: 0, tangentSize: size };
  return { name, block, tangentSize: size, values: new Float64Array(size) };
}

/**
 * A sensor model as a function of a whole flat state, and of a link: a landmark's position, or the state at the
 * sensor's previous measurement. The delay of every sensor is handled here.
 */
export class BoundSensor {
  readonly residual: Float64Array;
  /** size × the state's tangent size, in `world-axes`. */
  readonly jacobian: Float64Array;
  /** size × linkSize. */
  readonly linkJacobian: Float64Array;
  /** The tangent size of the link; 0 without one. */
  readonly linkSize: number;
  /** Where an estimated delay is in the state's tangent, or −1. */
  readonly delayColumn: number;
  readonly now: ExtrapolatedState;
  private readonly before: ExtrapolatedState | undefined;
  private readonly own: Argument[];
  private readonly linked: Argument[];
  private readonly rate: { argument: Argument; jacobian: Float64Array } | undefined;
  private readonly delay: Argument;
  private readonly values: Values;
  private readonly blocks: JacobianBlocks;

  constructor(
    readonly model: SensorModel,
    readonly layout: StateLayout,
    motion?: MotionModel,
  ) {
    const { name, size, reads, parameters = {}, delay = 0, landmark, previous } = model;
    const n = layout.tangentSize;
    checkFit(model, layout, motion !== undefined);
    this.now = new ExtrapolatedState(layout, motion);
    const before = (this.before = previous && new ExtrapolatedState(layout, motion));
    const parts = Object.keys(reads).filter((part) => part !== ANGULAR_RATE);
    this.own = bindArguments(layout, this.now.x, name, parts, parameters);
    [this.delay] = bindArguments(layout, this.now.x, name, [], { delay: checkParameter(delay, 1, `${name}.delay`) });
    this.delayColumn = this.delay.block?.tangentOffset ?? -1;
    this.linked = landmark ? [vectorArgument("landmark", landmark.size)] : [];
    for (const [alias, part] of Object.entries(previous ?? {})) {
      if (before && part) this.linked.push({ ...bindArguments(layout, before.x, name, [part], {})[0], name: alias });
    }
    const rateSize = Number(reads[ANGULAR_RATE] ?? 0);
    this.rate = rateSize
      ? { argument: vectorArgument(ANGULAR_RATE, rateSize), jacobian: new Float64Array(rateSize * n) }
      : undefined;

    const all = [...this.own, ...this.linked, ...(this.rate ? [this.rate.argument] : [])];
    this.values = valuesOf(all);
    this.blocks = Object.fromEntries(all.map((each) => [each.name, new Float64Array(size * each.tangentSize)]));
    this.linkSize = previous ? n : (landmark?.size ?? 0);
    // A model that writes nothing must not appear to have a zero residual.
    this.residual = new Float64Array(size).fill(NaN);
    this.jacobian = new Float64Array(size * n);
    this.linkJacobian = new Float64Array(size * this.linkSize);
  }

  delayAt(state: Float64Array): number {
    return this.delay.block ? state[this.delay.block.offset] : this.delay.values[0];
  }

  /** Fills `residual`, and the Jacobians if asked to. */
  evaluate(state: Float64Array, reading: Reading, link: ArrayLike<number> | undefined, withJacobians: boolean): void {
    const { model, values, rate } = this;
    this.load(state, reading, link);
    model.residual(values, reading.value, this.residual);
    if (!withJacobians) return;
    model.jacobians?.(values, reading.value, this.blocks);
    this.gather(this.own, reading.value, this.jacobian, this.layout.tangentSize);
    this.gather(this.linked, reading.value, this.linkJacobian, this.linkSize);
    this.now.chain(this.jacobian);
    this.before?.chain(this.linkJacobian);
    if (!rate) return;
    const [byRate, size, n] = [
      this.blockOf(rate.argument, reading.value),
      rate.argument.tangentSize,
      this.layout.tangentSize,
    ];
    for (let i = 0; i < model.size; i++) {
      for (let k = 0; k < size; k++)
        for (let j = 0; j < n; j++) this.jacobian[i * n + j] += byRate[i * size + k] * rate.jacobian[k * n + j];
    }
  }

  /** Where a landmark must be to give this reading. */
  locate(state: Float64Array, reading: Reading): Float64Array {
    const { name, landmark } = this.model;
    if (!landmark?.locate) {
      throw new InputError(
        "invalid-argument",
        `One measurement of "${name}" cannot place a landmark; give its position.`,
      );
    }
    this.load(state, reading, undefined);
    landmark.locate(this.values, reading.value);
    return this.values.landmark.slice();
  }

  private load(state: Float64Array, { timing, previousTiming }: Reading, link: ArrayLike<number> | undefined): void {
    const { now, before, rate, delayColumn } = this;
    if (rate) {
      if (!timing)
        throw new InputError(
          "invalid-argument",
          `Sensor "${this.model.name}" needs the angular rate, so a prediction must come first.`,
        );
      now.angularRate(state, timing.input, rate.argument.values, rate.jacobian);
    }
    now.set(state, timing, this.delayAt(state), delayColumn);
    if (before && link instanceof Float64Array) before.set(link, previousTiming, this.delayAt(link), delayColumn);
    else if (link) this.values.landmark.set(link);
  }

  private blockOf(argument: Argument, measured: Float64Array): Float64Array {
    const { model, values } = this;
    const block = this.blocks[argument.name];
    if (!model.jacobians) differentiate(argument, (out) => model.residual(values, measured, out), block);
    return block;
  }

  private gather(args: Argument[], measured: Float64Array, jacobian: Float64Array, columns: number): void {
    jacobian.fill(0);
    for (const argument of args) {
      const { block, tangentSize } = argument;
      if (!block) continue;
      const from = this.blockOf(argument, measured);
      for (let i = 0; i < this.model.size; i++) {
        for (let j = 0; j < tangentSize; j++)
          jacobian[i * columns + block.tangentOffset + j] += from[i * tangentSize + j];
      }
    }
  }
}
