import { EstimationError } from "../../core/errors.js";
import { allFinite, longStarts } from "../../linalg/long-vectors.js";
import { BlockMatrix, type BlockPattern } from "../../linalg/sparse/block-matrix.js";
import { Arena } from "../../linalg/wasm/arena.js";
import type { ParameterBlock } from "./parameter-block.js";
import type { ResidualBlock } from "./residual-block.js";

/** A problem as numbers: its free blocks in order, and its linearization r + J·δ. */
export abstract class Program {
  /** The free blocks and the residual blocks. A program that evaluates whole arrays at once has neither. */
  parameters: ParameterBlock[] = [];
  residualBlocks: ResidualBlock[] = [];
  readonly jacobian: BlockMatrix;
  readonly residuals: Float64Array;
  readonly gradient: Float64Array;
  /** Of the columns of J. */
  readonly squaredLengths: Float64Array;
  /** The values at the last `save`, end to end. */
  readonly saved: Float64Array;
  /** Where each free block starts in `saved`, and then the total. */
  readonly savedStarts: Int32Array;
  /** Whether J is the whole Jacobian of these blocks, from at most one step before their values. */
  linearized = false;
  /** Counts linearizations and numberings, after which results read from the workspaces are out of date. */
  epoch = 0;
  private readonly workspaces = new Map<string, unknown>();

  /** @param storedSizes How many numbers each free block has in `saved`. */
  constructor(pattern: BlockPattern<ArrayLike<number>>, storedSizes: ArrayLike<number>) {
    this.jacobian = new BlockMatrix(pattern, new Arena());
    this.residuals = new Float64Array(this.jacobian.rows);
    this.gradient = new Float64Array(this.jacobian.columns);
    this.squaredLengths = new Float64Array(this.jacobian.columns);
    this.savedStarts = longStarts(storedSizes);
    this.saved = new Float64Array(this.savedStarts[storedSizes.length]);
  }

  /** The cost at the current values; not finite if a block cannot be evaluated. */
  abstract cost(): number;

  /** x ← x ⊞ step. */
  abstract move(step: Float64Array): void;

  abstract save(): void;

  abstract restore(): void;

  /** Fills r and J at the current values, and returns the cost. */
  protected abstract evaluate(): number;

  /** Throws an error that names a block that cannot be evaluated, if there is one. */
  protected abstract throwForFailedBlock(): void;

  /** Something that depends on the structure alone, made on first use. A key always stands for the same type. */
  workspace<Value>(key: string, make: () => Value): Value {
    if (!this.workspaces.has(key)) this.workspaces.set(key, make());
    return this.workspaces.get(key) as Value;
  }

  /** A work vector, by default with an entry for each column. */
  vector(key: string, length = this.jacobian.columns): Float64Array {
    return this.workspace(key, () => new Float64Array(length));
  }

  /** Fills r, J and the gradient at the current values, and returns the cost; not finite on failure. */
  linearize(): number {
    const { jacobian, squaredLengths } = this;
    this.epoch++;
    this.linearized = false;
    const cost = this.evaluate();
    jacobian.multiplyTransposed(this.residuals, this.gradient, squaredLengths);
    if (!allFinite(squaredLengths)) return NaN;
    this.linearized = Number.isFinite(cost);
    return cost;
  }

  /** `linearize`, throwing an error that names the block at fault. */
  linearizeOrThrow(): number {
    const cost = this.linearize();
    if (Number.isFinite(cost)) return cost;
    this.throwForFailedBlock();
    throw new EstimationError("evaluation-failed", "The cost or its Jacobian overflows at the current values.");
  }
}
