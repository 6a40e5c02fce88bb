import { quaternionToMatrix } from "../lie/quaternion.js";
import { multiply } from "../linalg/dense.js";
import type { MotionModel } from "../models/model.js";
import { BoundMotion } from "./bound-motion.js";
import type { StateLayout } from "./layout.js";

/** Seconds. A measurement this close to a state is taken to be of that state. */
export const SAME_TIME = 1e-6;
/** Seconds over which rates are found from the motion model's step. */
export const RATE_STEP = 1e-4;

/** When a measurement was made, relative to the state that it is compared with. */
export interface Timing {
  /** The motion's input around then. */
  input: Float64Array;
  /** Seconds from the state to the measurement, or to its stamp if `followsDelay`. */
  offset: number;
  /** Whether the sensor's delay is still to be taken off `offset`, which makes the residual depend on it. */
  followsDelay: boolean;
}

/** A state propagated by the motion model to the time of a measurement, with the chain rule for Jacobians there. */
export class ExtrapolatedState {
  /** The state at the measurement. */
  readonly x: Float64Array;
  private readonly motion: BoundMotion | undefined;
  private readonly rate: Float64Array;
  private readonly row: Float64Array;
  private readonly saved: Float64Array;
  private readonly rotation = new Float64Array(9);
  private shifted = false;
  /** Where the delay is in the tangent, if this moment depends on it. */
  private delayColumn = -1;

  constructor(
    private readonly layout: StateLayout,
    model: MotionModel | undefined,
  ) {
    this.x = new Float64Array(layout.ambientSize);
    this.saved = new Float64Array(layout.ambientSize);
    this.motion = model && new BoundMotion(model, layout, this.x);
    this.rate = new Float64Array(layout.tangentSize);
    this.row = new Float64Array(layout.tangentSize);
  }

  /** @param delayColumn Where an estimated delay is in the tangent, or −1. */
  set(state: Float64Array, timing: Timing | undefined, delay: number, delayColumn: number): void {
    const { motion } = this;
    this.x.set(state);
    this.shifted = false;
    this.delayColumn = -1;
    if (!timing || !motion) return;
    const { input, offset, followsDelay } = timing;
    const lead = followsDelay ? offset - delay : offset;
    if (followsDelay && delayColumn >= 0) {
      this.delayColumn = delayColumn;
      motion.compareSteps(input, lead + RATE_STEP, input, lead - RATE_STEP, this.rate);
    } else if (Math.abs(lead) <= SAME_TIME) return;
    this.shifted = true;
    motion.linearize(input, lead);
  }

  /** Turns a Jacobian at the measurement into one at the state: H·F, and −H·ẋ for the delay. */
  chain(jacobian: Float64Array): void {
    if (!this.shifted) return;
    const n = this.layout.tangentSize;
    for (let at = 0; at < jacobian.length; at += n) {
      let slope = 0;
      for (let j = 0; this.delayColumn >= 0 && j < n; j++) slope += jacobian[at + j] * this.rate[j];
      this.row.set(jacobian.subarray(at, at + n));
      this.addChange(this.row, 1, jacobian, at);
      if (this.delayColumn >= 0) jacobian[at + this.delayColumn] -= slope / (2 * RATE_STEP);
    }
  }

  /** out (rows × n) = H·∂ẋ/∂x: how the rate at which a residual changes depends on the state. Call it last. */
  rateJacobian(jacobian: Float64Array, input: Float64Array, out: Float64Array): void {
    const n = this.layout.tangentSize;
    this.saved.set(this.x);
    this.motion?.linearize(input, RATE_STEP);
    this.x.set(this.saved);
    out.fill(0);
    for (let at = 0; at < jacobian.length; at += n) this.addChange(jacobian.subarray(at), 1 / RATE_STEP, out, at);
  }

  /**
   * The rate of the attitude in body axes, at `state`, and its Jacobian. The rate is taken to depend on the input and
   * the parameters, and not on the pose. Call it before `set`.
   */
  angularRate(state: Float64Array, input: Float64Array, out: Float64Array, jacobian: Float64Array): void {
    const { layout, rate, rotation, x } = this;
    const { offset, tangentOffset, tangentSize: size } = layout.block("attitude");
    const n = layout.tangentSize;
    x.set(state);
    if (size === 3) quaternionToMatrix(x, rotation, offset);
    else rotation[0] = 1;
    this.motion?.compareSteps(input, RATE_STEP, input, -RATE_STEP, rate);
    multiply(rate.subarray(tangentOffset), rotation, out, 1, size, size);
    for (let i = 0; i < size; i++) out[i] /= 2 * RATE_STEP;

    jacobian.fill(0);
    for (const sign of [1, -1]) {
      x.set(state);
      this.motion?.linearize(input, sign * RATE_STEP);
      for (let i = 0; i < size; i++) {
        this.row.fill(0);
        for (let k = 0; k < size; k++) this.row[tangentOffset + k] = rotation[k * size + i];
        this.addChange(this.row, sign / (2 * RATE_STEP), jacobian, i * n);
      }
    }
    for (let i = 0; i < size; i++) jacobian.fill(0, i * n, i * n + layout.groupSize);
  }

  /** out[at…] += scale·row·(F − I), for the motion's last linearization. */
  private addChange(row: Float64Array, scale: number, out: Float64Array, at: number): void {
    if (!this.motion) return;
    const { entries, coefficients } = this.motion;
    for (const { row: from, column, source } of entries) {
      out[at + column] += scale * row[from] * (coefficients[source] - (from === column ? 1 : 0));
    }
  }
}
