import { EstimationError, InputError } from "../../core/errors.js";
import { toRows } from "../../linalg/matrix.js";
import { InverseReader } from "../../linalg/sparse/inverse.js";
import { type Deficiency, RankTest } from "../../linalg/sparse/rank.js";
import { choleskySolverFor } from "../linear/choose.js";
import type { CholeskySolver } from "../linear/linear-solver.js";
import type { ParameterBlock } from "../model/parameter-block.js";
import { checkOwner, type Problem } from "../model/problem.js";
import { programOf } from "../model/block-program.js";
import type { Program } from "../model/program.js";
import { checkBuffer } from "../model/residual-block.js";

/** Options of `covariance`. */
export interface CovarianceOptions {
  /** Gives the Moore-Penrose inverse where JᵀJ is singular, by a dense SVD of up to 1000 unknowns. */
  pseudoInverse?: boolean;
  /** Multiplies by the residual variance, 2·cost/(residuals − rank). For residuals not divided by their sigmas. */
  scaleByResidualVariance?: boolean;
  /**
   * Uses the last linearization of `solve`, from before its last step, and its factor too unless that was damped.
   * Ignored if the problem has changed since.
   */
  reuseFactorization?: boolean;
}

/**
 * (JᵀJ)⁻¹ in the blocks' tangent spaces; constant blocks have zeros, and bounds are ignored. It reads the problem's
 * own factor, so it is valid until the next `solve` or `covariance` of that problem.
 */
export interface Covariance {
  /** The rank of the Jacobian. */
  readonly rank: number;
  /** The joint covariance of the given blocks, with their tangents in this order. */
  of(...blocks: ParameterBlock[]): number[][];
  /** The same, row-major into the start of `out`. */
  write(blocks: readonly ParameterBlock[], out: Float64Array): void;
}

/** The problem does not determine its unknowns. */
export class RankDeficiencyError extends EstimationError {
  override readonly name: string = "RankDeficiencyError";
  /** @internal The blocks that move. Their names need not be unique. */
  blocks: readonly ParameterBlock[] = [];

  /** The message is made from these. */
  constructor(
    /** How many independent ways the unknowns can move without changing the residuals. */
    readonly freeDirections: number,
    /** Of the Jacobian. */
    readonly rank: number,
    /** The names of the blocks that move. */
    readonly parameters: readonly string[],
  ) {
    const listed = parameters.slice(0, 8).map((name) => `"${name}"`);
    const more = parameters.length > listed.length ? ` and ${parameters.length - listed.length} more` : "";
    super(
      "rank-deficient",
      `The problem has ${freeDirections} free ${freeDirections === 1 ? "direction" : "directions"} ` +
        `(rank ${rank} of ${rank + freeDirections}), which ${freeDirections === 1 ? "moves" : "move"} ` +
        `${listed.join(", ")}${more}. Add a prior or a measurement, or hold a block constant.`,
    );
  }
}

/** Σ on chosen columns of J; a column of −1 gives zeros. */
export interface Inverse {
  readonly rank: number;
  read(columns: readonly number[], out: Float64Array): void;
}

const testers = new WeakMap<CholeskySolver, { rankTest: RankTest; reader: InverseReader }>();

/** `covariance` without the pseudo-inverse, for callers that should not load ml-matrix. */
export function factoredCovariance(
  problem: Problem,
  options: Omit<CovarianceOptions, "pseudoInverse"> & { isFullRank?: boolean } = {},
): Covariance {
  // The solver is chosen first, so that the arena is allocated once.
  const solver = choleskySolverFor(programOf(problem));
  return covarianceBy((program) => sparseInverse(program, solver, options.isFullRank), problem, options);
}

export function covarianceBy(
  invert: (program: Program) => Inverse,
  problem: Problem,
  options: CovarianceOptions,
): Covariance {
  const program = programOf(problem);
  if (!(options.reuseFactorization && program.linearized)) program.linearizeOrThrow();
  const inverse = invert(program);
  const scale = options.scaleByResidualVariance ? residualVariance(program, inverse.rank) : 1;
  const { epoch } = program;

  const columnsOf = (blocks: readonly ParameterBlock[]): number[] => {
    if (program.epoch !== epoch) {
      throw new InputError(
        "invalid-argument",
        "This covariance is from before the problem's last solve or covariance.",
      );
    }
    const columns: number[] = [];
    for (const block of blocks) {
      checkOwner(problem, block);
      if (block.column < -1)
        throw new InputError("unknown-name", `"${block.name}" was added after this covariance was made.`);
      const first = program.jacobian.columnStarts[Math.max(block.column, 0)];
      for (let j = 0; j < block.manifold.tangentSize; j++) columns.push(block.column < 0 ? -1 : first + j);
    }
    return columns;
  };
  const read = (columns: number[], out: Float64Array): Float64Array => {
    checkBuffer(out, columns.length ** 2);
    inverse.read(columns, out);
    for (let i = 0; scale !== 1 && i < columns.length ** 2; i++) out[i] *= scale;
    return out;
  };
  return {
    rank: inverse.rank,
    of(...blocks) {
      const columns = columnsOf(blocks);
      return toRows(read(columns, new Float64Array(columns.length ** 2)), columns.length, columns.length);
    },
    write: (blocks, out) => void read(columnsOf(blocks), out),
  };
}

function sparseInverse(program: Program, solver: CholeskySolver, isFullRank?: boolean): Inverse {
  if (!solver.factor()) throw new EstimationError("evaluation-failed", "The information matrix overflows.");
  const { cholesky } = solver;
  if (!testers.has(solver))
    testers.set(solver, { rankTest: new RankTest(cholesky), reader: new InverseReader(cholesky) });
  const { rankTest, reader } = testers.get(solver)!;
  const deficiency = rankTest.deficiency(isFullRank);
  if (deficiency) throw deficiencyError(program, deficiency);
  return { rank: program.jacobian.columns, read: (columns, out) => reader.read(columns, out) };
}

function deficiencyError({ parameters, jacobian }: Program, { dimension, columns }: Deficiency): RankDeficiencyError {
  const blockOf = parameters.flatMap((block) => Array.from({ length: block.manifold.tangentSize }, () => block));
  const blocks = [...new Set(columns.map((column) => blockOf[column]))];
  const names = blocks.map((block) => block.name);
  const error = new RankDeficiencyError(dimension, jacobian.columns - dimension, names);
  // Not enumerable, so that printing the error does not print the problem.
  return Object.defineProperty(error, "blocks", { value: blocks, enumerable: false });
}

function residualVariance(program: Program, rank: number): number {
  const { rows } = program.jacobian;
  if (rows > rank) return (2 * program.cost()) / (rows - rank);
  throw new InputError(
    "wrong-size",
    `The residual variance needs more residuals than the rank, ${rank}; there are ${rows}.`,
  );
}
