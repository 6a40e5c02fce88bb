// Elimination orders for JᵀJ, and the fill that they cause. A vertex is a block column.
import { asInts, longStarts } from "../long-vectors.js";
import { filled } from "../vectors.js";
import { callKernel } from "../wasm/call.js";
import { type Graph, graphOfCliques } from "./graph.js";

/** An order, and the shape of the Cholesky factor that it gives. */
export interface Elimination {
  readonly graph: Graph;
  /** The vertex eliminated at each step. */
  readonly order: Int32Array;
  /** For each step, the first later step in its column, or the number of steps. */
  readonly parent: Int32Array;
  /** For each step, the rows of its column. */
  readonly height: Int32Array;
  /** About twice the multiplications, without those of a dense end. */
  readonly work: number;
}

/** How much more work the given order may take and still be kept. */
const GIVEN_ORDER_ALLOWANCE = 1.2;
/** From this much work for each vertex, a second ordering costs little beside one factorization. */
const WORTH_DISSECTING = 30_000;

/**
 * Follows an order, up to a renumbering that changes no fill. After `steps` steps the rest is one dense matrix. If
 * the work would pass `budget`, it is Infinity and the rest is of no use.
 */
export function eliminate(
  graph: Graph,
  sizes: Int32Array,
  order: Int32Array,
  steps = order.length,
  budget = Infinity,
): Elimination {
  const n = order.length;
  const { starts, neighbours } = graph;
  const [parent, height] = [new Int32Array(n), new Int32Array(n)];
  const work = callKernel(
    (k) => k.traceFill,
    2 * n,
    n,
    starts,
    neighbours,
    sizes,
    order,
    steps,
    budget,
    parent,
    height,
  );
  if (work < Infinity) callKernel((k) => k.postorder, 4 * n, n, steps, order, parent, height);
  return { graph, order, parent, height, work };
}

/** By approximate minimum degree. `sizes` are the vertices' numbers of unknowns; lower `stages` go first. */
export function minimumDegreeOrder(graph: Graph, sizes: Int32Array, stages = new Int32Array(sizes.length)): Int32Array {
  const { starts, neighbours } = graph;
  const n = sizes.length;
  const order = new Int32Array(n);
  const work = 20 * n + 3 * neighbours.length + longStarts(sizes)[n];
  callKernel((k) => k.orderByDegree, work, n, starts, neighbours, sizes, stages, order);
  return order;
}

/** By nested dissection, with minimum degree between the separators. */
export function dissectionOrder(graph: Graph, sizes: Int32Array): Int32Array {
  const stages = new Int32Array(sizes.length);
  callKernel((k) => k.dissect, 4 * sizes.length, sizes.length, graph.starts, graph.neighbours, stages);
  return minimumDegreeOrder(graph, sizes, stages);
}

function givenOrder(n: number): Int32Array {
  return longStarts(new Int32Array(n).fill(1)).subarray(0, n);
}

/** One dense matrix, in the given order. */
export function denseElimination(blockSizes: ArrayLike<number>): Elimination {
  const n = blockSizes.length;
  return eliminate(graphOfCliques(n, [0], []), asInts(blockSizes), givenOrder(n), 0);
}

/**
 * By minimum degree or by nested dissection, whichever predicts less work, unless the given order is about as good.
 * That keeps the newest state of a chain last, where its covariance costs almost nothing.
 */
export function sparseElimination(graph: Graph, blockSizes: ArrayLike<number>): Elimination {
  const sizes = asInts(blockSizes);
  const n = sizes.length;
  let best = eliminate(graph, sizes, minimumDegreeOrder(graph, sizes));
  if (best.work > WORTH_DISSECTING * n) {
    const dissected = eliminate(graph, sizes, dissectionOrder(graph, sizes), n, best.work);
    if (dissected.work < best.work) best = dissected;
  }
  const given = eliminate(graph, sizes, givenOrder(n), n, GIVEN_ORDER_ALLOWANCE * best.work);
  return given.work < Infinity ? given : best;
}

/**
 * Eliminates group 0, which must be an independent set, and leaves its Schur complement on the other vertices. That
 * is factored as one dense matrix, or in a sparse order within each of the later groups.
 */
export function schurElimination(
  graph: Graph,
  blockSizes: ArrayLike<number>,
  groupOf: readonly number[],
  complement: "dense" | "sparse",
): Elimination {
  const vertices = givenOrder(blockSizes.length);
  const first = vertices.filter((vertex) => groupOf[vertex] === 0);
  let rest: Int32Array = vertices.filter((vertex) => groupOf[vertex] !== 0);
  if (complement === "sparse") {
    const { order } = sparseElimination(
      complementGraph(graph, rest),
      Array.from(rest, (vertex) => blockSizes[vertex]),
    );
    rest = order.map((index) => rest[index]).sort((a, b) => groupOf[a] - groupOf[b]);
  }
  vertices.set(first);
  vertices.set(rest, first.length);
  return eliminate(graph, asInts(blockSizes), vertices, complement === "dense" ? first.length : undefined);
}

/** The graph on `kept`, by index into it, after the other vertices are eliminated. */
function complementGraph({ starts, neighbours }: Graph, kept: Int32Array): Graph {
  const indexOf = filled(starts.length - 1, -1);
  kept.forEach((vertex, index) => (indexOf[vertex] = index));
  const firstMember = [0];
  const members: number[] = [];
  indexOf.forEach((index, vertex) => {
    for (let at = starts[vertex]; at < starts[vertex + 1]; at++) {
      const other = indexOf[neighbours[at]];
      if (index < 0) members.push(other);
      else if (other > index) firstMember.push(members.push(index, other));
    }
    if (index < 0) firstMember.push(members.length);
  });
  return graphOfCliques(kept.length, firstMember, members);
}
