// Optional parts of the trust-region loop. They are values and not flags, so only their users load their code.
import type { Program } from "../model/program.js";

/** A rule for keeping steps, from `nonMonotonicSteps`. */
export interface Acceptance {
  /** Which rule it is. */
  readonly type: "non-monotonic-steps";
  /** @internal */
  begin(program: Program, cost: number): Trail;
}

/** What a solve that may go uphill remembers of its way. */
export interface Trail {
  readonly lowest: number;
  /** The fall from an earlier cost over the fall predicted since. A step is kept if it is positive. */
  quality(trial: number, predicted: number): number;
  /** Notes a step that was kept, once its values are saved. */
  accepted(cost: number, predicted: number): void;
  /** Puts the blocks at the values of the lowest cost. */
  returnToLowest(): void;
}

/** A way to improve each trial point, from `innerIterations`. */
export interface Refinement {
  /** Which way it is. */
  readonly type: "inner-iterations";
  /** @internal The function takes the cost of the blocks' values, moves them, and returns the new cost. */
  begin(program: Program): (cost: number) => number;
}
