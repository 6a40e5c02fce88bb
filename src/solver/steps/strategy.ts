import type { LinearSolver } from "../linear/linear-solver.js";
import type { Program } from "../model/program.js";

/** Proposes steps for a linearization, and learns from how they turn out. */
export interface StepStrategy {
  /** How far the linearization is trusted, in the strategy's own measure. */
  readonly radius: number;
  /** Whether the last proposal was the whole Gauss-Newton step. */
  readonly isUndamped: boolean;
  /** Called whenever the linearization has changed. */
  relinearized(): void;
  /** False on numerical failure. */
  propose(step: Float64Array): boolean;
  /** The last step lowered the cost, by `quality` times what the linearization predicted. */
  accepted(quality: number): void;
  rejected(): void;
  /** Forgets what it has learnt, after steps with a damping of D²/`radius` have done better. */
  restart(radius: number): void;
}

/** What a strategy works on. */
export interface StepContext {
  readonly program: Program;
  readonly solver: LinearSolver;
  /** The positive diagonal D of the norm ‖D·step‖. The minimizer keeps it up to date. */
  readonly scale: Float64Array;
  readonly initialRadius: number | undefined;
}
