// The least-squares fit of one trajectory onto another (Umeyama, 1991).
import { determinant, Matrix, SingularValueDecomposition } from "ml-matrix";
import { quaternionFromEuler, quaternionFromMatrix, quaternionProduct, rotateVector } from "../lie/quaternion.js";
import { quaternionToMatrix } from "../lie/quaternion.js";
import { type Poses, rowOf } from "./trajectory-error.js";

/** What a fit may change: a rotation and a translation; those and the scale; or the yaw and a translation. */
export type AlignmentType = "rigid" | "scale" | "yaw";

/** Moves the estimate's positions to scale·R·p + translation, and turns its attitudes by R. */
export interface Alignment {
  /** What was fitted. */
  type: AlignmentType;
  /** R, as a quaternion. */
  wxyz: number[];
  /** In metres. */
  translation: number[];
  /** 1 unless it was fitted. */
  scale: number;
}

/** A path whose width is less than 1 % of its length is straight. The singular values go with the squares. */
const STRAIGHT = 1e-4;
/** In m². Below a micrometre of spread, positions are one point. */
const NO_SPREAD = 1e-12;

function centroid(points: Float64Array): number[] {
  // Summed from the first point, which keeps the precision of UTM-sized coordinates.
  const sums = [0, 0, 0];
  for (let i = 0; i < points.length; i++) sums[i % 3] += points[i] - points[i % 3];
  return sums.map((sum, axis) => points[axis] + (3 * sum) / points.length);
}

interface Moments {
  /** The mean of (to − its centre)·(from − its centre)ᵀ. */
  cross: Matrix;
  /** The mean of ‖from − its centre‖². */
  spread: number;
  centres: [from: number[], to: number[]];
}

function positionMoments(from: Float64Array, to: Float64Array): Moments {
  const [a, b, count] = [centroid(from), centroid(to), from.length / 3];
  const sums = new Float64Array(9);
  let spread = 0;
  for (let at = 0; at < from.length; at += 3) {
    for (let j = 0; j < 3; j++) {
      const offset = from[at + j] - a[j];
      spread += offset ** 2;
      for (let i = 0; i < 3; i++) sums[3 * i + j] += (to[at + i] - b[i]) * offset;
    }
  }
  return { cross: Matrix.from1DArray(3, 3, [...sums]).div(count), spread: spread / count, centres: [a, b] };
}

/** As the moments of positions, with the tips of the body's axes for points. */
function attitudeMoments(from: Float64Array, to: Float64Array): Moments {
  const [a, b, sums] = [0, 1, 2].map(() => new Float64Array(9));
  for (let at = 0; at < from.length; at += 4) {
    quaternionToMatrix(from, a, at);
    quaternionToMatrix(to, b, at);
    for (let i = 0; i < 9; i++) for (let k = 0; k < 3; k++) sums[i] += b[i - (i % 3) + k] * a[3 * (i % 3) + k];
  }
  const origin = [0, 0, 0];
  return { cross: Matrix.from1DArray(3, 3, [...sums]).div(from.length / 4), spread: 3, centres: [origin, origin] };
}

interface Turn {
  wxyz: number[];
  /** tr(Rᵀ·cross), which the rotation maximises. */
  agreement: number;
  isDetermined: boolean;
}

function bestYaw(cross: Matrix): Turn {
  const [sine, cosine] = [cross.get(1, 0) - cross.get(0, 1), cross.get(0, 0) + cross.get(1, 1)];
  const [wxyz, level] = [[1, 0, 0, 0], Math.hypot(sine, cosine)];
  if (level > NO_SPREAD) quaternionFromEuler(0, 0, Math.atan2(sine, cosine), wxyz);
  return { wxyz, agreement: level + cross.get(2, 2), isDetermined: level > NO_SPREAD };
}

function bestRotation(cross: Matrix): Turn {
  const { leftSingularVectors: u, rightSingularVectors: v, diagonal } = new SingularValueDecomposition(cross);
  const sign = Math.sign(determinant(u) * determinant(v));
  const wxyz = [1, 0, 0, 0];
  if (diagonal[0] > NO_SPREAD) quaternionFromMatrix(u.mulColumn(2, sign).mmul(v.transpose()).to1DArray(), wxyz);
  const isDetermined = diagonal[0] > NO_SPREAD && diagonal[1] > STRAIGHT * diagonal[0];
  return { wxyz, agreement: diagonal[0] + diagonal[1] + sign * diagonal[2], isDetermined };
}

/**
 * Fits the positions, or the attitudes where there are none. Planar poses are rotated about z only.
 * `isDetermined` is false if the path does not determine the rotation, as when it is straight.
 */
export function fitAlignment(
  estimate: Poses,
  reference: Poses,
  type: AlignmentType,
  isPlanar: boolean,
): { alignment: Alignment; isDetermined: boolean } {
  const { cross, spread, centres } = estimate.positions.length
    ? positionMoments(estimate.positions, reference.positions)
    : attitudeMoments(estimate.attitudes, reference.attitudes);
  const { wxyz, agreement, isDetermined } = type === "yaw" || isPlanar ? bestYaw(cross) : bestRotation(cross);
  const scale = type === "scale" && estimate.positions.length && spread > NO_SPREAD ? agreement / spread : 1;
  const turned = [0, 0, 0];
  rotateVector(wxyz, centres[0], turned);
  const translation = centres[1].map((centre, axis) => centre - scale * turned[axis]);
  return { alignment: { type, wxyz, translation, scale }, isDetermined };
}

/** Changes the poses in place. */
export function applyAlignment({ positions, attitudes }: Poses, { wxyz, translation, scale }: Alignment): void {
  for (let at = 0; at < positions.length; at += 3) rotateVector(wxyz, positions, positions, at, at);
  for (let i = 0; i < positions.length; i++) positions[i] = scale * positions[i] + translation[i % 3];
  const attitude = new Float64Array(4);
  for (let row = 0; 4 * row < attitudes.length; row++) {
    quaternionProduct(wxyz, rowOf(attitudes, row, attitude), attitude);
    attitudes.set(attitude, 4 * row);
  }
}
