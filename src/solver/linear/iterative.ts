import type { IterativeSolverType, PreconditionerType } from "../choices.js";
import type { Program } from "../model/program.js";
import type { LinearSolver } from "./linear-solver.js";

/** A `linearSolver` from `cgnr` or `iterativeSchur`. It is a value and not a name, so only its users load its code. */
export interface IterativeSolver {
  /** As a summary names it. */
  readonly type: IterativeSolverType;
  /** The one that was given, or the default. */
  readonly preconditioner: PreconditionerType;
  /** @internal The solver for one solve, which is always given a positive damping. */
  solverFor(program: Program, groupOf: () => readonly number[]): LinearSolver & { iterations(): number };
}
