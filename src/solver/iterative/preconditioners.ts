import { InputError } from "../../core/errors.js";
import { BlockDiagonal } from "./block-diagonal.js";
import type { Columns } from "./columns.js";
import type { Operator, Preconditioner } from "../linear/conjugate-gradients.js";

export function checkPreconditioner(given: string, suited: readonly string[], solver: string): void {
  if (suited.includes(given)) return;
  const cause = `The preconditioner "${given}" does not go with ${solver}`;
  throw new InputError("invalid-argument", `${cause}, which takes: ${suited.join(", ")}.`);
}

/** The inverse of the diagonal blocks that `fill` writes. */
export function blockInverse(
  sizes: readonly number[],
  fill: (damping: Float64Array, blocks: BlockDiagonal) => void,
): Preconditioner {
  const blocks = new BlockDiagonal(sizes);
  return {
    update(damping) {
      fill(damping, blocks);
      return blocks.invert();
    },
    multiply: (x, out) => blocks.multiply(x, out),
  };
}

export function blockJacobi(columns: Columns): Preconditioner {
  return blockInverse(columns.sizes, (damping, blocks) => columns.diagonalBlocks(damping, blocks));
}

/** An even degree keeps the series positive definite even where it diverges. */
const DEGREE = 4;

/** S⁻¹ ≈ Σ (I − B⁻¹·S)ⁱ·B⁻¹, where B is the block diagonal of the kept columns before the elimination. */
export function powerSeries(complement: Operator, kept: Columns): Preconditioner {
  const jacobi = blockJacobi(kept);
  const [left, term] = [new Float64Array(kept.size), new Float64Array(kept.size)];
  return {
    update: (damping) => jacobi.update(damping),
    multiply(x, out) {
      jacobi.multiply(x, out);
      for (let power = 1; power <= DEGREE; power++) {
        complement.multiply(out, left);
        for (let j = 0; j < x.length; j++) left[j] = x[j] - left[j];
        jacobi.multiply(left, term);
        for (let j = 0; j < x.length; j++) out[j] += term[j];
      }
    },
  };
}
