import { filled } from "./vectors.js";

/** Correlations written with six digits are off by about this much, which can make a singular matrix indefinite. */
const WRITTEN_ROUNDING = 1e-5;
const ARITHMETIC_ROUNDING = 1e-14;

/**
 * A row-major W with WᵀW = a, for a symmetric n × n matrix, by Cholesky with pivoting on its correlations.
 * Undefined if `a` is not positive semidefinite.
 */
export function semidefiniteRoot(a: readonly number[], n: number): number[] | undefined {
  const scales = filled(n, 0).map((_, i) => Math.sqrt(a[i * n + i]));
  const rest = a.map((value, at) => (value === 0 ? 0 : value / scales[Math.floor(at / n)] / scales[at % n]));
  const root = filled(n * n, 0);
  for (let row = 0; row < n; row++) {
    let pivot = 0;
    let largest = 0;
    for (let i = 1; i < n; i++) if (rest[i * n + i] > rest[pivot * n + pivot]) pivot = i;
    for (const value of rest) largest = Math.max(largest, Math.abs(value));
    const diagonal = rest[pivot * n + pivot];
    // No entry of a semidefinite matrix is larger than its largest diagonal one.
    if (!(diagonal > ARITHMETIC_ROUNDING && largest <= 2 * diagonal))
      return largest <= WRITTEN_ROUNDING ? root : undefined;
    const unit = scales.map((_, j) => rest[pivot * n + j] / Math.sqrt(diagonal));
    for (let i = 0; i < n; i++) {
      root[row * n + i] = unit[i] * scales[i];
      for (let j = 0; j < n; j++) rest[i * n + j] -= unit[i] * unit[j];
    }
  }
  return root;
}
