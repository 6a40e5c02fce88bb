import { dot } from "../../linalg/vectors.js";
import type { Bound, ParameterBlock } from "../model/parameter-block.js";
import type { Program } from "../model/program.js";
import type { ActiveBound } from "./summary.js";

interface Limit extends Bound {
  readonly block: ParameterBlock;
  readonly column: number;
  /** Where the last fitted step puts the number. Adding the step could miss a bound by rounding. */
  target: number;
}

/**
 * The bounds of a program, by an active set: a number that presses on its bound is taken out of the linearization,
 * so that the others take the step that is right without it.
 */
export class Box {
  private constructor(
    private readonly program: Program,
    private readonly limits: Limit[],
  ) {}

  /** Moves the values inside their bounds. Undefined if there are no bounds. */
  static around(program: Program): Box | undefined {
    const limits: Limit[] = [];
    for (const block of program.parameters) {
      for (const bound of block.bounds) {
        const column = program.jacobian.columnStarts[block.column] + bound.direction;
        limits.push({ ...bound, block, column, target: clamp(block.ambient[bound.index], bound) });
      }
    }
    const box = limits.length > 0 ? new Box(program, limits) : undefined;
    box?.land();
    return box;
  }

  /** Takes out the numbers on a bound that `sign`·`direction` would push outside. False if there are none. */
  hold(direction: Float64Array, sign: number): boolean {
    const { program } = this;
    const held = new Set<number>();
    for (const { block, index, column, lower, upper } of this.limits) {
      const push = sign * direction[column];
      const pressing = (push < 0 && block.ambient[index] <= lower) || (push > 0 && block.ambient[index] >= upper);
      if (pressing && program.squaredLengths[column] > 0) held.add(column);
    }
    if (held.size === 0) return false;
    const data = program.jacobian.arena.data;
    program.jacobian.forEachRun((column, _, height, at) => held.has(column) && data.fill(0, at, at + height));
    for (const column of held) program.gradient[column] = program.squaredLengths[column] = 0;
    program.linearized = false;
    program.epoch++;
    return true;
  }

  /**
   * Brings a step inside, and says whether it had to. Clamping each number can reach many bounds at once but may go
   * uphill; shortening the whole step always goes downhill. The linearization picks the better.
   */
  fit(step: Float64Array): boolean {
    const { program, limits } = this;
    const clamped = program.vector("clamped");
    clamped.set(step);
    let share = 1;
    for (const limit of limits) {
      const value = limit.block.ambient[limit.index];
      limit.target = clamp(value + step[limit.column], limit);
      if (limit.target === value + step[limit.column]) continue;
      clamped[limit.column] = limit.target - value;
      share = Math.min(share, clamped[limit.column] / step[limit.column]);
    }
    if (share === 1) return false;
    const change = (vector: Float64Array, t: number): number =>
      t * dot(program.gradient, vector) + (t * t * program.jacobian.squaredImage(vector)) / 2;
    if (change(clamped, 1) <= change(step, share)) step.set(clamped);
    else {
      for (const limit of limits) {
        if (clamped[limit.column] / step[limit.column] === share) continue;
        limit.target = clamp(limit.block.ambient[limit.index] + share * step[limit.column], limit);
      }
      for (let j = 0; j < step.length; j++) step[j] *= share;
    }
    return true;
  }

  /** Puts the bounded numbers where the last fitted step leads. */
  land(): void {
    for (const { block, index, target } of this.limits) block.ambient[index] = target;
  }

  active(): ActiveBound[] {
    return this.limits
      .filter(({ block, index, lower, upper }) => block.ambient[index] === lower || block.ambient[index] === upper)
      .map(({ block, index, lower }) => ({
        parameter: block.name,
        index,
        side: block.ambient[index] === lower ? "lower" : "upper",
      }));
  }
}

function clamp(value: number, { lower, upper }: Bound): number {
  return Math.min(Math.max(value, lower), upper);
}
