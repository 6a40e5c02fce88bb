// A group as matrices. Wedge, vee, the bracket and the action on points all follow from this one description.
import { zeros } from "./kernels/blocks.js";

/** One entry of a wedge matrix: (row, column) holds sign · tangent[axis]. */
export interface WedgeEntry {
  /** Counted from 0. */
  readonly row: number;
  /** Counted from 0. */
  readonly column: number;
  /** An index into the tangent. */
  readonly axis: number;
  /** What the tangent's number is multiplied by. */
  readonly sign: 1 | -1;
}

/** How a group is written as square matrices, which are row-major here. */
export interface MatrixForm {
  /** The number of rows. */
  readonly size: number;
  /** The entries of a wedge matrix that are not always zero. No two share a place. */
  readonly wedgeEntries: readonly WedgeEntry[];
  /** A point is acted on as a vector with its coordinates in `pointRows`, 1 in `unitRows`, and 0 elsewhere. */
  readonly pointRows: readonly number[];
  /** The rows of that vector that hold 1. */
  readonly unitRows: readonly number[];
  /** The matrix of a stored element. */
  toMatrix(x: ArrayLike<number>): Float64Array;
  /** The storage of the element nearest to a matrix. */
  fromMatrix(matrix: Float64Array): number[];
}

export function wedge(form: MatrixForm, tangent: ArrayLike<number>): Float64Array {
  const matrix = new Float64Array(form.size ** 2);
  for (const { row, column, axis, sign } of form.wedgeEntries)
    matrix[row * form.size + column] = sign * tangent[axis] + 0;
  return matrix;
}

/** For each entry, its weight in the projection onto the algebra: its sign over its axis's number of entries. */
function veeWeights(form: MatrixForm, tangentSize: number): number[] {
  const counts = zeros(tangentSize);
  for (const { axis } of form.wedgeEntries) counts[axis]++;
  return form.wedgeEntries.map(({ axis, sign }) => sign / counts[axis]);
}

export function vee(form: MatrixForm, matrix: Float64Array, tangentSize: number): number[] {
  const weights = veeWeights(form, tangentSize);
  const tangent = zeros(tangentSize);
  form.wedgeEntries.forEach(
    ({ row, column, axis }, i) => (tangent[axis] += weights[i] * matrix[row * form.size + column]),
  );
  return tangent;
}

/** The matrix of b ↦ vee(a^·b^ − b^·a^). */
export function algebraAdjoint(form: MatrixForm, a: ArrayLike<number>): Float64Array {
  const n = a.length;
  const hat = wedge(form, a);
  const weights = veeWeights(form, n);
  const out = new Float64Array(n * n);
  form.wedgeEntries.forEach((result, i) => {
    for (const b of form.wedgeEntries) {
      const before = b.column === result.column ? hat[result.row * form.size + b.row] : 0;
      const after = b.row === result.row ? hat[b.column * form.size + result.column] : 0;
      out[result.axis * n + b.axis] += weights[i] * b.sign * (before - after);
    }
  });
  return out;
}

export function homogeneous(form: MatrixForm, point: ArrayLike<number>): number[] {
  const vector = zeros(form.size);
  form.pointRows.forEach((row, i) => (vector[row] = point[i]));
  for (const row of form.unitRows) vector[row] = 1;
  return vector;
}

export function act(form: MatrixForm, x: ArrayLike<number>, point: ArrayLike<number>): number[] {
  const matrix = form.toMatrix(x);
  const vector = homogeneous(form, point);
  return form.pointRows.map((row) => vector.reduce((sum, value, j) => sum + matrix[row * form.size + j] * value, 0));
}
