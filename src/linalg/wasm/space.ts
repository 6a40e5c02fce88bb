import { EstimationError } from "../../core/errors.js";
import * as javascript from "../kernels/index.js";
import type { Doubles, Ints } from "../kernels/memory.js";
import { BINARY } from "./binary.js";
import { KernelModule, type Memory, newMemory, PAGE_BYTES } from "./module.js";

export type Kernels = typeof javascript;

/** What the compiled module has beside the kernels. */
interface Addressing {
  doublesAt(offset: number): Doubles;
  intsAt(offset: number): Ints;
  startWorkAt(offset: number): void;
}

const MODULE = new KernelModule<Kernels & Partial<Addressing>>(BINARY, javascript);

/** Kernels may read a few numbers past the end of an array. */
const MARGIN = 8;
/** Views of up to this many numbers are kept, since making one costs more than a small copy. */
const MAX_KEPT_VIEW = 4096;

/**
 * Memory, and the kernels that work on it: compiled ones if possible, and else the same source as JavaScript. The
 * garbage collector frees it like any other object.
 */
export class Space {
  readonly data: Float64Array;
  /** The same memory as `data`. */
  readonly ints: Int32Array;
  readonly kernels: Kernels & Partial<Addressing>;
  /** `data` as an argument of a kernel. */
  readonly base: Doubles;
  private readonly memory: Memory | undefined;
  private readonly linked = new Map<object, unknown>();
  private readonly views: (Float64Array | undefined)[] = [];

  constructor(readonly capacity: number) {
    const length = capacity + MARGIN;
    const memory = newMemory(PAGE_BYTES + 8 * length);
    const compiled = memory && MODULE.link(memory);
    this.memory = compiled && memory;
    this.data = this.memory ? new Float64Array(this.memory.buffer, PAGE_BYTES, length) : new Float64Array(length);
    this.ints = new Int32Array(this.data.buffer, this.data.byteOffset, 2 * length);
    this.kernels = compiled ?? javascript;
    this.base = this.doublesAt(0);
  }

  get isCompiled(): boolean {
    return this.memory !== undefined;
  }

  /** `data` from this offset on, as an argument of a kernel. For a compiled one it is an address, and not an array. */
  doublesAt(offset: number): Doubles {
    return this.kernels.doublesAt?.(offset) ?? this.data.subarray(offset);
  }

  /** The same for `ints`. */
  intsAt(offset: number): Ints {
    return this.kernels.intsAt?.(offset) ?? this.ints.subarray(offset);
  }

  /** Another module's kernels on this memory, in the same form as `kernels`. */
  link<Others>(module: KernelModule<Others>): Others {
    if (!this.linked.has(module)) this.linked.set(module, this.memory ? module.link(this.memory) : module.javascript);
    const kernels = this.linked.get(module);
    if (kernels === undefined)
      throw new EstimationError("evaluation-failed", "A WebAssembly module could not be loaded.");
    return kernels as Others;
  }

  /** Copies the first `length` numbers of `source` to `at`. */
  put(source: Float64Array, at: number, length: number): void {
    this.data.set(source.length === length ? source : source.subarray(0, length), at);
  }

  /** Copies `length` numbers from `at` to the start of `target`. */
  take(at: number, length: number, target: Float64Array): void {
    if (at > 0 || length > MAX_KEPT_VIEW) target.set(this.data.subarray(at, at + length));
    else target.set((this.views[length] ??= this.data.subarray(0, length)));
  }
}

/** Memory costs nothing until it is touched. */
const SHARED_SCRATCH = 2 ** 19;
let shared: Space | undefined;
let oversized: WeakRef<Space> | undefined;

/** A space for `size` numbers of any value, which the next caller overwrites. */
export function scratchSpace(size: number): Space {
  if (size <= SHARED_SCRATCH) return (shared ??= new Space(SHARED_SCRATCH));
  let space = oversized?.deref();
  if (!space || space.capacity < size) oversized = new WeakRef((space = new Space(Math.ceil(1.5 * size))));
  return space;
}
