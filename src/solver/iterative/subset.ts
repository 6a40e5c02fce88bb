import { InputError } from "../../core/errors.js";
import { Arena } from "../../linalg/wasm/arena.js";
import { BlockMatrix, type BlockPattern } from "../../linalg/sparse/block-matrix.js";
import { NormalCholesky } from "../../linalg/sparse/cholesky.js";
import { sparseElimination } from "../../linalg/sparse/elimination.js";
import type { Program } from "../model/program.js";
import type { ResidualBlock } from "../model/residual-block.js";
import type { Preconditioner } from "./conjugate-gradients.js";

/** A block row of the subset: some cells of a block row of the Jacobian. */
interface Row {
  readonly height: number;
  readonly cells: number[];
}

/** The exact inverse of QᵀQ + damping, for the Jacobian Q of some of the residuals. */
export function subsetPreconditioner(program: Program, subset: Iterable<ResidualBlock> | undefined): Preconditioner {
  const { jacobian } = program;
  const { columnSizes, cellColumns } = jacobian.pattern;
  const rows = subset ? rowsOf(program, new Set(subset)) : spanningRows(jacobian.pattern);
  const sources = rows.flatMap(({ cells }) => cells);
  const firstCell = [0];
  for (const { cells } of rows) firstCell.push(firstCell[firstCell.length - 1] + cells.length);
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

function wholeRow({ rowSizes, firstCell }: BlockPattern, row: number): Row {
  const cells = Array.from({ length: firstCell[row + 1] - firstCell[row] }, (_, i) => firstCell[row] + i);
  return { height: rowSizes[row], cells };
}

function rowsOf({ residualBlocks, jacobian }: Program, subset: Set<ResidualBlock>): Row[] {
  const rows = residualBlocks.flatMap((residual, row) =>
    subset.delete(residual) ? wholeRow(jacobian.pattern, row) : [],
  );
  const [stranger] = subset;
  if (stranger) throw new InputError("unknown-name", `"${stranger.name}" of the subset is not in this problem.`);
  return rows;
}

/**
 * The residuals on one block, and a spanning forest of the others, which factors without fill. One with too few rows
 * to fix any of its blocks would leave the forest singular, and gives only its diagonal blocks.
 */
function spanningRows(pattern: BlockPattern): Row[] {
  const { rowSizes, columnSizes, cellColumns } = pattern;
  const parent = [...columnSizes.keys()];
  const rootOf = (block: number): number => {
    while (parent[block] !== block) block = parent[block] = parent[parent[block]];
    return block;
  };
  return rowSizes.flatMap((height, row) => {
    const whole = wholeRow(pattern, row);
    const blocks = whole.cells.map((cell) => cellColumns[cell]);
    if (blocks.every((block) => columnSizes[block] > height))
      return whole.cells.map((cell) => ({ height, cells: [cell] }));
    const roots = new Set(blocks.map(rootOf));
    if (blocks.length > 1 && roots.size === 1) return [];
    const [joined] = roots;
    for (const root of roots) parent[root] = joined;
    return whole;
  });
}
