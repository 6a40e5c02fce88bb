import { pivotedRoot } from "./kernels/pivoted-root.js";

let work = new Float64Array(0);

/** Writes a row-major W with WᵀW = a, for a symmetric n × n matrix. False if `a` is not positive semidefinite. */
export function semidefiniteRoot(a: readonly number[], n: number, root: number[]): boolean {
  const size = n * n;
  if (work.length < 2 * size + n) work = new Float64Array(2 * size + n);
  for (let at = 0; at < size; at++) work[at] = a[at];
  const found = pivotedRoot(work, 0, n, size);
  for (let at = 0; at < size; at++) root[at] = work[at];
  return found;
}
