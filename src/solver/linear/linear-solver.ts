import { setScaled } from "../../linalg/long-vectors.js";
import { householderQr } from "../../linalg/qr.js";
import { NormalCholesky } from "../../linalg/sparse/cholesky.js";
import type { Elimination } from "../../linalg/sparse/elimination.js";
import { checkFactorSize } from "../../linalg/sparse/supernodes.js";
import type { IterativeSolverType, PreconditionerType } from "../choices.js";
import type { Program } from "../model/program.js";

/** Solves a program's linearization. It is made once for a structure. */
export interface LinearSolver {
  /** step = argmin ‖r + J·δ‖² + Σ dampingⱼ·δⱼ². False on numerical failure. */
  solve(damping: Float64Array | undefined, step: Float64Array): boolean;
}

/** A `linearSolver` from `cgnr` or `iterativeSchur`. It is a value and not a name, so only its users load its code. */
export interface IterativeSolver {
  /** As a summary names it. */
  readonly type: IterativeSolverType;
  /** The one that was given, or the default. */
  readonly preconditioner: PreconditionerType;
  /** @internal The solver for one solve, which is always given a positive damping. */
  solverFor(program: Program, groupOf: () => readonly number[]): LinearSolver & { iterations(): number };
}

/** The normal equations. The elimination decides whether this is a dense, a sparse or a Schur complement solver. */
export class CholeskySolver implements LinearSolver {
  readonly cholesky: NormalCholesky;
  /** The program's epoch when the factor was made, if it has no damping. */
  private undampedAt = -1;

  constructor(
    private readonly program: Program,
    elimination: Elimination,
  ) {
    this.cholesky = new NormalCholesky(program.jacobian, elimination);
  }

  solve(damping: Float64Array | undefined, step: Float64Array): boolean {
    if (!this.factor(damping)) return false;
    setScaled(-1, this.program.gradient, step);
    this.cholesky.solve(step);
    return true;
  }

  /** Factors, unless the same undamped factor is there already. */
  factor(damping?: Float64Array): boolean {
    if (!damping && this.undampedAt === this.program.epoch) return true;
    const done = this.cholesky.factor(damping);
    this.undampedAt = done && !damping ? this.program.epoch : -1;
    return done;
  }
}

/** QR of [J r; √damping 0], which does not square the condition number. */
export class QrSolver implements LinearSolver {
  private readonly start: number;
  private readonly pivots: number[] = [];

  constructor(private readonly program: Program) {
    const { rows, columns, arena } = program.jacobian;
    checkFactorSize((rows + columns) * (columns + 1));
    this.start = arena.reserve((rows + columns) * (columns + 1));
  }

  solve(damping: Float64Array | undefined, step: Float64Array): boolean {
    const { jacobian, residuals } = this.program;
    const { start, pivots } = this;
    const { rows, columns } = jacobian;
    const data = jacobian.arena.data;
    const stride = columns + 1;
    const height = damping ? rows + columns : rows;
    data.fill(0, start, start + height * stride);
    jacobian.writeDense(data, start, stride);
    for (let i = 0; i < rows; i++) data[start + i * stride + columns] = -residuals[i];
    for (let j = 0; damping && j < columns; j++) data[start + (rows + j) * stride + j] = Math.sqrt(damping[j]);
    // Columns that depend on earlier ones have no pivot, and do not move.
    step.fill(0);
    for (let i = householderQr(data, start, height, stride, columns, pivots) - 1; i >= 0; i--) {
      const row = start + i * stride;
      let sum = data[row + columns];
      for (let j = pivots[i] + 1; j < columns; j++) sum -= data[row + j] * step[j];
      step[pivots[i]] = sum / data[row + pivots[i]];
    }
    return true;
  }
}
