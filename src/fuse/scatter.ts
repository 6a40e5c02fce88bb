// How the fixes scatter about a smooth path, and whether that is white noise.
import { usualInterval } from "../core/series.js";
import { median } from "../core/statistics.js";
import { type Fixes, withoutSpikes } from "./motion/stretch.js";

/**
 * White noise scatters alike at any spacing. A random walk scatters √2 times as much at twice the spacing, and a
 * smoothed error or a motion more, so the limit lies between.
 */
const WHITE_RATIO = 1.25;
/** Seconds. Over less, the rounding and the jitter of fast fixes hide that the rest of their error is smooth. */
const SPACING = 0.5;
const FEWEST_FIXES = 50;

export interface Scatter {
  /** In metres, horizontally and vertically. */
  sigma: number[];
  isWhite: boolean;
}

/** From each fix's miss of the cubic through four neighbours that are `stride` rows apart, which takes out most motion. */
function sigmasAt({ time, places }: Fixes, stride: number): number[] {
  const misses = places.slice(2 * stride, -2 * stride).map((place, k) => {
    const rows = [0, 1, 3, 4].map((step) => k + step * stride);
    const t = time[k + 2 * stride];
    const weights = rows.map((i) =>
      rows.reduce((product, j) => (j === i ? product : (product * (t - time[j])) / (time[i] - time[j])), 1),
    );
    const miss = (axis: number): number =>
      rows.reduce((sum, row, i) => sum - weights[i] * places[row][axis], place[axis]);
    return place.map((_, axis) => Math.abs(miss(axis)) / Math.hypot(1, ...weights));
  });
  // The median of |x| is 0.6745 sigmas.
  return [misses.flatMap(([east, north]) => [east, north]), misses.map(([, , up]) => up)].map(
    (each) => median(each) / 0.6745 || 0,
  );
}

export function scatterOf(all: Fixes): Scatter {
  const fixes = withoutSpikes(all);
  const stride = Math.max(2, Math.round(SPACING / usualInterval(Float64Array.from(fixes.time))));
  const [sigma, wider] = [sigmasAt(fixes, 1), sigmasAt(fixes, stride)];
  return {
    sigma,
    isWhite:
      fixes.places.length >= FEWEST_FIXES && sigma.every((each, i) => wider[i] > 0 && wider[i] < WHITE_RATIO * each),
  };
}
