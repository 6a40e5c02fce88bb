import { checkNonNegative, checkPositive, checkVector } from "../../core/checks.js";
import { type Random, seededRandom } from "../../core/random.js";
import type { Sample } from "../general/search.js";
import type { Point, SearchSpace } from "../general/search-space.js";
import { type GlobalOptions, perDirection } from "./global-search.js";

/** Options of the searches that walk from point to point. */
export interface WalkOptions extends GlobalOptions {
  /** Of the random numbers. Default 1. */
  seed?: number;
  /** In units of the cost. A rise of this much is accepted with probability 1/e; 0 accepts none. */
  temperature?: number;
  /** The scale of a step in tangent units, for all directions or for each. By default the width of the bounds, or 10. */
  stepSize?: number | readonly number[];
  /**
   * Replaces the random step. It gets the stored numbers of the last accepted point, and returns a tangent to move by.
   * A move that leaves the bounds is mirrored back.
   */
  step?: (x: readonly number[], random: Random, temperature: number) => ArrayLike<number>;
}

export const WALK_KEYS = ["polish", "seed", "temperature", "stepSize", "step"];
const UNBOUNDED_STEP = 10;

/** A Metropolis walk. */
export class Walk {
  readonly random: Random;
  readonly sizes: number[];

  constructor(
    private readonly space: SearchSpace,
    private readonly options: WalkOptions,
  ) {
    this.random = seededRandom(options.seed ?? 1);
    checkNonNegative(options.temperature ?? 0, "The temperature");
    this.sizes = perDirection(options.stepSize ?? UNBOUNDED_STEP, space, "stepSize");
    for (const size of this.sizes) checkPositive(size, "stepSize");
    for (const { direction, lower, upper } of options.stepSize === undefined ? space.bounds : []) {
      if (upper - lower < Infinity) this.sizes[direction] = upper - lower;
    }
  }

  /** A neighbour of x. Unless the user has a step, each direction moves by its size times a new `draw`. */
  propose(x: Point, temperature: number, draw: (direction: number) => number): Point {
    const { space } = this;
    const delta = this.options.step
      ? this.options.step(x, this.random, temperature)
      : this.sizes.map((size, j) => size * draw(j));
    checkVector(delta, space.tangentSize, "The step");
    const moved = space.plus(x, Array.from(delta));
    for (const { index, lower, upper } of space.bounds) moved[index] = mirrored(moved[index], lower, upper);
    return space.clamp(moved);
  }

  /** The candidate with probability min(1, exp(−rise/temperature)), or else the current point. */
  choose(current: Sample, candidate: Sample, temperature: number): Sample {
    if (candidate.cost <= current.cost) return candidate;
    return this.random.uniform() < Math.exp((current.cost - candidate.cost) / temperature) ? candidate : current;
  }
}

function mirrored(value: number, lower: number, upper: number): number {
  if ((value >= lower && value <= upper) || lower === upper) return value;
  const width = upper - lower;
  const beyond = (value < lower ? lower - value : value - upper) % (2 * width);
  const inward = beyond > width ? 2 * width - beyond : beyond;
  return value < lower ? lower + inward : upper - inward;
}
