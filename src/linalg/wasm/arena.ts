import { Space } from "./space.js";

/** Arenas up to this size take turns in one space, since a space of their own would cost more than a solve. */
const SHARED_SIZE = 2 ** 16;
/** Headroom avoids a copy when a solver is added. It takes no memory until touched, but makes collections earlier. */
const MAX_HEADROOM = 2 ** 22;
let shared: Space | undefined;
let occupant: Arena | undefined;

/** One buffer for all the matrices of a problem, so that a kernel needs only offsets. */
export class Arena {
  private size = 0;
  /** How much of `size` exists so far. */
  private settled = 0;
  /** The size that it is expected to reach, or 0. */
  private expected = 0;
  private current: Space | undefined;
  /** The contents, while another arena has the shared space. */
  private evicted: Float64Array | undefined;
  private pending: { at: number; values: ArrayLike<number> }[] = [];

  /** @param placement `apart` never shares a space, so that its numbers can be used together with another arena's. */
  constructor(private readonly placement: "any" | "apart" = "any") {}

  /** Sets aside `length` numbers, zero at first, and returns their offset. */
  reserve(length: number): number {
    this.size += length;
    return this.size - length;
  }

  /** Sets aside integers, and returns their offset in the space's `ints`. */
  reserveInts(length: number): number {
    return 2 * this.reserve(Math.ceil(length / 2));
  }

  /** `reserveInts`, filled with these values. */
  storeInts(values: ArrayLike<number>): number {
    const at = this.reserveInts(values.length);
    if (values.length > 0) this.pending.push({ at, values });
    return at;
  }

  /** Says that about this many more numbers will be reserved after its first use, in place of the usual guess. */
  expect(length: number): void {
    this.expected = this.size + Math.ceil(length);
  }

  /** Calls `use`, and then takes back all that it has reserved. */
  borrow<Result>(use: () => Result): Result {
    const { size } = this;
    const result = use();
    this.data.fill(0, size, this.size);
    this.settled = this.size = size;
    return result;
  }

  /**
   * Where the contents are, until the next reservation or the use of another arena. So read it again after calling
   * anything that may solve a problem, such as a cost function.
   */
  get space(): Space {
    return this.current !== undefined && this.settled === this.size ? this.current : this.settle();
  }

  /** The numbers of `space`. */
  get data(): Float64Array {
    return this.space.data;
  }

  /** Allocates on first use, so that many reservations cost one allocation. */
  private settle(): Space {
    const { size, settled, current } = this;
    const space = current && size <= current.capacity ? current : Arena.findSpace(this);
    const contents = current?.data ?? this.evicted;
    if (space !== current && contents) space.put(contents, 0, settled);
    if (space === shared) space.data.fill(0, settled, size);
    else this.evicted = undefined;
    for (const { at, values } of this.pending) space.ints.set(values, at);
    if (this.pending.length > 0) this.pending = [];
    this.settled = size;
    return (this.current = space);
  }

  private static findSpace(arena: Arena): Space {
    if (arena.size > SHARED_SIZE || arena.placement === "apart") {
      if (occupant === arena) occupant = undefined;
      const { size, expected } = arena;
      return new Space(expected >= size ? expected : size + Math.min(Math.ceil(2.5 * size), MAX_HEADROOM));
    }
    shared ??= new Space(SHARED_SIZE);
    if (occupant) {
      if (occupant.evicted?.length !== occupant.settled) occupant.evicted = new Float64Array(occupant.settled);
      shared.take(0, occupant.settled, occupant.evicted);
      occupant.current = undefined;
    }
    occupant = arena;
    return shared;
  }
}
