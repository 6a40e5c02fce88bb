import { zeros } from "../../lie/kernels/blocks.js";
import type { ParameterBlock } from "./parameter-block.js";
import { buffersFor, isFree, type ResidualBlock } from "./residual-block.js";

/** A problem at one point. Rows follow the residual blocks, and columns the tangents of the blocks that are not constant. */
export interface Evaluation {
  /** Σ ρ(‖r‖²)/2. */
  cost: number;
  /** Corrected for the losses, as is the Jacobian. */
  residuals: number[];
  /** Of the cost: Jᵀ·r. */
  gradient: number[];
  /** Compressed rows: row i has the entries from `rowStarts[i]` up to `rowStarts[i + 1]`, in no fixed order. */
  jacobian: { rowStarts: number[]; columns: number[]; values: number[] };
}

export function evaluateBlocks(
  parameters: Iterable<ParameterBlock>,
  residualBlocks: Iterable<ResidualBlock>,
): Evaluation {
  const firstColumn = new Map<ParameterBlock, number>();
  let size = 0;
  for (const block of parameters) {
    firstColumn.set(block, size);
    if (isFree(block)) size += block.manifold.tangentSize;
  }
  const jacobian: Evaluation["jacobian"] = { rowStarts: [0], columns: [], values: [] };
  const result: Evaluation = { cost: 0, residuals: [], gradient: zeros(size), jacobian };
  for (const residualBlock of residualBlocks) {
    const { residuals, jacobians } = buffersFor(residualBlock);
    result.cost += residualBlock.evaluate(residuals, jacobians);
    residuals.forEach((residual, row) => {
      residualBlock.parameters.forEach((block, b) => {
        const width = block.manifold.tangentSize;
        jacobians[b]?.subarray(row * width, (row + 1) * width).forEach((entry, j) => {
          const column = firstColumn.get(block)! + j;
          jacobian.columns.push(column);
          jacobian.values.push(entry);
          result.gradient[column] += entry * residual;
        });
      });
      jacobian.rowStarts.push(jacobian.values.length);
      result.residuals.push(residual);
    });
  }
  return result;
}
