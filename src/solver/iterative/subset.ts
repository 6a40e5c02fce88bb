import { InputError } from "../../core/errors.js";
import { startsOf } from "../../linalg/vectors.js";
import { Arena } from "../../linalg/wasm/arena.js";
import { BlockMatrix, type BlockPattern } from "../../linalg/sparse/block-matrix.js";
import { NormalCholesky } from "../../linalg/sparse/cholesky.js";
import { sparseElimination } from "../../linalg/sparse/elimination.js";
import type { Program } from "../model/program.js";
import type { ResidualBlock } from "../model/residual-block.js";
import type { Preconditioner } from "../linear/conjugate-gradients.js";

/** A block row to factor: some cells of a block row of the Jacobian. */
interface Row {
  readonly height: number;
  readonly cells: number[];
}

/** Factors the damped normal equations of some residuals, with the diagonal blocks of the others to keep it definite. */
export function subsetPreconditioner(program: Program, subset: Iterable<ResidualBlock> | undefined): Preconditioner {
  const { jacobian } = program;
  const { columnSizes, cellColumns } = jacobian.pattern;
  const rows = splitUnmarked(
    jacobian.pattern,
    subset ? markSubset(program, new Set(subset)) : markForest(jacobian.pattern),
  );
  const sources = rows.flatMap(({ cells }) => cells);
  const firstCell = startsOf(rows.map(({ cells }) => cells.length));
  const rowSizes = rows.map(({ height }) => height);
  const pattern = { rowSizes, columnSizes, firstCell, cellColumns: sources.map((cell) => cellColumns[cell]) };
  const matrix = new BlockMatrix(pattern, new Arena("apart"));
  const cholesky = new NormalCholesky(matrix, sparseElimination(matrix.columnGraph(), columnSizes));
  return {
    update(damping) {
      const [from, to] = [jacobian.arena.data, matrix.arena.data];
      rowSizes.forEach((height, row) => {
        for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
          const [source, target] = [jacobian.cellOffsets[sources[cell]], matrix.cellOffsets[cell]];
          const count = height * columnSizes[pattern.cellColumns[cell]];
          for (let i = 0; i < count; i++) to[target + i] = from[source + i];
        }
      });
      return cholesky.factor(damping);
    },
    multiply(x, out) {
      out.set(x);
      cholesky.solve(out);
    },
  };
}

function markSubset({ residualBlocks }: Program, subset: Set<ResidualBlock>): boolean[] {
  const marks = residualBlocks.map((residual) => subset.delete(residual));
  const [foreign] = subset;
  if (foreign) throw new InputError("unknown-name", `"${foreign.name}" of the subset is not in this problem.`);
  return marks;
}

/** Marks the rows that close no loop with earlier ones. They factor without fill. */
function markForest({ rowSizes, columnSizes, firstCell, cellColumns }: BlockPattern): boolean[] {
  const parent = Array.from(columnSizes.keys());
  const rootOf = (block: number): number => {
    while (parent[block] !== block) block = parent[block] = parent[parent[block]];
    return block;
  };
  return Array.from(rowSizes, (_, row) => {
    const roots = Array.from(cellColumns.slice(firstCell[row], firstCell[row + 1]), rootOf);
    if (new Set(roots).size < roots.length) return false;
    for (const root of roots) parent[root] = roots[0];
    return true;
  });
}

/** A marked row stays whole. Any other becomes a row for each cell, which leaves only its diagonal blocks in JᵀJ. */
function splitUnmarked({ rowSizes, firstCell }: BlockPattern, marks: boolean[]): Row[] {
  return Array.from(rowSizes).flatMap((height, row) => {
    const cells = Array.from({ length: firstCell[row + 1] - firstCell[row] }, (_, i) => firstCell[row] + i);
    return marks[row] ? { height, cells } : cells.map((cell) => ({ height, cells: [cell] }));
  });
}
