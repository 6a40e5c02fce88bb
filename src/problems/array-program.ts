// A file's problem has thousands of blocks of one kind, and making an object for each would take longer than the solve.
import type { BlockPattern } from "../linalg/sparse/block-matrix.js";
import { KernelModule } from "../linalg/wasm/module.js";
import type { Space } from "../linalg/wasm/space.js";
import { solve, solveProgram } from "../solver/minimizer/solve.js";
import type { SolveSummary } from "../solver/minimizer/summary.js";
import { programOf } from "../solver/model/block-program.js";
import { Correction } from "../solver/model/correction.js";
import { checkLoss, type Loss } from "../solver/model/loss.js";
import type { Problem } from "../solver/model/problem.js";
import { Program } from "../solver/model/program.js";
import { BINARY } from "./kernels/binary.js";
import * as javascript from "./kernels/index.js";
import type { OptimizeOptions } from "./options.js";

export const KERNELS = new KernelModule(BINARY, javascript);

/** A program whose values lie end to end in its arena, where kernels evaluate all residuals in one call. */
export abstract class ArrayProgram extends Program {
  /** Offsets in the arena. */
  readonly valuesAt: number;
  readonly residualsAt: number;
  /** The stretches of `values` that are not held, as pairs of start and end. */
  protected readonly freeRuns: number[][] = [];
  private readonly correction = new Correction();
  private problem: Problem | undefined;

  /** @param size The numbers of all blocks, held ones included. */
  constructor(
    pattern: BlockPattern,
    storedSizes: Int32Array,
    private readonly size: number,
    private readonly loss: Loss | undefined,
  ) {
    super(pattern, storedSizes);
    checkLoss(loss);
    this.valuesAt = this.jacobian.arena.reserve(size);
    this.residualsAt = this.jacobian.rowVector;
  }

  /** A view that is good until the next use of a program. */
  get values(): Float64Array {
    return this.jacobian.arena.data.subarray(this.valuesAt, this.valuesAt + this.size);
  }

  /** Writes the residuals at `residualsAt`, and the Jacobian at `cells` unless that is negative. Returns the cost. */
  protected abstract run(space: Space, cells: number): number;

  /** The same problem with an object for each block, in the order of `values`. */
  protected abstract describe(loss: Loss | undefined): Problem;

  cost(): number {
    const { space } = this.jacobian.arena;
    const cost = this.run(space, -1);
    if (!this.loss || !Number.isFinite(cost)) return cost;
    const residuals = this.vector("image", this.jacobian.rows);
    space.take(this.residualsAt, residuals.length, residuals);
    return this.applyLoss(this.loss, residuals, false);
  }

  save(): void {
    const { values, saved } = this;
    let at = 0;
    for (const [start, end] of this.freeRuns) saved.subarray(at, (at += end - start)).set(values.subarray(start, end));
  }

  restore(): void {
    const { values, saved } = this;
    let at = 0;
    for (const [start, end] of this.freeRuns) values.set(saved.subarray(at, (at += end - start)), start);
  }

  /** Goes by way of a `Problem` for the options that work on single blocks. */
  solve(options: OptimizeOptions["solver"] = {}): SolveSummary {
    if (!options.checkJacobians && !options.refinement) return solveProgram(this, options);
    const problem = this.asProblem();
    const summary = solve(problem, options);
    this.forEachBlock(problem, (ambient, values) => values.set(ambient));
    return summary;
  }

  protected evaluate(): number {
    const { space } = this.jacobian.arena;
    const cost = this.run(space, this.jacobian.start);
    space.take(this.residualsAt, this.jacobian.rows, this.residuals);
    return this.loss && Number.isFinite(cost) ? this.applyLoss(this.loss, this.residuals, true) : cost;
  }

  /** Returns the robust cost. With `correct`, it also corrects the residuals and the Jacobian. */
  private applyLoss(loss: Loss, residuals: Float64Array, correct: boolean): number {
    const { correction, jacobian } = this;
    const { rowStarts, cellOffsets } = jacobian;
    const { firstCell } = jacobian.pattern;
    let cost = 0;
    for (let row = 0, at = jacobian.start; row + 1 < rowStarts.length; row++) {
      const top = rowStarts[row];
      const end = rowStarts[row + 1];
      let s = 0;
      for (let i = top; i < end; i++) s += residuals[i] * residuals[i];
      cost += correction.begin(loss, s);
      if (!correct) continue;
      const { data } = jacobian.arena;
      const next = firstCell[row + 1];
      const last = next < cellOffsets.length ? cellOffsets[next] : jacobian.start + jacobian.entries;
      for (; at < last; at += end - top) correction.column(residuals, top, end, data, at, 1);
      correction.residuals(residuals, top, end);
    }
    return cost;
  }

  protected throwForFailedBlock(): void {
    programOf(this.asProblem()).linearizeOrThrow();
  }

  private asProblem(): Problem {
    this.problem ??= this.describe(this.loss);
    this.forEachBlock(this.problem, (ambient, values) => ambient.set(values));
    return this.problem;
  }

  private forEachBlock(problem: Problem, visit: (ambient: Float64Array, values: Float64Array) => void): void {
    const { values } = this;
    let at = 0;
    for (const { ambient } of problem.parameterBlocks) visit(ambient, values.subarray(at, (at += ambient.length)));
  }
}

/** `count` times the same size. */
export function repeated(count: number, size: number): Int32Array {
  return new Int32Array(count).fill(size);
}
