import type { Doubles, int } from "./memory.js";

/** Correlations written with six digits are off by about this much, which can make a singular matrix indefinite. */
const WRITTEN_ROUNDING: number = 1e-5;
const ARITHMETIC_ROUNDING: number = 1e-14;

/**
 * Replaces the symmetric n × n matrix A at `at` by a W with WᵀW = A, by Cholesky with pivoting on its correlations.
 * False if A is not positive semidefinite. Work: n² + n, for the correlations that are left and then the scales.
 */
export function pivotedRoot(data: Doubles, at: int, n: int, rest: int): boolean {
  const size = n * n;
  const scales = rest + size;
  for (let i = 0; i < n; i++) data[scales + i] = Math.sqrt(data[at + i * n + i]);
  for (let i = 0, k = 0; i < n; i++) {
    for (let j = 0; j < n; j++, k++) {
      data[rest + k] = data[at + k] === 0 ? 0 : data[at + k] / data[scales + i] / data[scales + j];
      data[at + k] = 0;
    }
  }
  for (let row = at; row < at + size; row += n) {
    let pivot = 0;
    let largest: number = 0;
    for (let i = 1; i < n; i++) if (data[rest + i * n + i] > data[rest + pivot * n + pivot]) pivot = i;
    for (let k = rest; k < scales; k++) {
      const entry = Math.abs(data[k]);
      if (Number.isNaN(entry)) return false;
      if (entry > largest) largest = entry;
    }
    const diagonal = data[rest + pivot * n + pivot];
    // No entry of a semidefinite matrix is larger than its largest diagonal one.
    if (!(diagonal > ARITHMETIC_ROUNDING && largest <= 2 * diagonal)) return largest <= WRITTEN_ROUNDING;
    const root = Math.sqrt(diagonal);
    for (let j = 0; j < n; j++) data[row + j] = data[rest + pivot * n + j] / root;
    for (let i = 0; i < n; i++) {
      const factor = data[row + i];
      if (factor !== 0) for (let j = 0; j < n; j++) data[rest + i * n + j] -= factor * data[row + j];
    }
    for (let j = 0; j < n; j++) data[row + j] *= data[scales + j];
  }
  return true;
}
