// Matrices at the boundary of the public API: rows in, rows out, flat storage in between.
import { checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import { cholesky, symmetrize } from "./plain.js";

/** A matrix as a list of rows, or an ml-matrix `Matrix`. */
export type MatrixLike = ArrayLike<ArrayLike<number>> | { to2DArray(): number[][] };

export function rowsOf(matrix: MatrixLike): ArrayLike<ArrayLike<number>> {
  return typeof matrix === "object" && matrix !== null && "to2DArray" in matrix ? matrix.to2DArray() : matrix;
}

/** A checked row-major copy. */
export function flatten(matrix: MatrixLike, rows: number, columns: number, what: string): Float64Array {
  const source = rowsOf(matrix);
  if (source?.length !== rows) {
    throw new InputError("wrong-size", `${what} needs ${rows} rows, but has ${source?.length ?? "none"}.`);
  }
  const flat = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    checkVector(source[i], columns, `Row ${i} of ${what}`);
    flat.set(source[i], i * columns);
  }
  return flat;
}

export function toRows(flat: ArrayLike<number>, rows: number, columns: number): number[][] {
  const result: number[][] = [];
  for (let i = 0; i < rows; i++) {
    const row: number[] = [];
    for (let j = 0; j < columns; j++) row.push(flat[i * columns + j]);
    result.push(row);
  }
  return result;
}

/** a·b, all as rows. */
export function product(a: number[][], b: number[][]): number[][] {
  return a.map((row) => b[0].map((_, j) => row.reduce((sum, value, k) => sum + value * b[k][j], 0)));
}

/** Asymmetry and negative eigenvalues of the correlation matrix up to this size are put down to rounding. */
const ROUNDING = 1e-9;

/** A checked copy of a symmetric positive semidefinite matrix. The test is on correlations, so units do not matter. */
export function flattenCovariance(matrix: MatrixLike, n: number, what: string, entry = "variance"): Float64Array {
  const flat = flatten(matrix, n, n, what);
  const refuse = (cause: string): never => {
    throw new InputError("not-positive-definite", `${what} is not ${cause}.`);
  };
  const correlation = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    if (flat[i * n + i] < 0) refuse(`positive semidefinite: ${entry} ${i} is ${flat[i * n + i]}`);
    for (let j = 0; j < i; j++) {
      const [below, above] = [flat[i * n + j], flat[j * n + i]];
      const scale = Math.sqrt(flat[i * n + i]) * Math.sqrt(flat[j * n + j]);
      if (Math.abs(below - above) > ROUNDING * scale) {
        refuse(`symmetric: entry (${i}, ${j}) is ${below}, but (${j}, ${i}) is ${above}`);
      }
      correlation[i * n + j] = below === 0 ? 0 : below / scale;
    }
    correlation[i * n + i] = 1 + ROUNDING;
  }
  if (!cholesky(correlation, n)) refuse(`positive semidefinite: its correlations are too large for its ${entry}s`);
  symmetrize(flat, n);
  return flat;
}
