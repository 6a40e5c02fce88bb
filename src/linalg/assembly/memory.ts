// The twin of ../kernels/memory.ts. The first page of memory is the kernels' own, and the caller's numbers follow it.

export type int = i32;

const PAGE: usize = 65536;

@unmanaged
@final
export class Doubles {
  @inline
  @operator("[]")
  get(i: int): f64 {
    return load<f64>(changetype<usize>(this) + (i << 3));
  }

  @inline
  @operator("[]=")
  put(i: int, value: f64): void {
    store<f64>(changetype<usize>(this) + (i << 3), value);
  }

  fill(value: f64, start: int, end: int): void {
    const pair = f64x2.splat(value);
    for (; start + 1 < end; start += 2) v128.store(changetype<usize>(this) + (start << 3), pair);
    if (start < end) this[start] = value;
  }
}

@unmanaged
@final
export class Ints {
  @inline
  @operator("[]")
  get(i: int): int {
    return load<int>(changetype<usize>(this) + (i << 2));
  }

  @inline
  @operator("[]=")
  put(i: int, value: int): void {
    store<int>(changetype<usize>(this) + (i << 2), value);
  }

  fill(value: int, start: int, end: int): void {
    const four = i32x4.splat(value);
    for (; start + 3 < end; start += 4) v128.store(changetype<usize>(this) + (start << 2), four);
    for (; start < end; start++) this[start] = value;
  }
}

export const NO_INTS = changetype<Ints>(0);

export function newInts(length: int, value: int): Ints {
  const address = heap.alloc(length << 2);
  // Where all bytes are alike, no loop is left for the engine to optimise in each caller.
  if (value === 0 || value === -1) memory.fill(address, <u8>value, length << 2);
  else changetype<Ints>(address).fill(value, 0, length);
  return changetype<Ints>(address);
}

export function doublesAt(offset: int): Doubles {
  return changetype<Doubles>(PAGE + (offset << 3));
}

export function intsAt(offset: int): Ints {
  return changetype<Ints>(PAGE + (offset << 2));
}
