// The overlapping Allan deviation of a rate, and the fit of σ²(τ) = N²/τ + F² + K²·τ/3 to it: white noise of density
// N, a flat floor F, and a bias walk of density K.
import { Matrix, solve } from "ml-matrix";

const POINTS_PER_DECADE = 8;
/** The longest averaging time fits into the log this many times. */
const FEWEST_CLUSTERS = 5;
/** In seconds. At shorter times the sensor's own low-pass filter bends the curve. */
const FIT_FROM = 0.1;
/** The fall in deviance needed to accept a floor. It is high because neighbouring points have correlated errors. */
const FLOOR_EVIDENCE = 40;
const REWEIGHTINGS = 12;

export interface AllanFit {
  /** The white noise N, in the rate's unit per √Hz. */
  white: number;
  /** The floor F, in the rate's unit; 0 unless the curve clearly has a flat part. */
  floor: number;
  /** The bias walk K, in the rate's unit per √s. */
  walk: number;
  /** False if the curve ends before the walk shows. `walk` is then the value that would explain its last point. */
  showsWalk: boolean;
}

/** Numbers of samples to average over, evenly spread on a logarithmic axis. */
export function clusterSizes(samples: number): number[] {
  const longest = samples / FEWEST_CLUSTERS;
  const length = Math.floor(POINTS_PER_DECADE * Math.log10(longest)) + 1;
  return [...new Set(Array.from({ length }, (_, i) => Math.round(10 ** (i / POINTS_PER_DECADE))))];
}

/** One pass over the running sum for each size: O(n log n) for those of `clusterSizes`. */
export function overlappingDeviation(rates: Float64Array, sizes: readonly number[]): number[] {
  const sums = new Float64Array(rates.length + 1);
  // The first rate is subtracted, or rounding in the sum of gravity would hide the noise.
  for (let i = 0; i < rates.length; i++) sums[i + 1] = sums[i] + (rates[i] - rates[0]);
  return sizes.map((size) => {
    const terms = sums.length - 2 * size;
    let squares = 0;
    for (let i = 0; i < terms; i++) {
      const change = sums[i + 2 * size] - 2 * sums[i + size] + sums[i];
      squares += change * change;
    }
    return Math.sqrt(squares / (2 * terms)) / size;
  });
}

/** What N², F² and K² are multiplied by. */
const termsAt = (tau: number): number[] => [1 / tau, 1, tau / 3];
const [WHITE, FLOOR, WALK] = [0, 1, 2];

export function fittedDeviation({ white, floor, walk }: AllanFit, tau: number): number {
  return Math.sqrt(varianceAt([white ** 2, floor ** 2, walk ** 2], tau));
}

function varianceAt(squares: readonly number[], tau: number): number {
  return termsAt(tau).reduce((sum, term, i) => sum + term * squares[i], 0);
}

interface Point {
  tau: number;
  variance: number;
  /** About the degrees of freedom of the variance. */
  clusters: number;
}

/** The most likely squares for χ² distributed variances, by reweighting. The deviance is infinite if one is negative. */
function fitTerms(points: readonly Point[], terms: readonly number[]): { squares: number[]; deviance: number } {
  const squares = [0, 0, 0];
  let expected = points.map(({ variance }) => variance);
  for (let round = 0; round < REWEIGHTINGS; round++) {
    const weights = points.map(({ clusters }, i) => Math.sqrt(clusters) / expected[i]);
    const design = new Matrix(points.map(({ tau }, i) => terms.map((term) => weights[i] * termsAt(tau)[term])));
    const solution = solve(design, Matrix.columnVector(points.map(({ variance }, i) => weights[i] * variance)), true);
    terms.forEach((term, i) => (squares[term] = solution.get(i, 0)));
    const allowed = squares.map((square) => Math.max(square, 0));
    expected = points.map(({ tau }) => varianceAt(allowed, tau));
  }
  const deviance = points.reduce((sum, { variance, clusters }, i) => {
    return sum + clusters * (variance / expected[i] - Math.log(variance / expected[i]) - 1);
  }, 0);
  return { squares, deviance: squares.every((square) => square >= 0) ? deviance : Infinity };
}

/** @param duration Of the log, in the unit of `taus`. */
export function fitAllan(taus: readonly number[], deviations: readonly number[], duration: number): AllanFit {
  const points = taus
    .map((tau, i) => ({ tau, variance: deviations[i] ** 2, clusters: duration / tau }))
    .filter(({ tau, variance }) => variance > 0 && tau >= Math.min(FIT_FROM, duration / 100));
  if (points.length < 3) return { white: 0, floor: 0, walk: 0, showsWalk: false };
  const [{ squares }] = [[WHITE], [WHITE, WALK], [WHITE, FLOOR], [WHITE, FLOOR, WALK]]
    .map((terms) => {
      const { squares, deviance } = fitTerms(points, terms);
      return { squares, score: deviance + (terms.includes(FLOOR) ? FLOOR_EVIDENCE : 0) };
    })
    .sort((a, b) => a.score - b.score);
  // The walk counts as seen if it gives over half the variance at the longest τ that has twenty clusters.
  const [trusted, last] = [duration / 20, points[points.length - 1].tau];
  const showsWalk = (squares[WALK] * trusted) / 3 > varianceAt(squares, trusted) / 2;
  const walk = Math.sqrt(showsWalk ? squares[WALK] : (3 * varianceAt(squares, last)) / last);
  return { white: Math.sqrt(squares[WHITE]), floor: Math.sqrt(squares[FLOOR]), walk, showsWalk };
}
