// Steps in `world-axes`, block by block: Exp(δ)·R for each rotation, and a sum for each vector.
import { setIdentity, type Vector } from "../../linalg/plain.js";
import type { Block } from "../kernel.js";
import { quaternionConjugate, quaternionExp, quaternionLog, quaternionProduct } from "../quaternion.js";
import { copyRange, setBlock3 } from "./blocks.js";

const first = /* @__PURE__ */ new Float64Array(4);
const second = /* @__PURE__ */ new Float64Array(4);
const angles = /* @__PURE__ */ new Float64Array(3);
const matrix = /* @__PURE__ */ new Float64Array(9);

/** out = x ⊞ delta. `out` may be `x`. */
export function worldAxesPlus(
  blocks: readonly Block[],
  x: ArrayLike<number>,
  delta: ArrayLike<number>,
  out: Vector,
): void {
  for (const { kind, offset, size, tangentOffset } of blocks) {
    if (kind === "vector") {
      for (let i = 0; i < size; i++) out[offset + i] = delta[tangentOffset + i] + x[offset + i];
    } else if (kind === "rotation2") {
      const cos = Math.cos(delta[tangentOffset]);
      const sin = Math.sin(delta[tangentOffset]);
      const re = cos * x[offset] - sin * x[offset + 1];
      const im = sin * x[offset] + cos * x[offset + 1];
      // One Newton step keeps the length at 1.
      const scale = 1.5 - 0.5 * (re * re + im * im);
      out[offset] = scale * re;
      out[offset + 1] = scale * im;
    } else {
      copyRange(delta, tangentOffset, angles, 0, 3);
      copyRange(x, offset, second, 0, 4);
      quaternionExp(angles, first);
      quaternionProduct(first, second, first);
      copyRange(first, 0, out, offset, 4);
    }
  }
}

/** out = y ⊟ x. */
export function worldAxesMinus(
  blocks: readonly Block[],
  y: ArrayLike<number>,
  x: ArrayLike<number>,
  out: Vector,
): void {
  for (const { kind, offset, size, tangentOffset } of blocks) {
    if (kind === "vector") {
      for (let i = 0; i < size; i++) out[tangentOffset + i] = y[offset + i] - x[offset + i];
    } else if (kind === "rotation2") {
      const sin = y[offset + 1] * x[offset] - y[offset] * x[offset + 1];
      out[tangentOffset] = Math.atan2(sin, y[offset] * x[offset] + y[offset + 1] * x[offset + 1]);
    } else {
      copyRange(y, offset, first, 0, 4);
      copyRange(x, offset, second, 0, 4);
      quaternionConjugate(second, second);
      quaternionProduct(first, second, first);
      quaternionLog(first, angles);
      copyRange(angles, 0, out, tangentOffset, 3);
    }
  }
}

/** A new identity matrix, but for `ofTurn` of each 3-D rotation's share of `delta`: only those do not commute. */
export function byRotation(
  blocks: readonly Block[],
  delta: ArrayLike<number>,
  ofTurn: (turn: Float64Array, out: Float64Array) => void,
): Float64Array {
  const n = delta.length;
  const out = new Float64Array(n * n);
  setIdentity(out, n);
  for (const { kind, tangentOffset } of blocks) {
    if (kind !== "rotation3") continue;
    copyRange(delta, tangentOffset, angles, 0, 3);
    ofTurn(angles, matrix);
    setBlock3(matrix, out, n, tangentOffset, tangentOffset);
  }
  return out;
}
