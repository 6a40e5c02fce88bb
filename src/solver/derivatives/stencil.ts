// A finite difference along one direction, with an estimate of its own error.

/** The slopes of some functions from one step. Sizes are the largest over the functions, in their units. */
export interface Difference {
  readonly step: number;
  /** Zeros where the step changes nothing. */
  readonly slope: readonly number[];
  /** The terms of first and second order in the change over the step. */
  readonly linear: number;
  readonly quadratic: number;
  /** What those two leave unexplained: truncation, and rounding wherever in the functions it arose. */
  readonly remainder: number;
  /** The relative error of the slope, at most 1. Infinite if the functions are undefined or did not change. */
  readonly error: number;
}

/** The golden section. Rounded values change by whole ulps, and no ratio of small integers comes close to it. */
const INNER = (Math.sqrt(5) - 1) / 2;

/** The offset nearest to `offset` that is added to `value` without rounding. */
export function representable(value: number, offset: number): number {
  return value + offset - value;
}

/** Three offsets from `value`. The slope comes from the first two, and the third tests it. `side` 0 is central. */
export function stencil(value: number, step: number, side: -1 | 0 | 1): [number, number, number] {
  const far = representable(value, side < 0 ? -step : step);
  const inner = representable(value, INNER * far);
  return [far, representable(value, side === 0 ? -far : far - inner), inner];
}

/** Where a function has no value at some point of the stencil. */
export function undefinedDifference(step: number): Difference {
  return { step, slope: [], linear: NaN, quadratic: NaN, remainder: NaN, error: Infinity };
}

/**
 * From the values at 0 and at the offsets a, b, c. In divided differences, the parabola through 0, a and b has the
 * slope f[0,a] − a·f[0,a,b], whose error is a·b·f[0,a,b,c].
 */
export function differenceOf(
  offsets: readonly number[],
  centre: ArrayLike<number>,
  values: readonly ArrayLike<number>[],
): Difference {
  const [a, b, c] = offsets;
  const step = Math.abs(a);
  const slope: number[] = [];
  let [linear, quadratic, remainder] = [0, 0, 0];
  for (let i = 0; i < centre.length; i++) {
    // The offsets are taken in units of a, whose powers could underflow.
    const toA = values[0][i] - centre[i];
    const toB = (values[1][i] - centre[i]) * (a / b);
    const toC = (values[2][i] - centre[i]) * (a / c);
    const second = (toB - toA) * (a / (b - a));
    const third = ((toC - toA) * (a / (c - a)) - second) * (b / (c - b));
    slope.push((toA - second) / a);
    if (toA === 0 && toB === 0 && toC === 0) continue;
    linear = Math.max(linear, Math.abs(toA - second));
    quadratic = Math.max(quadratic, Math.abs(second));
    remainder = Math.max(remainder, Math.abs(third) + Number.EPSILON * Math.abs(centre[i]));
  }
  if (!Number.isFinite(linear + quadratic + remainder)) return undefinedDifference(step);
  // For a function that bends over a length L, both ratios are about (step/L)². The second holds where the slope is 0.
  const error = remainder && Math.min(1, remainder / linear, (remainder / quadratic) ** 2);
  return { step, slope, linear, quadratic, remainder, error: linear + quadratic + remainder > 0 ? error : Infinity };
}

export function isDefined({ linear }: Difference): boolean {
  return !Number.isNaN(linear);
}
