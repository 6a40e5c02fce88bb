import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/core/random.js";
import { BlockMatrix } from "../../src/linalg/sparse/block-matrix.js";
import { NormalCholesky } from "../../src/linalg/sparse/cholesky.js";
import {
  dissectionOrder,
  eliminate,
  minimumDegreeOrder,
  sparseElimination,
} from "../../src/linalg/sparse/elimination.js";
import { graphOfCliques, neighboursOf } from "../../src/linalg/sparse/graph.js";
import { Supernodes } from "../../src/linalg/sparse/supernodes.js";
import { Arena } from "../../src/linalg/wasm/arena.js";
import { expectClose } from "../solver/helpers.js";

const random = seededRandom(3);
const range = (count) => Array.from({ length: count }, (_, i) => i);
const graphOf = (count, edges) =>
  graphOfCliques(
    count,
    range(edges.length + 1).map((i) => 2 * i),
    edges.flat(),
  );
const grid = (side) =>
  range(side * side).flatMap((i) => [
    [i, i % side ? i - 1 : i],
    [i, i >= side ? i - side : i],
  ]);
const ones = (count) => new Int32Array(count).fill(1);
const edgeLists = fc.array(fc.tuple(fc.nat(59), fc.nat(59)), { maxLength: 200, size: "max" });

/** Entries of the factor below its diagonal. */
function entries(count, edges) {
  const { height } = sparseElimination(graphOf(count, edges), [...ones(count)]);
  return height.reduce((sum, rows) => sum + rows - 1, 0);
}

describe("orderings", () => {
  it.each([minimumDegreeOrder, dissectionOrder])("%o lists each vertex once, and its fill is predicted", (orderOf) => {
    const sizes = Int32Array.from(range(60), (i) => 1 + (i % 4));
    fc.assert(
      fc.property(edgeLists, (edges) => {
        const graph = graphOf(60, edges);
        const { order, height } = eliminate(graph, sizes, orderOf(graph, sizes));
        expect([...order.toSorted()]).toEqual(range(60));
        // By the definition: eliminating a vertex makes a clique of its neighbours.
        const sets = range(60).map((vertex) => new Set([vertex, ...neighboursOf(graph, vertex)]));
        const expected = order.map((vertex) => {
          const clique = [...sets[vertex]];
          for (const a of clique) sets[a] = new Set([...sets[a], ...clique].filter((b) => b !== vertex));
          return clique.reduce((sum, other) => sum + sizes[other], 0);
        });
        expect(height).toEqual(expected);
      }),
      { seed: 3, numRuns: 30 },
    );
  });

  it("fills nothing in a tree, nor in a chain with a hub", () => {
    expect(
      entries(
        500,
        range(499).map((i) => [i + 1, Math.floor(random.uniform() * (i + 1))]),
      ),
    ).toBe(499);
    expect(
      entries(
        1000,
        range(999).flatMap((i) => [
          [0, i + 1],
          [i, i + 1],
        ]),
      ),
    ).toBe(999 + 998);
  });

  it("fills a 50 × 50 grid less than a third as much as its band", () => {
    expect(entries(2500, grid(50))).toBeLessThan((2500 * 50) / 3);
  });

  it("dissects a large mesh, which takes less work than minimum degree", () => {
    const [graph, sizes] = [graphOf(4900, grid(70)), new Int32Array(4900).fill(6)];
    const byDegree = eliminate(graph, sizes, minimumDegreeOrder(graph, sizes));
    expect(sparseElimination(graph, [...sizes]).work).toBeLessThan(0.8 * byDegree.work);
  });

  it("keeps a chain in its order, and joins its blocks only where they are small", () => {
    const chain = graphOf(
      40,
      range(39).map((i) => [i, i + 1]),
    );
    const [large, small] = [15, 1].map((size) => range(40).map(() => size));
    expect([...sparseElimination(chain, large).order]).toEqual(range(40));
    expect(new Supernodes(large, sparseElimination(chain, large)).count).toBe(39);
    expect(new Supernodes(small, sparseElimination(chain, small)).count).toBeLessThan(10);
  });
});

describe("the sparse factor", () => {
  /** A random J with three rows for each edge. */
  function system(columnSizes, edges) {
    const rows = edges.map((edge) => [...new Set(edge)]);
    const firstCell = rows.reduce((starts, row) => [...starts, starts.at(-1) + row.length], [0]);
    const pattern = { rowSizes: rows.map(() => 3), columnSizes, firstCell, cellColumns: rows.flat() };
    const matrix = new BlockMatrix(pattern, new Arena());
    matrix.arena.data.set(range(matrix.entries).map(random.normal), matrix.start);
    const cholesky = new NormalCholesky(matrix, sparseElimination(matrix.columnGraph(), columnSizes));
    const damping = new Float64Array(matrix.columns).map(() => 0.1 + random.uniform());
    const b = damping.map(random.normal);
    cholesky.factor(damping);
    const solved = () => {
      const x = b.slice();
      cholesky.solve(x);
      return x;
    };
    return { matrix, damping, b, solved };
  }

  it("solves as a dense LU does, for blocks of mixed sizes", () => {
    fc.assert(
      fc.property(
        fc.array(fc.array(fc.nat(14), { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 30 }),
        (edges) => {
          const { matrix, damping, b, solved } = system(
            range(15).map((i) => 1 + (i % 8)),
            edges,
          );
          const flat = new Float64Array(matrix.rows * matrix.columns);
          matrix.writeDense(flat, 0, matrix.columns);
          const j = Matrix.from1DArray(matrix.rows, matrix.columns, flat);
          const normal = j
            .transpose()
            .mmul(j)
            .add(Matrix.diag([...damping]));
          expectClose(solved(), solve(normal, Matrix.columnVector([...b])).to1DArray(), 1e-9);
        },
      ),
      { seed: 4, numRuns: 25 },
    );
  });

  it("solves a mesh, whose arena outgrows the shared space and whose panels are wide", () => {
    const { matrix, damping, b, solved } = system(
      range(625).map(() => 9),
      grid(25),
    );
    const [x, image, back] = [solved(), new Float64Array(matrix.rows), new Float64Array(matrix.columns)];
    matrix.multiply(x, image);
    matrix.multiplyTransposed(image, back);
    expectClose(
      back.map((value, j) => value + damping[j] * x[j]),
      b,
      1e-9,
    );
  });

  it("keeps its bits while other problems take turns in the shared space", () => {
    const first = system(
      range(16).map(() => 3),
      grid(4),
    );
    const before = first.solved();
    const second = system(
      range(25).map(() => 2),
      grid(5),
    );
    const other = second.solved();
    expect([first.solved(), second.solved(), first.solved()]).toEqual([before, other, before]);
  });
});
