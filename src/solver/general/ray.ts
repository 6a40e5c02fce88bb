import { largest } from "../../lie/values.js";
import { dot } from "../../linalg/vectors.js";
import { gradientAt } from "./gradient.js";
import { type Line, type LinePoint, lowestBetween } from "./line-search.js";
import type { Sample, Search, Steps } from "./search.js";
import type { Point } from "./search-space.js";
import { scaled, without } from "./tangents.js";

export interface RayPoint extends LinePoint {
  readonly x: Point;
  /** The tangent that leads here, bounds included. */
  readonly delta: number[];
  /** Empty until the slope is asked for. */
  gradient: number[];
}

/** Closer than this share of the values, or of the cost, finite differences cannot tell a point from the minimum. */
const RESOLUTION = { step: 1e-6, cost: 1e-11 };

/** The path x ⊞ step·direction, which slides along any bound that it meets. */
export class Ray implements Line<RayPoint> {
  readonly origin: LinePoint;
  /** Whether a point was tried where the cost is not defined. */
  leftDomain = false;
  private first: LinePoint | undefined;

  constructor(
    private readonly search: Search,
    private readonly from: Sample,
    gradient: number[],
    readonly direction: number[],
  ) {
    this.origin = { step: 0, cost: from.cost, slope: dot(gradient, direction) };
  }

  *at(step: number): Steps<RayPoint> {
    const { space } = this.search;
    const delta = scaled(this.direction, step);
    const free = space.plus(this.from.x, delta);
    const x = space.clamp(free);
    const met = space.bounds.filter(({ index }) => x[index] !== free[index]);
    for (const { index, direction } of met) delta[direction] = x[index] - this.from.x[index];
    const { cost } = yield* this.search.sample(x);
    if (cost === Infinity) this.leftDomain = true;
    else this.first ??= { step, cost, slope: NaN };
    return { step, cost, slope: NaN, bent: met.length > 0, x, delta, gradient: [] };
  }

  *slopeAt(point: RayPoint): Steps<number> {
    const { space } = this.search;
    point.gradient = yield* gradientAt(this.search, point);
    const velocity = without(this.direction, space.blocked(point.x, this.direction, 1));
    return dot(point.gradient, space.flat ? velocity : space.transport(this.from.x, point.delta, point.x, velocity));
  }

  /**
   * After a search that found nothing lower: whether the parabola through the first trial has its minimum next to
   * the origin. If not, the gradient is inconsistent with the cost.
   */
  startsAtMinimum(): boolean {
    const { origin, first } = this;
    // At the edge of the domain, only a rise on the way there shows a minimum.
    if (!first || (this.leftDomain && first.cost <= origin.cost)) return !this.leftDomain;
    const step = lowestBetween(origin, first);
    return (
      step * largest(this.direction) <= RESOLUTION.step * Math.max(largest(this.from.x), 1) ||
      -Math.min(step || Infinity, first.step) * origin.slope <= RESOLUTION.cost * Math.abs(origin.cost)
    );
  }
}
