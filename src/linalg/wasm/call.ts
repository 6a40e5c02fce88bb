import * as javascript from "../kernels/index.js";
import type { Doubles, Ints } from "../kernels/memory.js";
import { type Kernels, scratchSpace } from "./space.js";

type Argument = number | boolean | Ints | Doubles;
/** Space for the objects of a kernel, and for aligning its arrays, in integers. */
const OVERHEAD = 1024;
/** With fewer bytes than this, the copies cost more than the compiled kernel saves. */
const FEW_BYTES = 4096;

/**
 * Calls a kernel on ordinary arrays, which are copied in and out; so one that it writes must not be given twice.
 * `work` bounds the length of all the work arrays that it makes.
 */
export function callKernel<Arguments extends Argument[], Result>(
  pick: (kernels: Kernels) => (...args: Arguments) => Result,
  work: number,
  ...args: Arguments
): Result {
  let bytes = 0;
  for (const arg of args) if (typeof arg === "object") bytes += arg.byteLength;
  if (work === 0 && bytes < FEW_BYTES) return pick(javascript)(...args);
  const space = scratchSpace(Math.ceil(bytes / 8 + (work + OVERHEAD) / 2));
  if (!space.kernels.startWorkAt) return pick(javascript)(...args);
  const copies: (Int32Array | Float64Array)[] = [];
  let at = 0;
  const placed = args.map((arg, i) => {
    if (typeof arg !== "object") return arg;
    const start = at;
    at += Math.ceil(arg.byteLength / 8);
    copies[i] =
      arg instanceof Int32Array
        ? space.ints.subarray(2 * start, 2 * start + arg.length)
        : space.data.subarray(start, at);
    copies[i].set(arg);
    return space.doublesAt(start);
  });
  space.kernels.startWorkAt(2 * at);
  const result = pick(space.kernels)(...(placed as Arguments));
  args.forEach((arg, i) => typeof arg === "object" && arg.set(copies[i]));
  return result;
}
