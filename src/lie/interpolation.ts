import { checkFinite, checkKeys, checkVector } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { GroupElement } from "./group.js";
import { apply, copyOf } from "./values.js";

/** The element a `fraction` of the way from `first` (0) to `second` (1), at constant twist. It extrapolates too. */
export function interpolate<E extends GroupElement>(first: E, second: E, fraction: number): E {
  checkFinite(fraction, "The fraction");
  // Stepping from the nearer end returns each end as it is.
  const [start, share] = fraction <= 0.5 ? [first, fraction] : [second, fraction - 1];
  const step = second.minus(first, "left-invariant").map((value) => share * value);
  return share === 0 ? start : start.plus(step, "left-invariant");
}

/** One piece of a spline: start·Exp(ξ(u)), with ξ a cubic in u from 0 to 1 that has these slopes at its ends. */
interface Segment {
  readonly step: number[];
  readonly startSlope: number[];
  readonly endSlope: number[];
}

/** The twist at each knot: that of the parabola through it and its neighbours, and at the ends that of the chord. */
function estimateTwists(steps: number[][], durations: number[]): number[][] {
  // A step is the same in the axes of both its ends, so the steps before and after a knot can be mixed.
  return Array.from({ length: steps.length + 1 }, (_, knot) => {
    const [before, after] = [Math.max(knot - 1, 0), Math.min(knot, steps.length - 1)];
    const [early, late] = [durations[before], durations[after]];
    return steps[before].map(
      (value, i) => ((late * value) / early + (early * steps[after][i]) / late) / (early + late),
    );
  });
}

/**
 * A curve through elements at given times, with a continuous velocity (a cubic Hermite spline on the group).
 * A twist is a velocity in body axes: X⁻¹·dX/dt as a tangent, per unit of time.
 */
export class Spline<E extends GroupElement> {
  private readonly times: number[];
  private readonly elements: readonly E[];
  private readonly segments: Segment[];

  /** Times must increase, and neighbours be less than π apart. Without `twists`, they come from the neighbours. */
  constructor(knots: { times: ArrayLike<number>; elements: readonly E[]; twists?: readonly ArrayLike<number>[] }) {
    checkKeys(knots, ["times", "elements", "twists"], "A spline");
    const { times, elements } = knots;
    if (!(elements?.length >= 2)) throw new InputError("wrong-size", "A spline needs at least two elements.");
    checkVector(times, elements.length, "The list of times");
    const { group } = elements[0];
    this.times = copyOf(times);
    this.elements = [...elements];
    const durations = this.times.slice(1).map((time, i) => time - times[i]);
    const stall = durations.findIndex((duration) => duration <= 0);
    if (stall >= 0) {
      throw new InputError("out-of-range", `Times must increase, but ${times[stall + 1]} follows ${times[stall]}.`);
    }
    if (knots.twists && knots.twists.length !== elements.length) {
      throw new InputError("wrong-size", `There are ${knots.twists.length} twists for ${elements.length} elements.`);
    }
    const steps = durations.map((_, i) => elements[i].between(elements[i + 1]).log());
    const twists =
      knots.twists?.map((twist) => group.checkedTangent(twist).slice()) ?? estimateTwists(steps, durations);
    this.segments = steps.map((step, i) => ({
      step,
      startSlope: twists[i].map((value) => durations[i] * value),
      endSlope: apply(group.rightJacobianInverse(step), twists[i + 1]).map((value) => durations[i] * value),
    }));
  }

  /** The element at a time between the first and the last. */
  at(time: number): E {
    const { index, u } = this.locate(time);
    if (u === 0 || u === 1) return this.elements[index + u];
    return this.elements[index].plus(this.offset(index, u), "left-invariant");
  }

  /** The twist at a time between the first and the last. */
  twistAt(time: number): number[] {
    const { index, u, duration } = this.locate(time);
    const slope = this.blend(index, 6 * u * (1 - u), (1 - u) * (1 - 3 * u), u * (3 * u - 2));
    return apply(this.elements[0].group.rightJacobian(this.offset(index, u)), slope).map((value) => value / duration);
  }

  private offset(index: number, u: number): number[] {
    return this.blend(index, u * u * (3 - 2 * u), u * (1 - u) ** 2, u * u * (u - 1));
  }

  private blend(index: number, ofStep: number, ofStart: number, ofEnd: number): number[] {
    const { step, startSlope, endSlope } = this.segments[index];
    return step.map((value, i) => ofStep * value + ofStart * startSlope[i] + ofEnd * endSlope[i]);
  }

  private locate(time: number): { index: number; u: number; duration: number } {
    const { times } = this;
    let [low, high] = [0, times.length - 1];
    checkFinite(time, "The time");
    if (time < times[low] || time > times[high]) {
      throw new InputError(
        "out-of-range",
        `The time is ${time}, but the spline spans ${times[low]} to ${times[high]}.`,
      );
    }
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= time) low = middle;
      else high = middle;
    }
    const duration = times[high] - times[low];
    return { index: low, u: (time - times[low]) / duration, duration };
  }
}
