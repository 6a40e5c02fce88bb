import { InputError } from "../../core/errors.js";
import { multiply } from "../../linalg/dense.js";
import type { JacobianBlocks, MotionModel, SensorModel, Values } from "../model.js";
import { checkParameter } from "../parameter.js";
import { type Argument, bindArguments, valuesOf } from "./arguments.js";
import { BoundMotion } from "./bound-motion.js";
import { Differences } from "./differences.js";
import { type StateLayout, describeShape, shapeOf } from "./layout.js";

/** Seconds. A measurement this close to a state is taken to be of that state. */
export const SAME_TIME = 1e-6;
const RATE_STEP = 1e-4;

/** When a measurement was stamped, relative to the state that it is compared with. */
export interface Timing {
  /** The stamp minus the state's time. The measurement is of the moment `stampOffset` − delay. */
  stampOffset: number;
  /** The motion's input around then. */
  input: Float64Array;
}

function checkFit({ name, reads }: SensorModel, layout: StateLayout): void {
  for (const [part, shape] of Object.entries(reads)) {
    const block = layout.blocks.get(part);
    if (block && shapeOf(block) === shape) continue;
    const found = block
      ? `there it is ${describeShape(shapeOf(block))}`
      : `it has ${[...layout.blocks.keys()].join(", ")}`;
    const message = `Sensor "${name}" does not fit the state: it reads ${part} as ${describeShape(shape)}, but ${found}.`;
    throw new InputError("group-mismatch", message);
  }
}

/** A sensor model as a function of a whole flat state. The delay of every sensor is handled here. */
export class BoundSensor {
  readonly residual: Float64Array;
  /** size × the state's tangent size, in `world-axes`. */
  readonly jacobian: Float64Array;
  private readonly x: Float64Array;
  private readonly args: Argument[];
  private readonly delay: Argument;
  private readonly values: Values;
  private readonly blocks: JacobianBlocks;
  private readonly differences: Differences;
  private shift?: { motion: BoundMotion; rate: Float64Array; transition: Float64Array; jacobian: Float64Array };

  constructor(
    readonly model: SensorModel,
    readonly layout: StateLayout,
    private readonly motion?: MotionModel,
  ) {
    const { name, size, reads, parameters = {}, delay = 0 } = model;
    checkFit(model, layout);
    this.x = new Float64Array(layout.ambientSize);
    this.args = bindArguments(layout, this.x, name, Object.keys(reads), parameters);
    [this.delay] = bindArguments(layout, this.x, name, [], { delay: checkParameter(delay, 1, `${name}.delay`) });
    this.values = valuesOf(this.args);
    this.blocks = Object.fromEntries(this.args.map((each) => [each.name, new Float64Array(size * each.tangentSize)]));
    this.differences = new Differences(layout, this.x, size);
    this.residual = new Float64Array(size);
    this.jacobian = new Float64Array(size * layout.tangentSize);
  }

  delayAt(state: Float64Array): number {
    return this.delay.block ? state[this.delay.block.offset] : this.delay.values[0];
  }

  /** Fills `residual`, and `jacobian` if asked to. Without `timing`, the measurement is of this very state. */
  evaluate(state: Float64Array, measured: Float64Array, timing: Timing | undefined, withJacobian: boolean): void {
    this.x.set(state);
    const lead = timing ? timing.stampOffset - this.delayAt(state) : 0;
    if (timing && this.motion && (this.delay.block || Math.abs(lead) > SAME_TIME)) {
      this.evaluateAhead(this.motion, measured, timing.input, lead, withJacobian);
    } else this.evaluateHere(measured, this.jacobian, withJacobian);
  }

  private evaluateHere(measured: Float64Array, jacobian: Float64Array, withJacobian: boolean): void {
    const { model, values, blocks } = this;
    const n = this.layout.tangentSize;
    model.residual(values, measured, this.residual);
    if (!withJacobian) return;
    model.jacobians?.(values, measured, blocks);
    jacobian.fill(0);
    for (const { name, block, tangentSize } of this.args) {
      if (!block) continue;
      const from = blocks[name];
      if (!model.jacobians) this.differences.along(block, (out) => model.residual(values, measured, out), from);
      for (let i = 0; i < model.size; i++) {
        for (let j = 0; j < tangentSize; j++) jacobian[i * n + block.tangentOffset + j] += from[i * tangentSize + j];
      }
    }
  }

  /** The motion model carries the state `lead` seconds on, to the measurement: H·F, and −H·ẋ for the delay. */
  private evaluateAhead(
    model: MotionModel,
    measured: Float64Array,
    input: Float64Array,
    lead: number,
    withJacobian: boolean,
  ): void {
    const [size, n] = [this.model.size, this.layout.tangentSize];
    const { motion, rate, transition, jacobian } = (this.shift ??= {
      motion: new BoundMotion(model, this.layout, this.x),
      rate: new Float64Array(n),
      transition: new Float64Array(n * n),
      jacobian: new Float64Array(size * n),
    });
    if (withJacobian && this.delay.block) motion.compareSteps(input, lead + RATE_STEP, input, lead - RATE_STEP, rate);
    motion.linearize(input, lead);
    this.evaluateHere(measured, jacobian, withJacobian);
    if (!withJacobian) return;
    motion.denseTransition(transition);
    multiply(jacobian, transition, this.jacobian, size, n, n);
    if (!this.delay.block) return;
    for (let i = 0; i < size; i++) {
      let slope = 0;
      for (let j = 0; j < n; j++) slope += jacobian[i * n + j] * rate[j];
      this.jacobian[i * n + this.delay.block.tangentOffset] = -slope / (2 * RATE_STEP);
    }
  }
}
