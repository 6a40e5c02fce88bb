// Loops over a pose graph of dimension d. Edge k joins the vertices `ends[2k]` and `ends[2k + 1]`, and its record is a
// pose and then a square matrix. `columnOf` gives each vertex's block column, or −1 if it is held.
import type { Doubles, int, Ints } from "../../../linalg/kernels/memory.js";
import { pivotedRoot } from "../../../linalg/kernels/pivoted-root.js";
import { evaluatePlanarEdge, movePlanarPose, storePlanarPose } from "./planar.js";
import { evaluateSpatialEdge, moveSpatialPose, storeSpatialPose } from "./spatial.js";

/** The numbers that any of the pose kernels needs at `work`. */
export const WORK_SIZE: int = 48;

export function poseSize(d: int): int {
  return 3 * d - 2;
}

export function tangentSize(d: int): int {
  return 3 * d - 3;
}

export function edgeSize(d: int): int {
  return poseSize(d) + tangentSize(d) * tangentSize(d);
}

/** Replaces each information matrix by its root. Returns the first edge that has none, or −1. */
export function whitenEdges(data: Doubles, d: int, count: int, edges: int, work: int): int {
  for (let k = 0; k < count; k++) {
    if (!pivotedRoot(data, edges + k * edgeSize(d) + poseSize(d), tangentSize(d), work)) return k;
  }
  return -1;
}

/** One edge; see `evaluatePlanarEdge`. Returns its squared residual. */
// prettier-ignore
export function evaluateEdge(
  data: Doubles, d: int, from: int, to: int, edge: int, residuals: int, ofFrom: int, ofTo: int, work: int,
): number {
  if (d === 2) evaluatePlanarEdge(data, from, to, edge, residuals, ofFrom, ofTo);
  else evaluateSpatialEdge(data, from, to, edge, residuals, ofFrom, ofTo, work);
  let squares: number = 0;
  for (let at = residuals + tangentSize(d) - 1; at >= residuals; at--) squares += data[at] * data[at];
  return squares;
}

/** Writes all residuals, and the Jacobian's cells unless `cells` is negative. Returns the cost. */
// prettier-ignore
export function evaluateEdges(
  data: Doubles, d: int, count: int, ends: Ints, columnOf: Ints, poses: int, edges: int, residuals: int, cells: int, work: int,
): number {
  const n = tangentSize(d), size = poseSize(d);
  let squares: number = 0;
  for (let k = 0; k < count; k++, edges += edgeSize(d), residuals += n) {
    const from = ends[2 * k], to = ends[2 * k + 1];
    const ofFrom = columnOf[from] < 0 ? -1 : cells;
    if (ofFrom >= 0) cells += n * n;
    const ofTo = columnOf[to] < 0 ? -1 : cells;
    if (ofTo >= 0) cells += n * n;
    squares += evaluateEdge(data, d, poses + from * size, poses + to * size, edges, residuals, ofFrom, ofTo, work);
  }
  return squares / 2;
}

export function movePoses(data: Doubles, d: int, count: int, columnOf: Ints, poses: int, step: int, work: int): void {
  for (let v = 0; v < count; v++, poses += poseSize(d)) {
    if (columnOf[v] < 0) continue;
    if (d === 2) movePlanarPose(data, poses, step + 3 * columnOf[v]);
    else moveSpatialPose(data, poses, step + 6 * columnOf[v], work);
  }
}

/** Turns poses in g2o's terms, which lie `stride` apart, into the stored form. */
export function storePoses(data: Doubles, d: int, count: int, at: int, stride: int): void {
  for (let k = 0; k < count; k++, at += stride) {
    if (d === 2) storePlanarPose(data, at);
    else storeSpatialPose(data, at);
  }
}
