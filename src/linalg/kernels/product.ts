import { type Doubles, type int, type Ints, NO_INTS } from "./memory.js";
import { addShallowProduct } from "./primitives.js";

/** Terms that are summed in one go, so that the factors stay in the cache. */
const DEPTH = 256;

/**
 * C += sign·A·Bᵀ, where A is m × k and B is n × k, both with rows `stride` apart. `c`, `a` and `b` are offsets into
 * `data`. With a rising `map`, entry (i, j) goes to (map[i], map[j]) of C. When a = b the product is symmetric, and
 * only its lower triangle is sure to be added.
 */
// prettier-ignore
export function addProduct(
  data: Doubles, sign: number, c: int, cStride: int, map: Ints, a: int, b: int, stride: int, m: int, n: int, k: int,
): void {
  for (let p = 0; p < k; p += DEPTH) {
    const depth = k - p < DEPTH ? k - p : DEPTH;
    addShallowProduct(data, sign, m, n, depth, a === b, c, cStride, map, a + p, stride, 1, b + p, stride, 1);
  }
}

/**
 * C += sign·A·B for any layout: C is m × n without gaps, entry (i, p) of A lies at a + i·aStride + p·aStep, and entry
 * (p, j) of B at b + j·bStride + p·bStep. With `lower`, only the lower triangle is sure to be added.
 */
// prettier-ignore
export function addStridedProduct(
  data: Doubles, sign: number, c: int, m: int, n: int, k: int, lower: boolean,
  a: int, aStride: int, aStep: int,
  b: int, bStride: int, bStep: int,
): void {
  for (let p = 0; p < k; p += DEPTH, a += DEPTH * aStep, b += DEPTH * bStep) {
    const depth = k - p < DEPTH ? k - p : DEPTH;
    addShallowProduct(data, sign, m, n, depth, lower, c, n, NO_INTS, a, aStride, aStep, b, bStride, bStep);
  }
}
