// Absolute and relative pose error. With P the estimate and Q the reference, they are the lengths of the translation
// and the angles of the rotation of Qᵢ⁻¹·Pᵢ, and of (Qᵢ⁻¹·Qⱼ)⁻¹·(Pᵢ⁻¹·Pⱼ).
import { quaternionConjugate, quaternionProduct, rotateVector } from "../lie/quaternion.js";

/** Poses from body to world, row after row. What a trajectory lacks is empty. */
export interface Poses {
  time: Float64Array;
  /** x, y, z. */
  positions: Float64Array;
  /** w, x, y, z. */
  attitudes: Float64Array;
}

/** Errors over time. What cannot be compared is empty. */
export interface PoseErrors {
  /** In seconds. */
  time: Float64Array;
  /** Lengths, in metres. */
  position: Float64Array;
  /** Angles, in radians. */
  attitude: Float64Array;
}

/** Of the sizes of some errors, in their own unit. */
export interface ErrorStatistics {
  /** The root mean square. */
  rmse: number;
  /** The mean. */
  mean: number;
  /** The median. */
  median: number;
  /** The largest. */
  max: number;
}

/** What the distance between the two poses of a relative error is counted in. */
export type DeltaUnit = "poses" | "seconds" | "metres";

/** Copies a row of `out.length` numbers. */
export function rowOf(rows: Float64Array, row: number, out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = rows[row * out.length + i];
  return out;
}

function distance(a: Float64Array, rowOfA: number, b: Float64Array, rowOfB: number): number {
  let squares = 0;
  for (let i = 0; i < 3; i++) squares += (a[3 * rowOfA + i] - b[3 * rowOfB + i]) ** 2;
  return Math.sqrt(squares);
}

/** Both have the same times and the same parts. */
export function absoluteErrors(estimate: Poses, reference: Poses): PoseErrors {
  const [p, q] = [new Float64Array(4), new Float64Array(4)];
  const angle = (row: number): number => {
    quaternionConjugate(rowOf(reference.attitudes, row, q), q);
    quaternionProduct(q, rowOf(estimate.attitudes, row, p), p);
    return 2 * Math.atan2(Math.hypot(p[1], p[2], p[3]), Math.abs(p[0]));
  };
  return {
    time: estimate.time,
    position: new Float64Array(estimate.positions.length / 3).map((_, row) =>
      distance(estimate.positions, row, reference.positions, row),
    ),
    attitude: new Float64Array(estimate.attitudes.length / 4).map((_, row) => angle(row)),
  };
}

/** The first row, and then each that is at least `delta` further on than the one before. */
export function rowsApart({ time, positions }: Poses, delta: number, unit: DeltaUnit): number[] {
  const rows = [0];
  let covered = 0;
  for (let row = 1; row < time.length; row++) {
    if (unit === "metres") covered += distance(positions, row, positions, row - 1);
    else covered += unit === "seconds" ? time[row] - time[row - 1] : 1;
    // Ten steps of 0.1 add up to slightly less than 1.
    if (!(covered >= delta * (1 - 1e-9))) continue;
    rows.push(row);
    covered = 0;
  }
  return rows;
}

/** Xᵢ⁻¹·Xⱼ from each of the rows to the next. Without attitudes, the displacements stay in world axes. */
export function motionsBetween({ time, positions, attitudes }: Poses, rows: readonly number[]): Poses {
  const count = rows.length - 1;
  const moves = new Float64Array(positions.length && 3 * count);
  const turns = new Float64Array(attitudes.length && 4 * count);
  const [inverse, turn] = [Float64Array.of(1, 0, 0, 0), new Float64Array(4)];
  for (let pair = 0; pair < count; pair++) {
    const [from, to] = [rows[pair], rows[pair + 1]];
    if (turns.length) {
      quaternionConjugate(rowOf(attitudes, from, inverse), inverse);
      quaternionProduct(inverse, rowOf(attitudes, to, turn), turn);
      turns.set(turn, 4 * pair);
    }
    if (!moves.length) continue;
    for (let i = 0; i < 3; i++) moves[3 * pair + i] = positions[3 * to + i] - positions[3 * from + i];
    rotateVector(inverse, moves, moves, 3 * pair, 3 * pair);
  }
  return { time: Float64Array.from(rows.slice(1), (row) => time[row]), positions: moves, attitudes: turns };
}

/** Null if there are no errors. */
export function statisticsOf(errors: Float64Array): ErrorStatistics | null {
  const count = errors.length;
  if (!count) return null;
  const sorted = errors.toSorted();
  return {
    rmse: Math.sqrt(sorted.reduce((sum, error) => sum + error * error, 0) / count),
    mean: sorted.reduce((sum, error) => sum + error, 0) / count,
    median: (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2,
    max: sorted[count - 1],
  };
}

export function pathLength({ positions }: Poses): number {
  let length = 0;
  for (let row = 1; 3 * row < positions.length; row++) length += distance(positions, row, positions, row - 1);
  return length;
}
