import { Matrix, QrDecomposition, SingularValueDecomposition } from "ml-matrix";
import { InputError } from "../../core/errors.js";
import type { BlockMatrix } from "../../linalg/sparse/block-matrix.js";
import type { Inverse } from "./factored.js";

const MAX_COLUMNS = 1000;
const MAX_ENTRIES = 2e7;
/** Singular values under this share of the largest count as zero. Numeric Jacobians have errors of about 1e-10. */
const NEGLIGIBLE = 1e-8;

/**
 * (JᵀJ)⁺. The rank is judged on columns of unit length, so that units do not matter. That gives one generalized
 * inverse G, and the Moore-Penrose inverse is P·G·P, where P projects the null space away.
 */
export function pseudoInverse(jacobian: BlockMatrix): Inverse {
  const { rows, columns } = jacobian;
  if (columns > MAX_COLUMNS || rows * columns > MAX_ENTRIES) {
    const limit = `at most ${MAX_COLUMNS} unknowns and ${MAX_ENTRIES} entries`;
    throw new InputError(
      "too-large",
      `The pseudo-inverse takes a Jacobian of ${limit}; this one is ${rows} × ${columns}.`,
    );
  }
  if (columns === 0) return { rank: 0, read: (picked, out) => void out.fill(0, 0, picked.length ** 2) };
  // Zero rows make the matrix at least square, so that the SVD gives the whole null space.
  const height = Math.max(rows, columns);
  const dense = new Float64Array(height * columns);
  jacobian.writeDense(dense, 0, columns);
  const scaled = Matrix.from1DArray(height, columns, dense);
  const lengths = Array.from({ length: columns }, (_, j) => scaled.getColumnVector(j).norm() || 1);
  const svd = new SingularValueDecomposition(scaled.divRowVector(lengths), { computeLeftSingularVectors: false });
  const values = svd.diagonal;
  const rank = values.filter((value) => value > NEGLIGIBLE * values[0]).length;
  const directions = svd.rightSingularVectors.clone().divColumnVector(lengths);
  let root = directions.clone().mulRowVector(values.map((value, j) => (j < rank ? 1 / value : 0)));
  if (rank < columns) {
    const free = new QrDecomposition(directions.subMatrix(0, columns - 1, rank, columns - 1)).orthogonalMatrix;
    root = root.sub(free.mmul(free.transpose().mmul(root)));
  }
  const inverse = root.mmul(root.transpose());
  return {
    rank,
    read(picked, out) {
      picked.forEach((a, i) =>
        picked.forEach((b, j) => (out[i * picked.length + j] = a < 0 || b < 0 ? 0 : inverse.get(a, b))),
      );
    },
  };
}
