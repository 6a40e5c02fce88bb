import fc from "fast-check";
import { Matrix, pseudoInverse } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/core/random.js";
import { householderQr } from "../../src/linalg/qr.js";
import { expectClose } from "../solver/helpers.js";

const random = seededRandom(3);
const randomMatrix = (rows, columns) => Matrix.random(rows, columns, { random: random.normal });
const size = fc.integer({ min: 1, max: 20 });

describe("householderQr", () => {
  const reduce = (a: Matrix, reduced = a.columns) => {
    const data = Float64Array.from([7, ...a.to1DArray()]);
    const pivots: number[] = [];
    const rank = householderQr(data, 1, a.rows, a.columns, reduced, pivots);
    return { r: Matrix.from1DArray(a.rows, a.columns, data.subarray(1)), rank, pivots };
  };
  const gram = (a: Matrix) => a.transpose().mmul(a);

  it("keeps AᵀA and leaves a staircase", () => {
    fc.assert(
      fc.property(size, size, (rows, columns) => {
        const a = randomMatrix(rows, columns);
        const { r, rank } = reduce(a);
        expect(rank).toBe(Math.min(rows, columns));
        expect(r.to2DArray().every((row, i) => row.slice(0, i).every((value) => value === 0))).toBe(true);
        expectClose(gram(r).to2DArray(), gram(a).to2DArray(), 1e-12);
      }),
      { seed: 2 },
    );
  });

  it("gives a dependent column no row, so the later rows are the Schur complement in any units", () => {
    const a = randomMatrix(7, 5);
    a.setColumn(
      1,
      a.getColumn(0).map((value) => 0.3 * value),
    );
    const [first, rest] = [a.subMatrix(0, 6, 0, 0), a.subMatrix(0, 6, 2, 4)];
    const expected = gram(rest.clone().sub(first.mmul(pseudoInverse(first)).mmul(rest)));
    const { r, rank, pivots } = reduce(a.mulRowVector([1e-20, 1e20, 1, 1, 1]));
    expect([rank, pivots]).toEqual([4, [0, 2, 3, 4]]);
    expectClose(gram(r.subMatrix(1, 3, 2, 4)).to2DArray(), expected.to2DArray(), 1e-12);
  });

  it("keeps a light row accurate above a heavy one", () => {
    const { r } = reduce(
      new Matrix([
        [1e-6, 0],
        [1e6, -1e6],
      ]),
      1,
    );
    expect(Math.abs(r.get(1, 1)) / 1e-6).toBeCloseTo(1, 13);
  });
});
