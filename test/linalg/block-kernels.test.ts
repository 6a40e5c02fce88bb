import fc from "fast-check";
import { Matrix, pseudoInverse } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/core/random.js";
import { addProduct } from "../../src/linalg/kernels/product.js";
import { householderQr } from "../../src/linalg/qr.js";
import { sparseElimination } from "../../src/linalg/sparse/elimination.js";
import { minimumDegreeOrder } from "../../src/linalg/sparse/minimum-degree.js";
import { expectClose } from "../solver/helpers.js";

const random = seededRandom(3);
const randomMatrix = (rows, columns) => Matrix.random(rows, columns, { random: random.normal });
const size = fc.integer({ min: 1, max: 8 });

it("adds a product of any shape to scattered entries, and touches nothing else", () => {
  fc.assert(
    fc.property(size, size, size, (m, n, k) => {
      const [a, b, c] = [randomMatrix(m, k), randomMatrix(n, k), randomMatrix(16, 16)];
      const data = Float64Array.from([c, a, b].flatMap((matrix) => matrix.to1DArray()));
      addProduct(
        data,
        -1,
        0,
        16,
        Int32Array.from({ length: 8 }, (_, i) => 2 * i),
        256,
        256 + m * k,
        k,
        m,
        n,
        k,
      );
      a.mmul(b.transpose()).apply(function (i, j) {
        c.set(2 * i, 2 * j, c.get(2 * i, 2 * j) - this.get(i, j));
      });
      expectClose(
        data,
        [c, a, b].map((matrix) => matrix.to1DArray()),
        1e-13,
      );
    }),
    { seed: 1 },
  );
});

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

describe("minimum degree", () => {
  const graphOf = (count: number, edges: number[][]) => {
    const graph = Array.from({ length: count }, () => new Set<number>());
    for (const [a, b] of edges.filter(([a, b]) => a !== b)) {
      graph[a].add(b);
      graph[b].add(a);
    }
    return graph.map((set) => [...set]);
  };
  const entries = (graph) =>
    sparseElimination(
      graph,
      graph.map(() => 2),
    ).below.flat().length;

  it("orders every vertex once", () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(24), fc.nat(24)), { maxLength: 120, size: "max" }), (edges) => {
        const graph = graphOf(25, edges);
        const order = minimumDegreeOrder(
          graph,
          graph.map((_, i) => 1 + (i % 4)),
        );
        expect(order.toSorted((a, b) => a - b)).toEqual([...graph.keys()]);
      }),
      { seed: 3 },
    );
  });

  it("fills nothing in a tree, nor in a chain with a hub", () => {
    const tree = Array.from({ length: 499 }, (_, i) => [i + 1, Math.floor(random.uniform() * (i + 1))]);
    expect(entries(graphOf(500, tree))).toBe(499);
    const wheel = Array.from({ length: 999 }, (_, i) => [
      [0, i + 1],
      [i, i + 1],
    ]).flat();
    expect(entries(graphOf(1000, wheel))).toBe(999 + 998);
  });

  it("fills a 50 × 50 grid less than a third as much as its band", () => {
    const edges = Array.from({ length: 2500 }, (_, i) => [
      [i, i % 50 ? i - 1 : i],
      [i, i >= 50 ? i - 50 : i],
    ]).flat();
    expect(entries(graphOf(2500, edges))).toBeLessThan((2500 * 50) / 3);
  });
});
