import { checkKeys, checkNonNegative } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { cholesky, solveFactored } from "../../linalg/dense.js";
import { independentGroups } from "../../linalg/sparse/graph.js";
import type { ParameterBlock } from "../model/parameter-block.js";
import type { Program } from "../model/program.js";
import { isFree, type ResidualBlock } from "../model/residual-block.js";

/** A way to improve each trial point, from `innerIterations`. */
export interface Refinement {
  /** Which way it is. */
  readonly type: "inner-iterations";
  /** @internal The function takes the cost of the blocks' values, moves them, and returns the new cost. */
  begin(program: Program): (cost: number) => number;
}

/** Options of `innerIterations`. */
export interface InnerIterationsOptions {
  /**
   * The blocks to refine, in order. By default all, ending with a largest set that share no residual, which are then
   * at their best for the others. In a separable problem, give those that enter linearly.
   */
  blocks?: readonly ParameterBlock[];
  /** They are given up for the rest of a solve once they lower the cost by less than this share. Default 1e-3. */
  tolerance?: number;
}

/** A `refinement` that, after each step, minimises over one block at a time while the others are held. */
export function innerIterations(options: InnerIterationsOptions = {}): Refinement {
  checkKeys(options, ["blocks", "tolerance"], "innerIterations");
  const { tolerance = 1e-3 } = options;
  checkNonNegative(tolerance, "The tolerance of inner iterations");
  return {
    type: "inner-iterations",
    begin(program) {
      const blocks = options.blocks?.filter(isFree) ?? independentLast(program);
      const foreign = blocks.find((block) => program.parameters[block.column] !== block);
      if (foreign) throw new InputError("unknown-name", `"${foreign.name}" is not a block of this problem.`);
      const descent = new BlockDescent(blocks, program.residualBlocks);
      let useful = true;
      return (cost) => {
        if (!useful) return cost;
        for (const block of blocks) descent.improve(block);
        const refined = program.cost();
        useful = cost - refined >= tolerance * cost;
        return refined;
      };
    },
  };
}

function independentLast({ parameters, jacobian }: Program): ParameterBlock[] {
  const groupOf = independentGroups(jacobian.columnGraph());
  return parameters.toSorted((a, b) => groupOf[b.column] - groupOf[a.column]);
}

const MAX_STEPS = 4;
/** Shares of the diagonal. The first only guards against a singular block. */
const DAMPINGS = [1e-10, 1e-3, 1];
/** A block is left when a step gains less than this share of the cost of its residuals. */
const SETTLED = 1e-2;

type Use = "saved" | "residuals" | "jacobian" | "step";

/** Damped Gauss-Newton steps on a single block. */
class BlockDescent {
  private readonly users = new Map<ParameterBlock, ResidualBlock[]>();
  private readonly hessian: Float64Array;
  private readonly factor: Float64Array;
  private readonly downhill: Float64Array;
  /** Cost functions and manifolds get buffers of exact size. */
  private readonly buffers: Record<Use, Float64Array[]> = { saved: [], residuals: [], jacobian: [], step: [] };

  constructor(blocks: readonly ParameterBlock[], residualBlocks: readonly ResidualBlock[]) {
    for (const block of blocks) this.users.set(block, []);
    for (const user of residualBlocks) for (const block of user.parameters) this.users.get(block)?.push(user);
    const widest = blocks.reduce((most, { manifold }) => Math.max(most, manifold.tangentSize), 0);
    this.hessian = new Float64Array(widest * widest);
    this.factor = new Float64Array(widest * widest);
    this.downhill = new Float64Array(widest);
  }

  improve(block: ParameterBlock): void {
    const saved = this.buffer("saved", block.ambient.length);
    for (let count = 0; count < MAX_STEPS; count++) {
      const cost = this.linearize(block);
      saved.set(block.ambient);
      let trial = NaN;
      for (let i = 0; i < DAMPINGS.length && !(trial < cost); i++) {
        if (this.move(block, DAMPINGS[i])) trial = this.cost(block);
        if (!(trial < cost)) block.ambient.set(saved);
      }
      if (!(cost - trial > SETTLED * cost)) return;
    }
  }

  private buffer(use: Use, size: number): Float64Array {
    return (this.buffers[use][size] ??= new Float64Array(size));
  }

  private cost(block: ParameterBlock): number {
    let cost = 0;
    for (const user of this.users.get(block)!)
      cost += user.attempt(this.buffer("residuals", user.cost.residualSize), undefined);
    return cost;
  }

  /** Fills the lower triangle of JᵀJ and −Jᵀr, and returns the cost. */
  private linearize(block: ParameterBlock): number {
    const n = block.manifold.tangentSize;
    const hessian = this.hessian.fill(0, 0, n * n);
    const downhill = this.downhill.fill(0, 0, n);
    let cost = 0;
    for (const user of this.users.get(block)!) {
      const residuals = this.buffer("residuals", user.cost.residualSize);
      const jacobian = this.buffer("jacobian", residuals.length * n).fill(0);
      cost += user.attempt(
        residuals,
        user.parameters.map((other) => (other === block ? jacobian : undefined)),
      );
      for (let row = 0, at = 0; row < residuals.length; row++, at += n) {
        for (let i = 0; i < n; i++) {
          downhill[i] -= jacobian[at + i] * residuals[row];
          for (let j = 0; j <= i; j++) hessian[i * n + j] += jacobian[at + i] * jacobian[at + j];
        }
      }
    }
    return cost;
  }

  private move({ manifold, ambient, bounds }: ParameterBlock, damping: number): boolean {
    const { factor, hessian } = this;
    const n = manifold.tangentSize;
    for (let i = 0; i < n * n; i++) factor[i] = hessian[i];
    for (let i = 0; i < n * n; i += n + 1) factor[i] = (1 + damping) * factor[i] || 1;
    if (!cholesky(factor, n)) return false;
    const step = this.buffer("step", n);
    for (let i = 0; i < n; i++) step[i] = this.downhill[i];
    solveFactored(factor, step, n, 1);
    manifold.plus(ambient, step, ambient);
    for (const { index, lower, upper } of bounds) ambient[index] = Math.min(Math.max(ambient[index], lower), upper);
    return true;
  }
}
