// The matrices [R x₁ … x_K; 0 I] of SO(n) and SE_K(n), and the rotation nearest to a rounded matrix.
import { InputError } from "../../core/errors.js";
import { setIdentity } from "../../linalg/plain.js";
import { MATRIX_TOLERANCE } from "../group.js";
import { copyRange } from "../kernels/blocks.js";
import type { MatrixForm, WedgeEntry } from "../matrix-form.js";
import { quaternionFromMatrix, quaternionToMatrix } from "../quaternion.js";

/** Signed minors: det(m)·m⁻ᵀ. */
function cofactors(m: number[]): number[] {
  const at = (i: number, j: number): number => m[3 * (i % 3) + (j % 3)];
  return m.map((_, index) => {
    const [i, j] = [Math.floor(index / 3), index % 3];
    return at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1);
  });
}

/** The orthogonal polar factor of a 3×3 matrix, by Newton's iteration X ← (X + X⁻ᵀ)/2. */
function nearestRotation(given: number[]): number[] {
  let nearest = given;
  let determinant = 1;
  // Convergence is quadratic: from within the tolerance, four steps reach rounding.
  for (let step = 0; step < 5; step++) {
    const minors = cofactors(nearest);
    determinant = nearest[0] * minors[0] + nearest[1] * minors[1] + nearest[2] * minors[2];
    nearest = nearest.map((value, i) => 0.5 * (value + minors[i] / determinant));
  }
  if (!given.every((value, i) => Math.abs(value - nearest[i]) <= MATRIX_TOLERANCE)) {
    throw new InputError("not-a-rotation", "The matrix is not a rotation: its rows are not orthogonal unit vectors.");
  }
  if (determinant < 0) {
    throw new InputError("reflection", "The matrix is a reflection (determinant −1), not a rotation: flip one axis.");
  }
  return nearest;
}

function rotationEntries(dimension: 2 | 3): WedgeEntry[] {
  const about = (axis: number, from: number, to: number): WedgeEntry[] => [
    { row: to, column: from, axis, sign: 1 },
    { row: from, column: to, axis, sign: -1 },
  ];
  return dimension === 2 ? about(0, 0, 1) : [...about(0, 1, 2), ...about(1, 2, 0), ...about(2, 0, 1)];
}

/** `positionColumn` is the column that moves a point; a rotation has none. */
export function rigidForm(dimension: 2 | 3, columnCount: number, positionColumn?: number): MatrixForm {
  const size = dimension + columnCount;
  const [rotationSize, rotationAxes] = dimension === 2 ? [2, 1] : [4, 3];
  const columnEntries = Array.from({ length: dimension * columnCount }, (_, i): WedgeEntry => {
    return { row: i % dimension, column: dimension + Math.floor(i / dimension), axis: rotationAxes + i, sign: 1 };
  });
  return {
    size,
    wedgeEntries: [...rotationEntries(dimension), ...columnEntries],
    pointRows: dimension === 2 ? [0, 1] : [0, 1, 2],
    unitRows: positionColumn === undefined ? [] : [dimension + positionColumn],
    toMatrix(x) {
      const rotation = [x[0], 0 - x[1], x[1], x[0], 0, 0, 0, 0, 0];
      if (dimension === 3) quaternionToMatrix(x, rotation);
      const matrix = new Float64Array(size * size);
      setIdentity(matrix, size);
      for (let i = 0; i < dimension; i++) copyRange(rotation, i * dimension, matrix, i * size, dimension);
      columnEntries.forEach(({ row, column }, i) => (matrix[row * size + column] = x[rotationSize + i]));
      return matrix;
    },
    fromMatrix(matrix) {
      // A planar rotation is one about z.
      const corner = [0, 0, 0, 0, 0, 0, 0, 0, 1];
      for (let i = 0; i < dimension; i++) copyRange(matrix, i * size, corner, i * 3, dimension);
      const nearest = nearestRotation(corner);
      const rotation = [nearest[0], nearest[3]];
      if (dimension === 3) quaternionFromMatrix(nearest, rotation);
      return [...rotation, ...columnEntries.map(({ row, column }) => matrix[row * size + column])];
    },
  };
}
