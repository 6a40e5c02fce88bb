// The linear problems of the chordal start. Each vertex has a vector of d unknowns, and each edge a link with the
// residual weight·(xⱼ − Mᵀ·xᵢ − offset), stored as the weight, the offset and M. The graph is as in pose-graph.ts.
import type { Doubles, int, Ints } from "../../linalg/kernels/memory.js";
import { poseSize, tangentSize } from "./pose-graph.js";
import { rowTimes, writeMatrix, writeNearestRotation } from "./rotation.js";

const SMALLEST_SIZE: number = 1e-100;
const SMALLEST_AREAS: number = 1e-13;

export function linkSize(d: int): int {
  return 1 + d + d * d;
}

/** Writes the d × d rotation matrix of a pose. */
function writeRotation(data: Doubles, d: int, out: int, pose: int): void {
  if (d === 3) return writeMatrix(data, out, pose);
  data[out] = data[pose];
  data[out + 1] = -data[pose + 1];
  data[out + 2] = data[pose + 1];
  data[out + 3] = data[pose];
}

/** The root of the mean of an edge's information, on its diagonal from `first` up to `end`. */
function meanWeight(data: Doubles, d: int, root: int, first: int, end: int): number {
  const n = tangentSize(d);
  let sum: number = 0;
  for (let row = root, last = row + n * n; row < last; row += n) {
    for (let j = first; j < end; j++) sum += data[row + j] * data[row + j];
  }
  return Math.sqrt(sum / (end - first));
}

/** Rⱼ = Rᵢ·Z holds for each row of the matrices alone. */
export function linkRotations(data: Doubles, d: int, count: int, measured: int, roots: int, links: int): void {
  const n = tangentSize(d);
  data.fill(0, links, links + count * linkSize(d));
  for (let k = 0; k < count; k++, measured += poseSize(d), roots += n * n, links += linkSize(d)) {
    data[links] = meanWeight(data, d, roots, d, n);
    writeRotation(data, d, links + 1 + d, measured);
  }
}

/** pⱼ = pᵢ + Rᵢ·t, for the rotations of the poses. */
// prettier-ignore
export function linkPositions(
  data: Doubles, d: int, count: int, ends: Ints, poses: int, measured: int, roots: int, links: int,
): void {
  const n = tangentSize(d);
  for (let k = 0; k < count; k++, measured += poseSize(d), roots += n * n, links += linkSize(d)) {
    const matrix = links + 1 + d;
    data[links] = meanWeight(data, d, roots, 0, d);
    writeRotation(data, d, matrix, poses + ends[2 * k] * poseSize(d));
    for (let i = 0; i < d; i++) {
      data[links + 1 + i] = 0;
      for (let j = 0; j < d; j++) {
        data[links + 1 + i] += data[matrix + i * d + j] * data[measured + poseSize(d) - d + j];
        data[matrix + i * d + j] = i === j ? 1 : 0;
      }
    }
  }
}

/** Writes at `matrices` the rotation matrix of each held vertex, and zeros for the others. */
export function seedMatrices(data: Doubles, d: int, count: int, columnOf: Ints, poses: int, matrices: int): void {
  data.fill(0, matrices, matrices + count * d * d);
  for (let v = 0; v < count; v++)
    if (columnOf[v] < 0) writeRotation(data, d, matrices + v * d * d, poses + v * poseSize(d));
}

/** Writes the Jacobian's cells, in which what is off the diagonal of each second end must be zero already. */
// prettier-ignore
export function writeLinkJacobians(
  data: Doubles, d: int, count: int, ends: Ints, columnOf: Ints, links: int, cells: int,
): void {
  for (let k = 0; k < count; k++, links += linkSize(d)) {
    const weight = data[links], matrix = links + 1 + d;
    if (columnOf[ends[2 * k]] >= 0) for (let at = 0; at < d * d; at++) data[cells++] = -weight * data[matrix + at];
    if (columnOf[ends[2 * k + 1]] < 0) continue;
    for (let i = 0; i < d; i++) data[cells + i * d + i] = weight;
    cells += d * d;
  }
}

/** Adds Jᵀ·r to `gradient`, for vertices whose vectors lie `stride` apart from `x` on. */
// prettier-ignore
export function addLinkGradients(
  data: Doubles, d: int, count: int, ends: Ints, columnOf: Ints, links: int, x: int, stride: int, gradient: int,
): void {
  for (let k = 0; k < count; k++, links += linkSize(d)) {
    const from = ends[2 * k], to = ends[2 * k + 1], matrix = links + 1 + d;
    const ofFrom = columnOf[from], ofTo = columnOf[to];
    for (let i = 0; i < d; i++) {
      let pull = data[x + to * stride + i] - data[links + 1 + i];
      for (let j = 0; j < d; j++) pull -= data[matrix + j * d + i] * data[x + from * stride + j];
      pull *= data[links] * data[links];
      if (ofTo >= 0) data[gradient + ofTo * d + i] += pull;
      if (ofFrom >= 0) for (let j = 0; j < d; j++) data[gradient + ofFrom * d + j] -= data[matrix + j * d + i] * pull;
    }
  }
}

/** Subtracts the step from the free vertices' vectors. */
// prettier-ignore
export function subtractStep(
  data: Doubles, d: int, count: int, columnOf: Ints, x: int, stride: int, step: int,
): void {
  for (let v = 0; v < count; v++) {
    if (columnOf[v] >= 0) for (let i = 0; i < d; i++) data[x + v * stride + i] -= data[step + columnOf[v] * d + i];
  }
}

/**
 * Gives each free vertex the rotation nearest to its matrix, in the plane to its first row, and holds it; but not if
 * the rows have all but vanished or fallen onto one line. Returns how many are held anew.
 */
export function settleRotations(
  data: Doubles,
  d: int,
  count: int,
  columnOf: Ints,
  matrices: int,
  poses: int,
  work: int,
): int {
  let settled = 0;
  for (let v = 0; v < count; v++) {
    if (columnOf[v] < 0 || !settle(data, d, matrices + v * d * d, poses + v * poseSize(d), work)) continue;
    columnOf[v] = -1;
    settled++;
  }
  return settled;
}

function settle(data: Doubles, d: int, matrix: int, pose: int, work: int): boolean {
  const end = matrix + (d === 2 ? 2 : 9);
  let squares: number = 0;
  for (let at = matrix; at < end; at++) squares += data[at] * data[at];
  const size = Math.sqrt(squares);
  if (!(size > SMALLEST_SIZE && size < Infinity)) return false;
  for (let at = matrix; at < end; at++) data[at] /= size;
  if (d === 2) {
    data[pose] = data[matrix];
    data[pose + 1] = -data[matrix + 1];
    return true;
  }
  // The squared areas that pairs of rows span add up to about (σ₁σ₂)².
  let areas: number = 0;
  for (let i = 0, j = 2; i < 3; j = i++) {
    const across = rowProduct(data, matrix, i, j);
    areas += rowProduct(data, matrix, i, i) * rowProduct(data, matrix, j, j) - across * across;
  }
  if (areas > SMALLEST_AREAS) writeNearestRotation(data, pose, matrix, work);
  return areas > SMALLEST_AREAS;
}

function rowProduct(data: Doubles, matrix: int, i: int, j: int): number {
  return rowTimes(data, matrix, i, data[matrix + 3 * j], data[matrix + 3 * j + 1], data[matrix + 3 * j + 2]);
}
