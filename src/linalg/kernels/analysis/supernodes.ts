// From the elimination tree to the layout that sparse/supernodes.ts describes.
import { type int, type Ints, newInts } from "../memory.js";

/** What one more supernode costs, and each scattered entry of its update, in multiplications and additions. */
const SUPERNODE_COST: number = 600;
const SCATTER_COST: number = 4;

/**
 * Groups steps into supernodes. A step joins the supernode of its child just before it if the zeros that this stores
 * cost less to multiply than the child would cost alone. Writes each step's supernode and the three tables of starts,
 * and returns the entries of all panels.
 */
export function groupSteps(
  n: int,
  sizes: Ints,
  order: Ints,
  parent: Ints,
  height: Ints,
  supernodeOfStep: Ints,
  firstColumn: Ints,
  firstRow: Ints,
  panelStart: Ints,
): number {
  let entries: number = 0;
  for (let step = 0, s = 0, width = 0; step < n; step++) {
    const size = sizes[order[step]];
    const below = height[step] - size;
    width += size;
    supernodeOfStep[step] = s;
    if (step + 1 < n && parent[step] === step + 1 && isWorthJoining(width, below, height[step + 1])) continue;
    const rows: number = width + below;
    entries += rows * width;
    firstColumn[s + 1] = firstColumn[s] + width;
    firstRow[s + 1] = firstRow[s] + width + below;
    panelStart[s + 1] = panelStart[s] + (width + below) * width;
    width = 0;
    s++;
  }
  return entries;
}

function isWorthJoining(width: number, below: number, joinedBelow: number): boolean {
  const extra = width * (joinedBelow - below) * (joinedBelow + below + width);
  return extra <= SUPERNODE_COST + (SCATTER_COST * below * below) / 2;
}

/**
 * Lists the `rows` of every panel. Also writes the supernode of each column, and the column of each vertex's first
 * unknown. Work: 4n.
 */
export function listRows(
  n: int,
  starts: Ints,
  neighbours: Ints,
  sizes: Ints,
  order: Ints,
  parent: Ints,
  supernodeOfStep: Ints,
  firstRow: Ints,
  rows: Ints,
  supernodeOf: Ints,
  columnOfVertex: Ints,
): void {
  const ofVertex = newInts(n, n);
  const above = newInts(n, n);
  const seenBy = newInts(n, -1);
  const listed = newInts(n, 0);
  for (let step = 0, column = 0; step < n; step++) {
    const v = order[step];
    const own = supernodeOfStep[step];
    const end = column + sizes[v];
    ofVertex[v] = own;
    above[own] = parent[step] < n ? supernodeOfStep[parent[step]] : n;
    columnOfVertex[v] = column;
    supernodeOf.fill(own, column, end);
    append(rows, firstRow, listed, own, column, end);
    for (let at = starts[v]; at < starts[v + 1]; at++) {
      for (let s = ofVertex[neighbours[at]]; s < own && seenBy[s] !== step; s = above[s]) {
        seenBy[s] = step;
        append(rows, firstRow, listed, s, column, end);
      }
    }
    column = end;
  }
}

function append(rows: Ints, firstRow: Ints, listed: Ints, s: int, first: int, end: int): void {
  for (let row = first, at = firstRow[s] + listed[s]; row < end; row++) rows[at++] = row;
  listed[s] += end - first;
}
