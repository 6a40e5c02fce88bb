// What a kernel knows of memory. The files of this folder run as they are, and are also compiled to WebAssembly, with
// this one and primitives.ts replaced by their twins in ../assembly. So they keep to what TypeScript and
// AssemblyScript share: no closures, destructuring, plain arrays or `length`, and a `number` is never an index.

/** A 32-bit integer. A variable that starts from a whole literal is one too, unless it is declared a `number`. */
export type int = number;
/** In WebAssembly these two are bare addresses. */
export type Doubles = Float64Array;
export type Ints = Int32Array;

/** Stands for an argument that is left out. */
export const NO_INTS: Ints = new Int32Array(0);

/** A work array, which lasts until the kernel returns. Only for kernels that are called through `callKernel`. */
export function newInts(length: int, value: int): Ints {
  return new Int32Array(length).fill(value);
}
