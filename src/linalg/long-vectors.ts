// Vectors with an entry for each row, column or block of a problem, which may be thousands.
import { callKernel } from "./wasm/call.js";

export function longDot(a: Float64Array, b: Float64Array): number {
  return callKernel((k) => k.dotProduct, 0, a.length, a, b);
}

/** out = factor·x, for two different arrays. */
export function setScaled(factor: number, x: Float64Array, out: Float64Array): void {
  callKernel((k) => k.setScaled, 0, x.length, factor, x, out);
}

/** Where each part starts when parts of these sizes are laid end to end, and then the total. */
export function longStarts(sizes: ArrayLike<number>): Int32Array {
  const starts = new Int32Array(sizes.length + 1);
  callKernel((k) => k.accumulate, 0, sizes.length, asInts(sizes), starts);
  return starts;
}

/** The same array if it is an `Int32Array` already. */
export function asInts(values: ArrayLike<number>): Int32Array {
  return values instanceof Int32Array ? values : new Int32Array(values);
}

export function allFinite(values: Float64Array): boolean {
  return !(values.includes(NaN) || values.includes(Infinity) || values.includes(-Infinity));
}
