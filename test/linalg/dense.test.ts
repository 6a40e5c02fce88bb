import { CholeskyDecomposition, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../src/core/random.js";
import * as dense from "../../src/linalg/dense.js";
import { transformLeading } from "../../src/linalg/symmetric.js";
import { expectClose } from "../lie/support.js";

const random = seededRandom(1);
const flat = (matrix) => Float64Array.from(matrix.to1DArray());
const stale = (length) => new Float64Array(length).fill(NaN);
/** A third of the entries are zero, which the kernels skip. */
const anyMatrix = (rows, columns) =>
  Matrix.rand(rows, columns, { random: () => (random.uniform() < 1 / 3 ? 0 : random.normal()) });

function positiveDefinite(n) {
  const root = anyMatrix(n, n);
  return root.mmul(root.transpose()).add(Matrix.eye(n));
}

describe.each([
  [1, 1, 1],
  [2, 5, 3],
  [7, 4, 1],
  [15, 15, 15],
])("with sizes %d, %d and %d", (rows, inner, columns) => {
  const [a, b, p] = [anyMatrix(rows, inner), anyMatrix(inner, columns), positiveDefinite(inner)];

  test("multiply and transpose overwrite their output", () => {
    const [product, transposed] = [stale(rows * columns), stale(rows * inner)];
    dense.multiply(flat(a), flat(b), product, rows, inner, columns);
    dense.transpose(flat(a), transposed, rows, inner);
    expectClose(product, flat(a.mmul(b)));
    expect(transposed).toEqual(flat(a.transpose()));
  });

  test("congruence is a·p·aᵀ, exactly symmetric", () => {
    const result = dense.congruence(flat(a), flat(p), rows, inner);
    expectClose(result, flat(a.mmul(p).mmul(a.transpose())));
    expect(Matrix.from1DArray(rows, rows, result).isSymmetric()).toBe(true);
  });

  test("Cholesky and its two solves read the lower triangle only", () => {
    const expected = new CholeskyDecomposition(p).lowerTriangularMatrix;
    const isLower = (at) => at % inner <= Math.floor(at / inner);
    const factor = flat(p).map((value, at) => (isLower(at) ? value : NaN));
    expect(dense.cholesky(factor, inner)).toBe(true);
    expectClose(
      factor.map((value, at) => (isLower(at) ? value : 0)),
      flat(expected),
    );
    const x = flat(b);
    dense.solveLower(factor, x, inner, columns);
    expectClose(x, flat(solve(expected, b)));
    dense.solveLowerTransposed(factor, x, inner, columns);
    expectClose(x, flat(solve(p, b)));
  });
});

test("Cholesky reports what is not positive definite", () => {
  for (const matrix of [
    [1, 2, 2, 1],
    [1, 1, 1, 1],
    [-1, 0, 0, 1],
    [1, 0, NaN, 1],
    [Infinity, 0, 0, 1],
  ]) {
    expect(dense.cholesky(Float64Array.from(matrix), 2)).toBe(false);
  }
});

test("symmetrize and setIdentity leave the rest of a larger buffer alone", () => {
  const buffer = Float64Array.of(1, 2, 4, 5, 9);
  dense.symmetrize(buffer, 2);
  expect([...buffer]).toEqual([1, 3, 3, 5, 9]);
  dense.setIdentity(buffer, 2);
  expect([...buffer]).toEqual([1, 0, 0, 1, 9]);
});

test("a large sparse factor gives what a dense product does", () => {
  const [size, n] = [40, 43];
  const [c, p] = [Matrix.eye(n), positiveDefinite(n)];
  for (let i = 0; i < size; i++) for (const j of [0, i, i ^ 1]) c.set(i, j, random.normal());
  const [leading, changed, product] = [flat(c.subMatrix(0, size - 1, 0, size - 1)), flat(p), stale(size * n)];
  expect(dense.isMostlyZero(leading, size, size)).toBe(true);
  dense.multiply(leading, changed, product, size, size, n);
  expectClose(product, flat(c.mmul(p)).subarray(0, size * n), 1e-10);
  transformLeading(changed, n, leading, size);
  expectClose(changed, flat(c.mmul(p).mmul(c.transpose())), 1e-10);
});
