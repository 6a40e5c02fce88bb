import { callKernel } from "../../linalg/wasm/call.js";
import type { StepContext, StepStrategy } from "./strategy.js";

const MAX_RADIUS = 1e32;

/** Damps the step by D²/radius, with Nielsen's rule for the radius. */
export class LevenbergMarquardt implements StepStrategy {
  radius: number;
  readonly isUndamped = false;
  private shrinkBy = 2;
  private readonly damping: Float64Array;

  constructor(private readonly context: StepContext) {
    this.radius = Math.min(context.initialRadius ?? 1e4, MAX_RADIUS);
    this.damping = context.program.vector("damping");
  }

  relinearized(): void {}

  propose(step: Float64Array): boolean {
    const { scale, solver } = this.context;
    callKernel((k) => k.setSquares, 0, scale.length, scale, this.radius, this.damping);
    return solver.solve(this.damping, step);
  }

  accepted(quality: number): void {
    this.radius = Math.min(this.radius / Math.max(1 / 3, 1 - (2 * quality - 1) ** 3), MAX_RADIUS);
    this.shrinkBy = 2;
  }

  rejected(): void {
    this.radius /= this.shrinkBy;
    this.shrinkBy *= 2;
  }

  restart(radius: number): void {
    this.radius = radius;
    this.shrinkBy = 2;
  }
}
