// Elimination orders for JᵀJ, and the fill that they cause, all counted in blocks.
import { filled } from "../vectors.js";
import type { Graph } from "./block-matrix.js";
import { minimumDegreeOrder } from "./minimum-degree.js";

/** The block pattern of a Cholesky factor. */
export interface Elimination {
  /** The vertex eliminated at each step. */
  readonly order: readonly number[];
  /** For each of the first steps, the later steps in its column, unsorted. The other steps form one dense matrix. */
  readonly below: readonly number[][];
  /** About twice the multiplications of those first steps. */
  readonly work: number;
}

/** Follows an order for `steps` steps, or until the work passes `budget`. */
function eliminate(
  graph: Graph,
  sizes: readonly number[],
  order: readonly number[],
  steps: number,
  budget = Infinity,
): Elimination {
  const stepOf = filled(order.length, 0);
  order.forEach((vertex, step) => (stepOf[vertex] = step));
  const firstChild = filled(order.length, -1);
  const sibling = filled(order.length, -1);
  const seenAt = filled(order.length, -1);
  const below: number[][] = [];
  let work = 0;
  for (let step = 0; step < steps && work <= budget; step++) {
    const column: number[] = [];
    for (const vertex of graph[order[step]]) {
      if (stepOf[vertex] < step) continue;
      seenAt[stepOf[vertex]] = step;
      column.push(stepOf[vertex]);
    }
    // A column inherits the rows of its children in the elimination tree.
    for (let child = firstChild[step]; child >= 0; child = sibling[child]) {
      for (const later of below[child]) {
        if (later > step && seenAt[later] !== step) column.push(later);
        seenAt[later] = step;
      }
    }
    let parent = order.length;
    let height = sizes[order[step]] / 2;
    for (const later of column) {
      if (later < parent) parent = later;
      height += sizes[order[later]];
    }
    if (parent < order.length) {
      sibling[step] = firstChild[parent];
      firstChild[parent] = step;
    }
    work += sizes[order[step]] * height * height;
    below.push(column);
  }
  return { order, below, work };
}

/** One dense matrix, in the given order. */
export function denseElimination(sizes: readonly number[]): Elimination {
  return { order: sizes.map((_, vertex) => vertex), below: [], work: 0 };
}

/** How much more work the given order may take and still be kept. */
const GIVEN_ORDER_ALLOWANCE = 1.2;

/**
 * By minimum degree, unless the given order is about as good. That keeps the newest state of a chain last, where its
 * covariance costs almost nothing.
 */
export function sparseElimination(graph: Graph, sizes: readonly number[]): Elimination {
  const reordered = eliminate(graph, sizes, minimumDegreeOrder(graph, sizes), sizes.length);
  const budget = GIVEN_ORDER_ALLOWANCE * reordered.work;
  const given = eliminate(graph, sizes, denseElimination(sizes).order, sizes.length, budget);
  return given.work <= budget ? given : reordered;
}

/**
 * Eliminates group 0, which must be an independent set, and leaves its Schur complement on the other vertices. That
 * is factored as one dense matrix, or by minimum degree within each of the later groups.
 */
export function schurElimination(
  graph: Graph,
  sizes: readonly number[],
  groupOf: readonly number[],
  complement: "dense" | "sparse",
): Elimination {
  const vertices = denseElimination(sizes).order;
  const first = vertices.filter((vertex) => groupOf[vertex] === 0);
  const rest = vertices.filter((vertex) => groupOf[vertex] !== 0);
  if (complement === "dense") return eliminate(graph, sizes, first.concat(rest), first.length);
  const restSizes = rest.map((vertex) => sizes[vertex]);
  const ordered = minimumDegreeOrder(complementGraph(graph, rest), restSizes).map((index) => rest[index]);
  ordered.sort((a, b) => groupOf[a] - groupOf[b]);
  return eliminate(graph, sizes, first.concat(ordered), sizes.length);
}

/** The graph on `kept`, by index into it, after the other vertices are eliminated. */
function complementGraph(graph: Graph, kept: readonly number[]): Graph {
  const indexOf = filled(graph.length, -1);
  kept.forEach((vertex, index) => (indexOf[vertex] = index));
  const seenBy = filled(kept.length, -1);
  return kept.map((vertex, index) => {
    const neighbours: number[] = [];
    seenBy[index] = index;
    for (const near of graph[vertex]) {
      for (const other of indexOf[near] < 0 ? graph[near] : [near]) {
        if (seenBy[indexOf[other]] !== index) neighbours.push(indexOf[other]);
        seenBy[indexOf[other]] = index;
      }
    }
    return neighbours;
  });
}

/** Group 0 for a maximal independent set, taken greedily from the vertices with fewest neighbours; else group 1. */
export function independentGroups(graph: Graph): number[] {
  const groupOf = filled(graph.length, -1);
  const byDegree = graph.map((_, vertex) => vertex).sort((a, b) => graph[a].length - graph[b].length);
  for (const vertex of byDegree) {
    if (groupOf[vertex] >= 0) continue;
    groupOf[vertex] = 0;
    for (const other of graph[vertex]) groupOf[other] = 1;
  }
  return groupOf;
}
