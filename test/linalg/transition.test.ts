import { seededRandom } from "lienav";
import { Matrix } from "ml-matrix";
import { test } from "vitest";
import { multiplyByTransposed, projectBothSides, transformLeading } from "../../src/linalg/symmetric.js";
import { SparseTransition } from "../../src/linalg/transition.js";
import { denseCovariance, draw, expectClose } from "../support/numeric.js";

const SIZES = [1, 2, 3, 4, 5, 7, 9, 15, 17];
const flat = (matrix) => Float64Array.from(matrix.to1DArray());
const dense = (random, rows, columns) => Matrix.from1DArray(rows, columns, draw(random, rows * columns));

test.each(SIZES)("a sparse transition of size %i equals the dense product", (n) => {
  const random = seededRandom(n);
  for (let rows = 1; rows <= n; rows++) {
    const [f, p, q] = [Matrix.eye(n), denseCovariance(random, n), denseCovariance(random, rows)];
    const coefficients = Float64Array.from(draw(random, rows * n));
    const entries = Array.from(coefficients, (_, source) => ({
      row: Math.floor(source / n),
      column: source % n,
      source,
    })).filter(() => random.uniform() < 0.4);
    for (const { row, column, source } of entries) f.set(row, column, coefficients[source]);
    const transition = new SparseTransition(n, entries, coefficients.length, rows);
    transition.coefficients.set(coefficients);
    transition.covariance.set(flat(p));
    transition.noise.set(flat(q));
    transition.load();
    transition.transform();
    expectClose(
      transition.covariance,
      f
        .mmul(p)
        .mmul(f.transpose())
        .add(Matrix.zeros(n, n).setSubMatrix(q, 0, 0)),
      1e-11,
    );
    const a = dense(random, n, n);
    for (const product of [flat(a), transition.ownSquare()]) {
      product.set(flat(a));
      transition.multiply(product);
      expectClose(product, f.mmul(a), 1e-12);
    }
  }
});

test.each(SIZES)("the symmetric updates of size %i equal the dense products", (n) => {
  const random = seededRandom(n);
  const size = Math.ceil(n / 2);
  const [p, u, w, c] = [
    denseCovariance(random, n),
    dense(random, size, n),
    dense(random, size, n),
    dense(random, size, size),
  ];
  const scratch = new Float64Array(size * n);
  const [projected, transformed] = [flat(p), flat(p)];
  projectBothSides(projected, n, flat(u), flat(w), size);
  transformLeading(transformed, n, flat(c), size);
  const sandwich = (a) => a.mmul(p).mmul(a.transpose());
  expectClose(projected, sandwich(Matrix.eye(n).sub(u.transpose().mmul(w))), 1e-10);
  expectClose(transformed, sandwich(Matrix.eye(n).setSubMatrix(c, 0, 0)), 1e-11);
  multiplyByTransposed(flat(u), flat(p), scratch, size, n, n);
  expectClose(scratch.subarray(0, size * n), u.mmul(p), 1e-12);
});
