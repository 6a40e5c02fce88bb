import { checkCount, checkKeys } from "../../core/checks.js";
import type { Program } from "../model/program.js";

/** A rule for keeping steps, from `nonMonotonicSteps`. It is a value and not a flag, so only its users load its code. */
export interface Acceptance {
  /** Which rule it is. */
  readonly type: "non-monotonic-steps";
  /** @internal */
  begin(program: Program, cost: number): NonMonotonicRule;
}

/** Options of `nonMonotonicSteps`. */
export interface NonMonotonicStepsOptions {
  /** The steps without a new lowest cost before the bar that a step must pass is lowered. Default 5. */
  patience?: number;
}

/**
 * An `acceptance` that lets the cost rise for some steps, which is quicker along a curved valley. The solve still ends
 * at the best values seen.
 */
export function nonMonotonicSteps(options: NonMonotonicStepsOptions = {}): Acceptance {
  checkKeys(options, ["patience"], "nonMonotonicSteps");
  const { patience = 5 } = options;
  checkCount(patience, 1, "The patience of non-monotonic steps");
  return { type: "non-monotonic-steps", begin: (program, cost) => new NonMonotonicRule(program, cost, patience) };
}

/** An earlier cost, and the fall that has been predicted since. */
interface Mark {
  cost: number;
  predicted: number;
}

/** Conn, Gould and Toint, Trust-Region Methods, section 10.1. */
export class NonMonotonicRule {
  private readonly best: Float64Array;
  private reference: Mark;
  /** The highest cost since the lowest. */
  private candidate: Mark;
  private stepsSinceLowest = 0;

  constructor(
    private readonly program: Program,
    public lowest: number,
    private readonly patience: number,
  ) {
    this.best = program.saved.slice();
    this.reference = { cost: lowest, predicted: 0 };
    this.candidate = { cost: lowest, predicted: 0 };
  }

  /** The fall from an earlier cost over the fall predicted since. A step is kept if it is positive. */
  quality(trial: number, predicted: number): number {
    return (this.reference.cost - trial) / (this.reference.predicted + predicted);
  }

  /** Notes a step that was kept, once its values are saved. */
  accepted(cost: number, predicted: number): void {
    this.reference.predicted += predicted;
    this.candidate.predicted += predicted;
    const record = cost < this.lowest;
    if (record) {
      this.lowest = cost;
      this.best.set(this.program.saved);
    }
    if (record || cost > this.candidate.cost) this.candidate = { cost, predicted: 0 };
    this.stepsSinceLowest = record ? 0 : this.stepsSinceLowest + 1;
    if (this.stepsSinceLowest === this.patience) this.reference = { ...this.candidate };
  }

  /** Puts the blocks at the values of the lowest cost. */
  returnToLowest(): void {
    this.program.saved.set(this.best);
    this.program.restore();
    this.program.linearized = false;
  }
}
