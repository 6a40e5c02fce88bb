// A graph is two arrays: vertex v has the `neighbours` from `starts[v]` up to `starts[v + 1]`.
import { type int, type Ints, newInts } from "../memory.js";

/**
 * The graph in which columns are neighbours if they share a row. It writes `starts`, and `neighbours` as far as
 * `capacity` allows. Work: 2·columns + cells.
 */
export function linkColumns(
  rows: int,
  columns: int,
  firstCell: Ints,
  cellColumns: Ints,
  starts: Ints,
  neighbours: Ints,
  capacity: int,
): void {
  const cells = firstCell[rows];
  const ends = newInts(columns + 1, 0);
  const rowsByColumn = newInts(cells, 0);
  for (let cell = 0; cell < cells; cell++) ends[cellColumns[cell] + 1] += 1;
  for (let v = 0; v < columns; v++) ends[v + 1] += ends[v];
  for (let row = 0; row < rows; row++) {
    for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
      const v = cellColumns[cell];
      rowsByColumn[ends[v]] = row;
      ends[v] += 1;
    }
  }
  const seenBy = newInts(columns, -1);
  let count = 0;
  for (let v = 0, at = 0; v < columns; v++) {
    seenBy[v] = v;
    for (; at < ends[v]; at++) {
      const row = rowsByColumn[at];
      for (let cell = firstCell[row]; cell < firstCell[row + 1]; cell++) {
        const other = cellColumns[cell];
        if (seenBy[other] === v) continue;
        seenBy[other] = v;
        if (count < capacity) neighbours[count] = other;
        count++;
      }
    }
    starts[v + 1] = count;
  }
}

/** Group 0 for a maximal independent set, taken greedily from the vertices with fewest neighbours; else 1. Work: 2n. */
export function markIndependent(n: int, starts: Ints, neighbours: Ints, groupOf: Ints): void {
  const firstOfDegree = newInts(n, -1);
  const next = newInts(n, -1);
  for (let v = n - 1; v >= 0; v--) {
    next[v] = firstOfDegree[starts[v + 1] - starts[v]];
    firstOfDegree[starts[v + 1] - starts[v]] = v;
  }
  groupOf.fill(0, 0, n);
  for (let degree = 0; degree < n; degree++) {
    for (let v = firstOfDegree[degree]; v >= 0; v = next[v]) {
      if (groupOf[v] === 0) for (let at = starts[v]; at < starts[v + 1]; at++) groupOf[neighbours[at]] = 1;
    }
  }
}

/**
 * Writes the first vertex of each vertex's connected component, for edges given as pairs of `ends`. `joins` gets 1 for
 * the edges of the spanning forest that takes them in their order.
 */
export function findComponents(n: int, edges: int, ends: Ints, rootOf: Ints, joins: Ints): void {
  for (let v = 0; v < n; v++) rootOf[v] = v;
  for (let k = 0; k < edges; k++) {
    const a = findRoot(rootOf, ends[2 * k]);
    const b = findRoot(rootOf, ends[2 * k + 1]);
    if (a < b) rootOf[b] = a;
    else rootOf[a] = b;
    joins[k] = a === b ? 0 : 1;
  }
  // A parent comes before its children.
  for (let v = 0; v < n; v++) rootOf[v] = rootOf[rootOf[v]];
}

function findRoot(parent: Ints, v: int): int {
  for (; parent[v] !== v; v = parent[v]) parent[v] = parent[parent[v]];
  return v;
}
