import type { BlockPattern } from "../../linalg/sparse/block-matrix.js";
import type { ParameterBlock } from "./parameter-block.js";
import type { Problem } from "./problem.js";
import { Program } from "./program.js";
import { type Buffers, buffersFor, isFree, type ResidualBlock } from "./residual-block.js";

/** A problem's blocks in numbered order, and a list of integers that fixes its structure. */
interface Numbering {
  readonly parameters: ParameterBlock[];
  readonly residualBlocks: ResidualBlock[];
  readonly signature: number[];
}

const programs = new WeakMap<Problem, BlockProgram>();

/** The problem's program, which is kept with all its workspaces for as long as the structure repeats. */
export function programOf(problem: Problem): Program {
  let program = programs.get(problem);
  if (program?.numberedAt === problem.revision) return program;
  const numbering = numberBlocks(problem);
  if (program) program.epoch++;
  if (!program?.adopt(numbering)) programs.set(problem, (program = new BlockProgram(numbering)));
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

function patternOf({ parameters, residualBlocks }: Numbering): BlockPattern<number[]> {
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
  let last: Buffers | undefined;
  return residualBlocks.map((residual) => {
    if (last && fits(last, residual)) return last;
    const shape = [residual.cost.residualSize, ...residual.parameters.map(columnsOf)].join();
    if (!byShape.has(shape)) byShape.set(shape, buffersFor(residual));
    return (last = byShape.get(shape)!);
  });
}

function columnsOf(block: ParameterBlock): number {
  return block.column < 0 ? 0 : block.manifold.tangentSize;
}

function fits({ residuals, jacobians }: Buffers, { cost, parameters }: ResidualBlock): boolean {
  if (residuals.length !== cost.residualSize || jacobians.length !== parameters.length) return false;
  for (let b = 0; b < parameters.length; b++) {
    if ((jacobians[b]?.length ?? 0) !== residuals.length * columnsOf(parameters[b])) return false;
  }
  return true;
}

/** The program of a `Problem`, which calls each block's cost function and manifold. */
class BlockProgram extends Program {
  /** The problem's revision when its blocks were numbered. */
  numberedAt = -1;
  private readonly signature: number[];
  private readonly buffers: Buffers[];
  private readonly distinctBuffers: Buffers[];
  private readonly deltas: Float64Array[];

  constructor(numbering: Numbering) {
    super(
      patternOf(numbering),
      numbering.parameters.map((block) => block.ambient.length),
    );
    this.parameters = numbering.parameters;
    this.residualBlocks = numbering.residualBlocks;
    this.signature = numbering.signature;
    this.buffers = shareBuffers(this.residualBlocks);
    this.distinctBuffers = [...new Set(this.buffers)];
    const bySize: Float64Array[] = [];
    this.deltas = Array.from(this.jacobian.pattern.columnSizes, (size) => (bySize[size] ??= new Float64Array(size)));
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

  cost(): number {
    const { residualBlocks, buffers } = this;
    let cost = 0;
    for (let row = 0; row < buffers.length; row++)
      cost += residualBlocks[row].attempt(buffers[row].residuals, undefined);
    return cost;
  }

  protected evaluate(): number {
    const { residualBlocks, buffers, jacobian } = this;
    // A cost function that threw may have left numbers behind.
    for (const { jacobians } of this.distinctBuffers) for (const buffer of jacobians) buffer?.fill(0);
    let cost = 0;
    for (let row = 0, top = 0, at = jacobian.start; row < buffers.length; row++) {
      const { residuals, jacobians } = buffers[row];
      const height = residuals.length;
      cost += residualBlocks[row].attempt(residuals, jacobians);
      for (let i = 0; i < height; i++) this.residuals[top++] = residuals[i];
      for (let b = 0; b < jacobians.length; b++) {
        const buffer = jacobians[b];
        if (buffer !== undefined) at = jacobian.takeCell(buffer, height, at);
      }
    }
    return cost;
  }

  protected throwForFailedBlock(): void {
    this.residualBlocks.forEach((block, row) =>
      block.evaluate(this.buffers[row].residuals, this.buffers[row].jacobians),
    );
  }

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
