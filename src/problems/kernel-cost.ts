import type { CostFunction } from "../solver/model/cost.js";

/** A kernel for one residual block of two parameter blocks, with the numbers that it works on. */
export interface BlockKernel {
  readonly data: Float64Array;
  readonly residualSize: number;
  /** Offsets in `data`: of each block's values, of the residuals, and of each block's Jacobian, column by column. */
  readonly values: readonly [number, number];
  readonly residuals: number;
  readonly cells: readonly [number, number];
  run(index: number, withJacobians: boolean): void;
}

/** One edge or observation as a cost function, so that a `Problem` has the same residuals as the whole arrays. */
export function kernelCost(kernel: BlockKernel, index: number): CostFunction {
  const { data, residualSize: rows } = kernel;
  const evaluate: CostFunction["evaluate"] = (values, residuals, jacobians) => {
    for (let b = 0; b < 2; b++) data.set(values[b], kernel.values[b]);
    kernel.run(index, jacobians !== undefined);
    for (let i = 0; i < rows; i++) residuals[i] = data[kernel.residuals + i];
    for (let b = 0; jacobians && b < 2; b++) {
      const out = jacobians[b];
      if (!out) continue;
      const columns = out.length / rows;
      for (let j = 0, at = kernel.cells[b]; j < columns; j++)
        for (let i = 0; i < rows; i++) out[i * columns + j] = data[at++];
    }
    return true;
  };
  return { residualSize: rows, evaluate };
}
