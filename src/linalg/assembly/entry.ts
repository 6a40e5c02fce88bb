// What the host needs beside the kernels: addresses, and a place for work arrays.
import { type int, intsAt } from "../kernels/memory.js";
import { startHeap } from "./runtime.js";

export { doublesAt, intsAt } from "../kernels/memory.js";

/** Work arrays are laid from this integer on. */
export function startWorkAt(offset: int): void {
  startHeap(changetype<usize>(intsAt(offset)));
}
