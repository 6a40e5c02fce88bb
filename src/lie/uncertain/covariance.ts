// Flat covariances of a group's tangent followed by Euclidean parts.
import { checkNonNegative, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { Random } from "../../core/random.js";
import { congruence, setIdentity } from "../../linalg/plain.js";
import { flatten, flattenCovariance, type MatrixLike, toRows } from "../../linalg/matrix.js";
import type { ErrorConvention } from "../kernel.js";
import { copyRange, zeros } from "../kernels/blocks.js";

/** A Gaussian's spread: standard deviations (one for all components, or one for each), or a full covariance. */
export type Noise =
  | { readonly sigma: number | ArrayLike<number>; readonly covariance?: undefined }
  | { readonly covariance: MatrixLike; readonly sigma?: undefined };

/** The uncertainty of something that is added to a state. */
export type AddedUncertainty = Noise & {
  /** The coordinates of all of it. */
  readonly error: ErrorConvention;
  /** Its covariance with the state: a row for each new axis. Default: none. */
  readonly cross?: MatrixLike;
};

export interface FlatCovariance {
  readonly values: Float64Array;
  readonly error: ErrorConvention;
}

export function flattenNoise({ covariance, sigma }: Noise, n: number, what: string): Float64Array {
  if ((covariance === undefined) === (sigma === undefined)) {
    throw new InputError("invalid-argument", `The uncertainty of ${what} needs either "sigma" or "covariance".`);
  }
  if (covariance !== undefined) return flattenCovariance(covariance, n, `The covariance of ${what}`);
  const sigmas = typeof sigma === "number" ? new Array<number>(n).fill(sigma) : sigma;
  checkVector(sigmas, n, `The sigma of ${what}`);
  const flat = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    checkNonNegative(sigmas[i] < 0 ? sigmas[i] : sigmas[i] ** 2, `Sigma ${i} of ${what}`);
    flat[i * n + i] = sigmas[i] ** 2;
  }
  return flat;
}

/** T·P·Tᵀ, where T is `corner` on the group's tangent and `partSign` times the identity on the rest. */
export function transformed(covariance: Float64Array, corner: ArrayLike<number>, partSign = 1): Float64Array {
  const n = Math.sqrt(covariance.length);
  const size = Math.sqrt(corner.length);
  const transform = new Float64Array(n * n);
  setIdentity(transform, n);
  for (let i = size; i < n; i++) transform[i * n + i] = partSign;
  for (let i = 0; i < size; i++) copyRange(corner, i * size, transform, i * n, size);
  return congruence(transform, covariance, n, n);
}

/** The rows and columns at `indices`, in that order. */
export function selected(covariance: Float64Array, indices: readonly number[]): Float64Array {
  const n = Math.sqrt(covariance.length);
  const out = new Float64Array(indices.length ** 2);
  indices.forEach((row, i) =>
    indices.forEach((column, j) => (out[i * indices.length + j] = covariance[row * n + column])),
  );
  return out;
}

/** [P Cᵀ; C A] for P (n×n), and the spread A (m×m) and cross-covariance C of what is added. */
export function appended(
  covariance: Float64Array,
  m: number,
  uncertainty: Noise & { cross?: MatrixLike },
  what: string,
): Float64Array {
  const n = Math.sqrt(covariance.length);
  const added = flattenNoise(uncertainty, m, what);
  const cross = uncertainty.cross && flatten(uncertainty.cross, m, n, `the cross-covariance of ${what}`);
  const size = n + m;
  const out = new Float64Array(size * size);
  for (let i = 0; i < n; i++) copyRange(covariance, i * n, out, i * size, n);
  for (let i = 0; i < m; i++) {
    copyRange(added, i * m, out, (n + i) * size + n, m);
    for (let j = 0; cross && j < n; j++) out[(n + i) * size + j] = out[j * size + n + i] = cross[i * n + j];
  }
  if (cross) flattenCovariance(toRows(out, size, size), size, `The covariance of the state and ${what}`);
  return out;
}

/**
 * Columns f with Σ f·fᵀ = P, for a P that may be singular. Cholesky's method, taking first the axis with the largest
 * share of its variance left, so that neither units nor rank matter.
 */
function squareRootColumns(covariance: Float64Array): Float64Array[] {
  const n = Math.sqrt(covariance.length);
  const rest = covariance.slice();
  const columns: Float64Array[] = [];
  while (columns.length < n) {
    let [pivot, largest] = [-1, n * Number.EPSILON];
    for (let i = 0; i < n; i++) {
      const share = covariance[i * n + i] > 0 ? rest[i * n + i] / covariance[i * n + i] : 0;
      if (share > largest) [pivot, largest] = [i, share];
    }
    if (pivot < 0) break;
    const root = Math.sqrt(rest[pivot * n + pivot]);
    const column = rest.slice(pivot * n, pivot * n + n).map((value) => value / root);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) rest[i * n + j] -= column[i] * column[j];
    columns.push(column);
  }
  return columns;
}

/** A draw from the Gaussian with mean zero and this covariance. */
export function drawGaussian(covariance: Float64Array, random: Random): number[] {
  const draw = zeros(Math.sqrt(covariance.length));
  for (const column of squareRootColumns(covariance)) {
    const weight = random.normal();
    column.forEach((value, i) => (draw[i] += weight * value));
  }
  return draw;
}
