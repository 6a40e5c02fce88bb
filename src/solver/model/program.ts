import { EstimationError } from "../../core/errors.js";
import { Arena } from "../../linalg/wasm/arena.js";
import { BlockMatrix, type BlockPattern } from "../../linalg/sparse/block-matrix.js";
import type { ParameterBlock } from "./parameter-block.js";
import type { Problem } from "./problem.js";
import { type Buffers, buffersFor, isFree, type ResidualBlock } from "./residual-block.js";

/** A problem's blocks in numbered order, and a list of integers that fixes its structure. */
interface Numbering {
  readonly parameters: ParameterBlock[];
  readonly residualBlocks: ResidualBlock[];
  readonly signature: number[];
}

const programs = new WeakMap<Problem, Program>();

/** The problem's program, which is kept with all its workspaces for as long as the structure repeats. */
export function programOf(problem: Problem): Program {
  let program = programs.get(problem);
  if (program?.numberedAt === problem.revision) return program;
  const numbering = numberBlocks(problem);
  if (program) program.epoch++;
  if (!program?.adopt(numbering)) programs.set(problem, (program = new Program(numbering)));
  program.numberedAt = problem.revision;
  return program;
}

function numberBlocks(problem: Problem): Numbering {
  const numbering: Numbering = { parameters: [], residualBlocks: [], signature: [] };
  const { parameters, residualBlocks, signature } = numbering;
  for (const block of problem.parameterBlocks) {
    block.column = isFree(block) ? parameters.push(block) - 1 : -1;
    if (block.column >= 0) signature.push(block.manifold.tangentSize, block.manifold.ambientSize);
  }
  for (const residual of problem.residualBlocks) {
    residualBlocks.push(residual);
    signature.push(-1 - residual.cost.residualSize);
    for (const block of residual.parameters) signature.push(block.column);
  }
  return numbering;
}

function patternOf({ parameters, residualBlocks }: Numbering): BlockPattern {
  const firstCell = [0];
  const cellColumns: number[] = [];
  for (const residual of residualBlocks) {
    for (const block of residual.parameters) if (block.column >= 0) cellColumns.push(block.column);
    firstCell.push(cellColumns.length);
  }
  const rowSizes = residualBlocks.map((residual) => residual.cost.residualSize);
  return { rowSizes, columnSizes: parameters.map((block) => block.manifold.tangentSize), firstCell, cellColumns };
}

/** Residual blocks of the same shape share their buffers. */
function shareBuffers(residualBlocks: ResidualBlock[]): Buffers[] {
  const byShape = new Map<string, Buffers>();
  return residualBlocks.map((residual) => {
    let shape = `${residual.cost.residualSize}`;
    for (const block of residual.parameters) shape += ` ${block.column < 0 ? 0 : block.manifold.tangentSize}`;
    if (!byShape.has(shape)) byShape.set(shape, buffersFor(residual));
    return byShape.get(shape)!;
  });
}

/** A problem as numbers: its free blocks in order, and its linearization r + J·δ. */
export class Program {
  /** The free blocks. */
  parameters: ParameterBlock[];
  residualBlocks: ResidualBlock[];
  readonly jacobian: BlockMatrix;
  readonly residuals: Float64Array;
  readonly gradient: Float64Array;
  /** Of the columns of J. */
  readonly squaredLengths: Float64Array;
  /** The values at the last `save`, end to end. */
  readonly saved: Float64Array;
  /** The problem's revision when its blocks were numbered. */
  numberedAt = -1;
  /** Whether J is the whole Jacobian of these blocks, from at most one step before their values. */
  linearized = false;
  /** Counts linearizations and numberings, after which results read from the workspaces are out of date. */
  epoch = 0;
  private readonly signature: number[];
  private readonly buffers: Buffers[];
  private readonly distinctBuffers: Buffers[];
  private readonly deltas: Float64Array[];
  private readonly workspaces = new Map<string, unknown>();

  constructor(numbering: Numbering) {
    this.parameters = numbering.parameters;
    this.residualBlocks = numbering.residualBlocks;
    this.signature = numbering.signature;
    this.jacobian = new BlockMatrix(patternOf(numbering), new Arena());
    this.residuals = new Float64Array(this.jacobian.rows);
    this.gradient = new Float64Array(this.jacobian.columns);
    this.squaredLengths = new Float64Array(this.jacobian.columns);
    this.saved = new Float64Array(this.parameters.reduce((sum, block) => sum + block.ambient.length, 0));
    this.buffers = shareBuffers(this.residualBlocks);
    this.distinctBuffers = [...new Set(this.buffers)];
    this.deltas = this.jacobian.pattern.columnSizes.map((size) => this.vector(`delta ${size}`, size));
  }

  /** Takes over another set of blocks if they have the same structure. */
  adopt({ parameters, residualBlocks, signature }: Numbering): boolean {
    if (signature.length !== this.signature.length) return false;
    for (let i = 0; i < signature.length; i++) if (signature[i] !== this.signature[i]) return false;
    this.parameters = parameters;
    this.residualBlocks = residualBlocks;
    this.linearized = false;
    return true;
  }

  /** Something that depends on the structure alone, made on first use. A key always stands for the same type. */
  workspace<Value>(key: string, make: () => Value): Value {
    if (!this.workspaces.has(key)) this.workspaces.set(key, make());
    return this.workspaces.get(key) as Value;
  }

  /** A work vector, by default with an entry for each column. */
  vector(key: string, length = this.jacobian.columns): Float64Array {
    return this.workspace(key, () => new Float64Array(length));
  }

  /** The cost at the current values; not finite if a block cannot be evaluated. */
  cost(): number {
    const { residualBlocks, buffers } = this;
    let cost = 0;
    for (let row = 0; row < buffers.length; row++)
      cost += residualBlocks[row].attempt(buffers[row].residuals, undefined);
    return cost;
  }

  /** Fills r, J and the gradient at the current values, and returns the cost; not finite on failure. */
  linearize(): number {
    const { residualBlocks, buffers, jacobian } = this;
    this.epoch++;
    this.linearized = false;
    // A cost function that threw may have left numbers behind.
    for (const { jacobians } of this.distinctBuffers) for (const buffer of jacobians) buffer?.fill(0);
    let cost = 0;
    for (let row = 0, top = 0, at = jacobian.start; row < buffers.length; row++) {
      const { residuals, jacobians } = buffers[row];
      const height = residuals.length;
      cost += residualBlocks[row].attempt(residuals, jacobians);
      for (let i = 0; i < height; i++) this.residuals[top++] = residuals[i];
      const { data } = jacobian.arena;
      for (let b = 0; b < jacobians.length; b++) {
        const buffer = jacobians[b];
        if (buffer !== undefined) at = moveTransposed(buffer, height, data, at);
      }
    }
    jacobian.multiplyTransposed(this.residuals, this.gradient, this.squaredLengths);
    for (let j = 0; j < jacobian.columns; j++) if (!(this.squaredLengths[j] < Infinity)) return NaN;
    this.linearized = Number.isFinite(cost);
    return cost;
  }

  /** `linearize`, throwing an error that names the block at fault. */
  linearizeOrThrow(): number {
    const cost = this.linearize();
    if (Number.isFinite(cost)) return cost;
    this.residualBlocks.forEach((block, row) =>
      block.evaluate(this.buffers[row].residuals, this.buffers[row].jacobians),
    );
    throw new EstimationError("evaluation-failed", "The cost or its Jacobian overflows at the current values.");
  }

  /** ‖J·step‖². */
  curvature(step: Float64Array): number {
    const image = this.vector("image", this.jacobian.rows);
    this.jacobian.multiply(step, image);
    let sum = 0;
    for (let i = 0; i < image.length; i++) sum += image[i] * image[i];
    return sum;
  }

  /** x ← x ⊞ step. */
  move(step: Float64Array): void {
    for (let b = 0, at = 0; b < this.parameters.length; b++) {
      const { manifold, ambient } = this.parameters[b];
      const delta = this.deltas[b];
      for (let j = 0; j < delta.length; j++) delta[j] = step[at++];
      manifold.plus(ambient, delta, ambient);
    }
  }

  save(): void {
    let at = 0;
    for (const { ambient } of this.parameters) for (let i = 0; i < ambient.length; i++) this.saved[at++] = ambient[i];
  }

  restore(): void {
    let at = 0;
    for (const { ambient } of this.parameters) for (let i = 0; i < ambient.length; i++) ambient[i] = this.saved[at++];
  }
}

/** Stores a row-major buffer column by column at `at`, zeroes it for its next use, and returns the end. */
function moveTransposed(buffer: Float64Array, height: number, data: Float64Array, at: number): number {
  const size = buffer.length;
  const width = (size / height) | 0;
  for (let j = 0; j < width; j++) {
    for (let from = j; from < size; from += width) {
      data[at++] = buffer[from];
      buffer[from] = 0;
    }
  }
  return at;
}
