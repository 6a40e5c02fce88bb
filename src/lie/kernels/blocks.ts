// Small pieces of flat storage and of row-major matrices. An output must not alias an input unless stated.
import type { Vector } from "../../linalg/plain.js";
import type { Block } from "../kernel.js";

/** A plain array that the engine stores as unboxed doubles without holes, so that kernels see one kind of array. */
export function zeros(length: number): number[] {
  const values = [0.5];
  values.pop();
  for (let i = 0; i < length; i++) values.push(0);
  return values;
}

export function copyRange(source: ArrayLike<number>, from: number, out: Vector, to: number, count: number): void {
  for (let i = 0; i < count; i++) out[to + i] = source[from + i];
}

/** The blocks of an optional rotation followed by vectors of the given sizes. */
export function layOutBlocks(rotation: "rotation2" | "rotation3" | undefined, vectorSizes: number[]): Block[] {
  let [offset, tangentOffset] = rotation === "rotation3" ? [4, 3] : rotation === "rotation2" ? [2, 1] : [0, 0];
  const blocks: Block[] = [];
  if (rotation) blocks.push({ kind: rotation, offset: 0, size: offset, tangentOffset: 0, tangentSize: tangentOffset });
  for (const size of vectorSizes) {
    blocks.push({ kind: "vector", offset, size, tangentOffset, tangentSize: size });
    offset += size;
    tangentOffset += size;
  }
  return blocks;
}

/** Writes scale·block (3×3) into the n-column matrix `out`, with its corner at (row, column). */
export function setBlock3(
  block: Float64Array,
  out: Float64Array,
  n: number,
  row: number,
  column: number,
  scale = 1,
): void {
  for (let i = 0, to = row * n + column; i < 9; i += 3, to += n) {
    out[to] = scale * block[i];
    out[to + 1] = scale * block[i + 1];
    out[to + 2] = scale * block[i + 2];
  }
}

/** Clears the n×n matrix `out` and repeats a 3×3 block down its diagonal, as far as it fits. */
export function setDiagonalBlocks3(block: Float64Array, out: Float64Array, n: number): void {
  out.fill(0, 0, n * n);
  for (let row = 0; row + 3 <= n; row += 3) setBlock3(block, out, n, row, row);
}

/** out = a·b, all 3×3. `out` may be `b`. */
export function multiply3(a: Float64Array, b: Float64Array, out: Float64Array): void {
  for (let j = 0; j < 3; j++) {
    const x = b[j];
    const y = b[3 + j];
    const z = b[6 + j];
    out[j] = a[0] * x + a[1] * y + a[2] * z;
    out[3 + j] = a[3] * x + a[4] * y + a[5] * z;
    out[6 + j] = a[6] * x + a[7] * y + a[8] * z;
  }
}

/** out[to…] = m·v[from…], for a 3×3 m. `out` may be `v`. */
export function apply3(m: Float64Array, v: ArrayLike<number>, from: number, out: Vector, to: number): void {
  const x = v[from];
  const y = v[from + 1];
  const z = v[from + 2];
  out[to] = m[0] * x + m[1] * y + m[2] * z;
  out[to + 1] = m[3] * x + m[4] * y + m[5] * z;
  out[to + 2] = m[6] * x + m[7] * y + m[8] * z;
}

/** Adds v^·m, for the vector at v[from…] and a 3×3 m, to the n-column matrix `out` from index `to`. */
export function addCross3(
  v: ArrayLike<number>,
  from: number,
  m: Float64Array,
  out: Float64Array,
  to: number,
  n: number,
): void {
  const x = v[from];
  const y = v[from + 1];
  const z = v[from + 2];
  for (let j = 0; j < 3; j++) {
    out[to + j] += y * m[6 + j] - z * m[3 + j];
    out[to + n + j] += z * m[j] - x * m[6 + j];
    out[to + 2 * n + j] += x * m[3 + j] - y * m[j];
  }
}
