/** Correlations written with six digits are off by about this much, which can make a singular matrix indefinite. */
const WRITTEN_ROUNDING = 1e-5;
const ARITHMETIC_ROUNDING = 1e-14;

/** The correlations that are left, and then the scales. */
let work = new Float64Array(0);

/**
 * Writes a row-major W with WᵀW = a, for a symmetric n × n matrix, by Cholesky with pivoting on its correlations.
 * False if `a` is not positive semidefinite.
 */
export function semidefiniteRoot(a: readonly number[], n: number, root: number[]): boolean {
  const size = n * n;
  if (work.length < size + n) work = new Float64Array(size + n);
  const rest = work;
  for (let i = 0; i < n; i++) rest[size + i] = Math.sqrt(a[i * n + i]);
  for (let i = 0, at = 0; i < n; i++) {
    for (let j = 0; j < n; j++, at++) {
      rest[at] = a[at] === 0 ? 0 : a[at] / rest[size + i] / rest[size + j];
      root[at] = 0;
    }
  }
  for (let row = 0; row < size; row += n) {
    let pivot = 0;
    let largest = 0;
    for (let i = 1; i < n; i++) if (rest[i * n + i] > rest[pivot * n + pivot]) pivot = i;
    for (let at = 0; at < size; at++) largest = Math.max(largest, Math.abs(rest[at]));
    const diagonal = rest[pivot * n + pivot];
    // No entry of a semidefinite matrix is larger than its largest diagonal one.
    if (!(diagonal > ARITHMETIC_ROUNDING && largest <= 2 * diagonal)) return largest <= WRITTEN_ROUNDING;
    for (let j = 0; j < n; j++) root[row + j] = rest[pivot * n + j] / Math.sqrt(diagonal);
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) rest[i * n + j] -= root[row + i] * root[row + j];
    for (let j = 0; j < n; j++) root[row + j] *= rest[size + j];
  }
  return true;
}
