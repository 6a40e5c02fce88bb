import { setScaled } from "../../linalg/long-vectors.js";
import type { StepContext, StepStrategy } from "./strategy.js";

/** The undamped step, halved until it lowers the cost. The radius is the share of it that is taken. */
export class GaussNewton implements StepStrategy {
  radius = 1;
  private solved = false;
  private readonly full: Float64Array;

  constructor(private readonly context: StepContext) {
    this.full = context.program.vector("newton");
  }

  get isUndamped(): boolean {
    return this.radius === 1;
  }

  relinearized(): void {
    this.solved = false;
  }

  propose(step: Float64Array): boolean {
    this.solved ||= this.context.solver.solve(undefined, this.full);
    setScaled(this.radius, this.full, step);
    return this.solved;
  }

  accepted(): void {
    this.radius = 1;
  }

  rejected(): void {
    this.radius /= 2;
  }

  restart(): void {
    this.radius = 1;
  }
}
