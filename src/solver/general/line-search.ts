// Searches along a line whose slope at 0 is negative (Nocedal and Wright, Numerical Optimization, chapter 3).
import type { Steps } from "./search.js";

/** A point of a line. Its cost is Infinity where it is not defined, and its slope NaN until asked for. */
export interface LinePoint {
  readonly step: number;
  cost: number;
  slope: number;
  /** Whether a bound has turned the line before here. There may then be no step with a small slope. */
  readonly bent?: boolean;
}

export interface Line<Point extends LinePoint> {
  readonly origin: LinePoint;
  at(step: number): Steps<Point>;
  slopeAt(point: Point): Steps<number>;
}

export interface Conditions {
  /** c₁ of cost(α) ≤ cost(0) + c₁·α·slope(0). */
  readonly decrease: number;
  /** c₂ of |slope(α)| ≤ c₂·|slope(0)|. */
  readonly curvature: number;
}

/** Gives a point with sufficient decrease, whose slope has been asked for, or undefined if it finds none. */
export type LineSearch = <Point extends LinePoint>(
  line: Line<Point>,
  firstStep: number,
  conditions: Conditions,
) => Steps<Point | undefined>;

const MAX_TRIALS = 40;
const MAX_GROWTH = 10;

/** Backtracks to the first step with sufficient decrease. */
export const armijo: LineSearch = function* (line, step, { decrease }) {
  let previous: LinePoint | undefined;
  for (let trial = 0; trial < MAX_TRIALS && resolves(line.origin, step); trial++) {
    const point = yield* line.at(step);
    if (decreases(line.origin, point, decrease) && (yield* addSlope(line, point))) return point;
    step = between(lowestBetween(line.origin, point, previous), 0.01 * step, 0.5 * step);
    previous = point;
  }
  return undefined;
};

/**
 * Lengthens the step until a minimum is bracketed, then narrows the bracket until the strong Wolfe conditions hold.
 * At a kink or at the limit of precision they may never hold, and the lowest point is taken.
 */
export const strongWolfe: LineSearch = function* <Point extends LinePoint>(
  line: Line<Point>,
  step: number,
  { decrease, curvature }: Conditions,
): Steps<Point | undefined> {
  const { origin } = line;
  let best: Point | undefined;
  // The slope at the best point leads down towards this end of the bracket.
  let far: LinePoint | undefined;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const last = best ?? origin;
    const point = yield* line.at(step);
    if (decreases(origin, point, decrease) && point.cost < last.cost && (yield* addSlope(line, point))) {
      if (point.bent || Math.abs(point.slope) <= -curvature * origin.slope) return point;
      if (point.slope * (point.step - last.step) > 0) far = last;
      best = point;
    } else far = point;
    const near = best ?? origin;
    if (far) {
      const width = far.step - near.step;
      if (!resolves(origin, Math.abs(width)) || Math.abs(width) <= 1e-9 * near.step) break;
      step = between(lowestBetween(near, far), near.step + (best ? 0.1 : 0.01) * width, near.step + 0.9 * width);
    } else {
      const ahead = lowestBetween(last, near);
      step = ahead > step ? between(ahead, 2 * step, MAX_GROWTH * step) : MAX_GROWTH * step;
    }
  }
  return best;
};

function decreases(origin: LinePoint, { step, cost }: LinePoint, decrease: number): boolean {
  return cost < origin.cost && cost <= origin.cost + decrease * step * origin.slope;
}

/** Whether a step this long could change the cost by more than rounding. */
function resolves(origin: LinePoint, step: number): boolean {
  return -origin.slope * step > 0.5 * Number.EPSILON * Math.abs(origin.cost);
}

/** A point without a slope counts as undefined. */
function* addSlope<Point extends LinePoint>(line: Line<Point>, point: Point): Steps<boolean> {
  const slope = yield* line.slopeAt(point);
  if (Number.isFinite(slope)) point.slope = slope;
  else point.cost = Infinity;
  return Number.isFinite(slope);
}

/** The value brought between two ends in either order; their middle for NaN. */
function between(value: number, a: number, b: number): number {
  return Number.isNaN(value) ? (a + b) / 2 : Math.min(Math.max(value, Math.min(a, b)), Math.max(a, b));
}

/**
 * The minimum of the polynomial with a's cost and slope and b's cost: a cubic if b's slope or a third cost is known,
 * and otherwise a parabola. NaN if it has none.
 */
export function lowestBetween(a: LinePoint, b: LinePoint, third?: LinePoint): number {
  if (b.cost === Infinity) return NaN;
  // With t from a, the cubic is a.cost + a.slope·t + p·t² + q·t³, and bend(t) = p + q·t.
  const bend = ({ step, cost }: LinePoint): number => ((cost - a.cost) / (step - a.step) - a.slope) / (step - a.step);
  const t = b.step - a.step;
  let q = 0;
  if (!Number.isNaN(b.slope)) q = ((b.slope - a.slope) / t - 2 * bend(b)) / t;
  else if (third && third.cost < Infinity) q = (bend(third) - bend(b)) / (third.step - b.step);
  const p = bend(b) - q * t;
  const root = Math.sqrt(p * p - 3 * q * a.slope);
  if (p > 0) return a.step - a.slope / (p + root);
  return q === 0 ? NaN : a.step + (root - p) / (3 * q);
}
