import { seededRandom } from "lienav";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { WasmSlab } from "../../src/linalg/wasm/slab.js";
import { MatrixWorkspace } from "../../src/linalg/matrix-workspace.js";
import { draw, expectClose } from "../support/numeric.js";

test.each([1, 2, 3, 4, 5, 6, 7, 9, 11, 15, 130])(
  "a block of %i columns is multiplied, and no other is written",
  (n) => {
    const random = seededRandom(n);
    for (const [rows, inner] of [
      [1, 1],
      [2, 7],
      [4, 3],
      [9, 130],
    ]) {
      const a = Matrix.from1DArray(
        rows,
        inner,
        draw(random, rows * inner).map((value) => (value < 0.5 ? 0 : value)),
      );
      const b = Matrix.from1DArray(inner, n, draw(random, inner * n));
      const bench = new MatrixWorkspace({ a: [rows, inner], b: [inner, n], out: [rows + 1, n + 2] });
      const { matrices } = bench;
      matrices.a.values.set(a.to1DArray());
      matrices.b.values.set(b.to1DArray());
      matrices.out.values.fill(7);
      bench.multiply(matrices.a, matrices.b, bench.block(matrices.out, rows, 1, n + 1));
      expectClose(matrices.out.values, new Matrix(rows + 1, n + 2).fill(7).setSubMatrix(a.mmul(b), 0, 1), 1e-12);
    }
  },
);

test("rooms keep their numbers however many are made after them", () => {
  const arrays = Array.from({ length: 200 }, (_, i) => new WasmSlab(1000).doubles(1000).values.fill(i));
  expect(arrays.map((values) => [...new Set(values)])).toEqual(arrays.map((_, i) => [i]));
});
