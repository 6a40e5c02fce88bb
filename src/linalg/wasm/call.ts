import * as javascript from "../kernels/index.js";
import type { Ints } from "../kernels/memory.js";
import { type Kernels, scratchSpace } from "./space.js";

type Argument = number | boolean | Ints;
/** Room for the objects of a kernel, and for aligning its arrays, in integers. */
const OVERHEAD = 1024;

/**
 * Calls a kernel on ordinary integer arrays, which are copied in and out. `work` bounds the length of all the work
 * arrays that it makes.
 */
export function callKernel<Arguments extends Argument[], Result>(
  pick: (kernels: Kernels) => (...args: Arguments) => Result,
  work: number,
  ...args: Arguments
): Result {
  const offsets = [0];
  for (const arg of args) offsets.push(offsets[offsets.length - 1] + (typeof arg === "object" ? arg.length : 0));
  const end = 4 * Math.ceil(offsets[args.length] / 4);
  const space = scratchSpace(Math.ceil((end + work + OVERHEAD) / 2));
  if (!space.kernels.startWorkAt) return pick(javascript)(...args);
  space.kernels.startWorkAt(end);
  const placed = args.map((arg, i) => {
    if (typeof arg !== "object") return arg;
    space.ints.set(arg, offsets[i]);
    return space.intsAt(offsets[i]);
  });
  const result = pick(space.kernels)(...(placed as Arguments));
  args.forEach((arg, i) => typeof arg === "object" && arg.set(space.ints.subarray(offsets[i], offsets[i + 1])));
  return result;
}
