import * as javascript from "../kernels/index.js";
import type { Doubles, Ints } from "../kernels/memory.js";
import { type Kernels, Space } from "./space.js";

/** Slabs are cut from a space of this many numbers, one after another. It is collected when the last of them is. */
const SLAB_SIZE = 2 ** 15;
let slab: Space | undefined;
let slabUsed = 0;

/** An array of a slab, or the end of one. */
export interface SlabArray {
  readonly values: Float64Array;
  /** `values` as an argument of the slab's kernels. */
  readonly address: Doubles;
}

/**
 * Arrays that stay in the kernels' memory for good, so that a hot loop copies nothing. A large slab has plain arrays
 * and the JavaScript kernels.
 */
export class WasmSlab {
  readonly kernels: Kernels;
  private readonly space: Space | undefined;
  private next = 0;

  /** @param size How many numbers all its arrays will have. An integer counts as a whole number. */
  constructor(size: number) {
    if (size <= SLAB_SIZE / 2) {
      if (!slab || (slab.isCompiled && slabUsed + size > SLAB_SIZE)) [slab, slabUsed] = [new Space(SLAB_SIZE), 0];
      if (slab.isCompiled) [this.space, this.next, slabUsed] = [slab, slabUsed, slabUsed + size];
    }
    this.kernels = this.space?.kernels ?? javascript;
  }

  /** Whether its kernels take any array, and not only its own. */
  get isPlain(): boolean {
    return this.space === undefined;
  }

  /** A new array of zeros. */
  doubles(length: number): SlabArray {
    if (!this.space) return this.from(new Float64Array(length), 0);
    return this.from(this.space.data.subarray(this.next, (this.next += length)), 0);
  }

  /** One of its arrays from an offset on. */
  from(array: Float64Array, offset: number): SlabArray {
    const { space } = this;
    const values = array.subarray(offset);
    return { values, address: space ? space.doublesAt((values.byteOffset - space.data.byteOffset) / 8) : values };
  }

  ints(values: ArrayLike<number>): Ints {
    const { space, next } = this;
    if (!space) return Int32Array.from(values);
    space.ints.set(values, 2 * next);
    this.next += values.length;
    return space.intsAt(2 * next);
  }
}
