import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { seededRandom } from "../../src/core/random.js";
import { flatten, flattenCovariance, toRows } from "../../src/linalg/matrix.js";
import { expectRefusal } from "../lie/support.js";

const rows = [
  [1, 2, 3],
  [4, 5, 6],
];

test("rows, typed rows and a Matrix flatten alike, and come back", () => {
  for (const matrix of [rows, rows.map((row) => Float32Array.from(row)), new Matrix(rows)]) {
    expect(toRows(flatten(matrix, 2, 3, "J"), 2, 3)).toEqual(rows);
  }
});

test("a wrong shape or entry is named", () => {
  expectRefusal(() => flatten(rows, 3, 2, "J"), "wrong-size", /J needs 3 rows, but has 2/);
  expectRefusal(() => flatten([[1, 2], [3]], 2, 2, "J"), "wrong-size", /Row 1 of J/);
  expectRefusal(() => flatten([1, 2], 2, 1, "J"), "wrong-size", /Row 0/);
  expectRefusal(() => flatten(null, 2, 2, "J"), "wrong-size", /none/);
  expectRefusal(() => flatten([[1, NaN]], 1, 2, "J"), "not-finite", /Row 0 of J has NaN at index 1/);
});

test("a covariance is accepted exactly when no eigenvalue is negative, in any units", () => {
  const random = seededRandom(1);
  const units = Matrix.diag([1e-8, 1, 1e4, 1e8]);
  const verdicts = new Set();
  for (let trial = 0; trial < 60; trial++) {
    const noise = Matrix.rand(4, 4, { random: random.normal });
    const matrix = Matrix.add(noise, noise.transpose()).add(Matrix.eye(4, 4, 3.5));
    const isValid = Math.min(...new EigenvalueDecomposition(matrix).realEigenvalues) >= 0;
    const check = () => flattenCovariance(units.mmul(matrix).mmul(units), 4, "P");
    if (isValid) expect(check).not.toThrow();
    else expectRefusal(check, "not-positive-definite");
    verdicts.add(isValid);
  }
  expect(verdicts.size).toBe(2);
});

test("a singular covariance is accepted, but not a correlation with an exact axis", () => {
  expect([
    ...flattenCovariance(
      [
        [1, 3],
        [3, 9],
      ],
      2,
      "P",
    ),
  ]).toEqual([1, 3, 3, 9]);
  expect([
    ...flattenCovariance(
      [
        [0, 0],
        [0, 2],
      ],
      2,
      "P",
    ),
  ]).toEqual([0, 0, 0, 2]);
  expectRefusal(
    () =>
      flattenCovariance(
        [
          [0, 1e-9],
          [1e-9, 2],
        ],
        2,
        "P",
      ),
    "not-positive-definite",
  );
});

test("asymmetry is mended when it is rounding, and refused when it is not", () => {
  const mended = flattenCovariance(
    [
      [1, 0.5],
      [0.5 + 1e-13, 1],
    ],
    2,
    "P",
  );
  expect(mended[1]).toBe(mended[2]);
  expectRefusal(
    () =>
      flattenCovariance(
        [
          [1, 0.5],
          [0, 1],
        ],
        2,
        "P",
      ),
    "not-positive-definite",
    /symmetric/,
  );
});
