// Loops over a pose graph of dimension d. Edge k joins the vertices `ends[2k]` and `ends[2k + 1]`, and has a pose
// among `measured` and a square matrix among `roots`. `columnOf` gives each vertex's block column, or −1 if it is held.
import type { Doubles, int, Ints } from "../../linalg/kernels/memory.js";
import { pivotedRoot } from "../../linalg/kernels/pivoted-root.js";
import { evaluatePlanarEdge, movePlanarPose, readPlanarPose, storePlanarPose } from "./planar.js";
import { evaluateSpatialEdge, moveSpatialPose, readSpatialPose, storeSpatialPose } from "./spatial.js";

/** The numbers that any of the pose kernels needs at `work`. */
export const WORK_SIZE: int = 48;
/** A share of the diagonal entry. */
const CLEAR_PIVOT: number = 1e-6;
/** The squared difference of two mirrored correlations that the rounding of an inverse can explain. */
const ASYMMETRY: number = 1e-12;

export function poseSize(d: int): int {
  return 3 * d - 2;
}

export function tangentSize(d: int): int {
  return 3 * d - 3;
}

/** Replaces each information matrix by its root. Returns the first edge that has none, or −1. */
export function whitenEdges(data: Doubles, d: int, count: int, roots: int, work: int): int {
  const n = tangentSize(d);
  for (let k = 0; k < count; k++, roots += n * n) {
    if (!isSymmetric(data, roots, n)) return k;
    if (!triangularRoot(data, roots, n, work) && !pivotedRoot(data, roots, n, work)) return k;
  }
  return -1;
}

function isSymmetric(data: Doubles, at: int, n: int): boolean {
  for (let i = 1; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const gap = data[at + i * n + j] - data[at + j * n + i];
      if (gap !== 0 && !(gap * gap < ASYMMETRY * data[at + i * n + i] * data[at + j * n + j])) return false;
    }
  }
  return true;
}

/** The usual case of `pivotedRoot`. False, with no change, unless the matrix is far from singular. */
function triangularRoot(data: Doubles, at: int, n: int, work: int): boolean {
  for (let i = 0; i < n; i++) {
    for (let j = i; j < n; j++) {
      const entry = data[at + i * n + j];
      let rest = entry;
      for (let row = work; row < work + i * n; row += n) rest -= data[row + i] * data[row + j];
      if (j === i && !(rest > CLEAR_PIVOT * entry)) return false;
      data[work + j * n + i] = 0;
      data[work + i * n + j] = j === i ? Math.sqrt(rest) : rest / data[work + i * n + i];
    }
  }
  for (let k = 0; k < n * n; k++) data[at + k] = data[work + k];
  return true;
}

/** One edge; see `evaluatePlanarEdge`. Returns its squared residual. */
// prettier-ignore
export function evaluateEdge(
  data: Doubles, d: int, from: int, to: int, measured: int, root: int, residuals: int, ofFrom: int, ofTo: int, work: int,
): number {
  if (d === 2) evaluatePlanarEdge(data, from, to, measured, root, residuals, ofFrom, ofTo);
  else evaluateSpatialEdge(data, from, to, measured, root, residuals, ofFrom, ofTo, work);
  let squares: number = 0;
  for (let at = residuals + tangentSize(d) - 1; at >= residuals; at--) squares += data[at] * data[at];
  return squares;
}

/** Writes all residuals, and the Jacobian's cells unless `cells` is negative. Returns the cost. */
// prettier-ignore
export function evaluateEdges(
  data: Doubles, d: int, count: int, ends: Ints, columnOf: Ints, poses: int, measured: int, roots: int,
  residuals: int, cells: int, work: int,
): number {
  const n = tangentSize(d), size = poseSize(d);
  let squares: number = 0;
  for (let k = 0; k < count; k++, measured += size, roots += n * n, residuals += n) {
    const from = ends[2 * k], to = ends[2 * k + 1];
    const ofFrom = columnOf[from] < 0 ? -1 : cells;
    if (ofFrom >= 0) cells += n * n;
    const ofTo = columnOf[to] < 0 ? -1 : cells;
    if (ofTo >= 0) cells += n * n;
    squares += evaluateEdge(data, d, poses + from * size, poses + to * size, measured, roots, residuals, ofFrom, ofTo, work);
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

/** Turns poses in g2o's form into the stored form, in place. In the plane that is longer, so the last goes first. */
export function storePoses(data: Doubles, d: int, count: int, poses: int): void {
  for (let k = count - 1; k >= 0; k--) {
    if (d === 2) storePlanarPose(data, poses + 4 * k, poses + 3 * k);
    else storeSpatialPose(data, poses + 7 * k);
  }
}

/** Writes stored poses in g2o's form at `out`. */
export function readPoses(data: Doubles, d: int, count: int, poses: int, out: int): void {
  for (let k = 0; k < count; k++) {
    if (d === 2) readPlanarPose(data, poses + 4 * k, out + 3 * k);
    else readSpatialPose(data, poses + 7 * k, out + 7 * k);
  }
}
