// Minimises a cost over the logarithms of some factors. Evaluations are slow, so they are asked for in batches, which
// can run side by side, and each is used in full: its terms give the curvature as well as the slope.
import { EstimationError } from "../core/errors.js";
import { cholesky, solveLower } from "../linalg/dense.js";
import { dot } from "../linalg/vectors.js";
import { covariance } from "../solver/covariance/covariance.js";
import { solve } from "../solver/minimizer/solve.js";
import type { ParameterBlock } from "../solver/model/parameter-block.js";
import { Problem } from "../solver/model/problem.js";
import type { Criterion, Terms } from "./filter-evaluator.js";

/** In the logarithm: the step of the differences, the longest step of the search, and how far it may go in all. */
const DIFFERENCE = 0.04;
const LONGEST_STEP = 1.2;
const FURTHEST = 9;
/** The scan goes on in steps of this size for as long as they pay. */
const SCAN_STEP = 1.4;
/** A smaller gain in the log-likelihood means nothing. */
const NEGLIGIBLE = 0.5;
/** Errors along a track are alike for long. This many are taken to be independent. */
const INDEPENDENT_ERRORS = 200;

export interface SearchOptions {
  /** The terms at each of these points. */
  evaluate(points: number[][]): Promise<Terms[]>;
  criterion: Criterion;
  start: number[];
  /** A Gaussian prior, which holds what the data leave open. */
  prior: { mean: number[]; sigma: number[] };
  /** Sets of coordinates to move together in long steps first, for a start that may be far off. */
  scans?: number[][];
  iterations: number;
  onProgress?: (fraction: number) => void;
}

export interface SearchResult {
  point: number[];
  /** The standard deviation of each coordinate. */
  sigmas: number[];
  /** At the point, and at the start; undefined if the filter diverged there. */
  terms: Float64Array;
  startTerms: Terms;
}

interface Sample {
  point: number[];
  terms: Terms;
  cost: number;
}

export const sumOf = (terms: Float64Array): number => terms.reduce((sum, each) => sum + each, 0);

class Search {
  constructor(private readonly options: SearchOptions) {}

  async sample(points: number[][]): Promise<Sample[]> {
    const { criterion, prior } = this.options;
    const all = await this.options.evaluate(points);
    return points.map((point, i) => {
      const terms = all[i];
      if (!terms) return { point, terms, cost: Infinity };
      const misfit = criterion === "truth" ? 0.5 * INDEPENDENT_ERRORS * Math.log(dot(terms, terms)) : sumOf(terms);
      const penalty = point.reduce((sum, x, j) => sum + 0.5 * ((x - prior.mean[j]) / prior.sigma[j]) ** 2, 0);
      return { point, terms, cost: misfit + penalty };
    });
  }

  /** The best of `from` and of these multiples of `step` from it. */
  async along(from: Sample, step: number[], multiples: number[]): Promise<Sample> {
    const { mean } = this.options.prior;
    const bounded = (x: number, j: number): number => Math.max(mean[j] - FURTHEST, Math.min(mean[j] + FURTHEST, x));
    const points = multiples.map((multiple) => from.point.map((x, j) => bounded(x + multiple * step[j], j)));
    return (await this.sample(points)).reduce((best, next) => (next.cost < best.cost ? next : best), from);
  }

  async scan(from: Sample, coordinates: number[]): Promise<Sample> {
    const step = from.point.map((_, j) => (coordinates.includes(j) ? SCAN_STEP : 0));
    let best = await this.along(from, step, from.terms ? [-1, 1] : [-2, 2, 4]);
    const sign = Math.sign(best.point[coordinates[0]] - from.point[coordinates[0]]);
    for (let last = from; best.cost < last.cost - NEGLIGIBLE;) best = await this.along((last = best), step, [sign]);
    return best;
  }

  /**
   * The quadratic model about a sample, as least squares in the step. For errors it is Gauss-Newton's. For a likelihood
   * the curvature is the covariance of the terms' slopes, which estimates Fisher's information.
   */
  async model({ point }: Sample, terms: Float64Array): Promise<{ problem: Problem; step: ParameterBlock<number[]> }> {
    const { criterion, prior } = this.options;
    const size = point.length;
    const nearby = await this.options.evaluate(point.map((x, j) => point.with(j, x + DIFFERENCE)));
    const slopes = nearby.map((moved) => terms.map((term, i) => ((moved?.[i] ?? term) - term) / DIFFERENCE));
    const weight = criterion === "truth" ? INDEPENDENT_ERRORS / dot(terms, terms) : 1;
    const slope = Float64Array.from(slopes, (each) =>
      criterion === "truth" ? weight * dot(each, terms) : sumOf(each),
    );
    const root = new Float64Array(size * size).map((_, at) => {
      const [i, j] = [Math.floor(at / size), at % size];
      const common = criterion === "truth" ? 0 : (slope[i] * slope[j]) / terms.length;
      return weight * dot(slopes[i], slopes[j]) - common + (i === j ? prior.sigma[i] ** -2 : 0);
    });
    for (let j = 0; j < size; j++) slope[j] += (point[j] - prior.mean[j]) / prior.sigma[j] ** 2;
    if (!cholesky(root, size)) throw diverges();
    solveLower(root, slope, size, 1);

    const problem = new Problem();
    const step = problem.addParameter(point.map(() => 0));
    const jacobian = root.map((_, at) => {
      const [i, j] = [Math.floor(at / size), at % size];
      return j < i ? 0 : root[j * size + i];
    });
    const evaluate = (
      [x]: readonly Float64Array[],
      out: Float64Array,
      jacobians?: readonly (Float64Array | undefined)[],
    ): boolean => {
      for (let i = 0; i < size; i++) out[i] = slope[i] + dot(jacobian.subarray(i * size, (i + 1) * size), x);
      jacobians?.[0]?.set(jacobian);
      return true;
    };
    problem.addResidual({ residualSize: size, evaluate }, [step]);
    return { problem, step };
  }
}

function diverges(): EstimationError {
  const advice = "Check the logs' units and axes, and the start.";
  return new EstimationError("diverged", `The filter diverges with every noise value that was tried. ${advice}`);
}

export async function search(options: SearchOptions): Promise<SearchResult> {
  const { start, scans = [], iterations, onProgress } = options;
  const searcher = new Search(options);
  const [first] = await searcher.sample([start]);
  let best = first;
  let sigmas = options.prior.sigma;
  for (const [i, coordinates] of scans.entries()) {
    onProgress?.((0.25 * i) / scans.length);
    best = await searcher.scan(best, coordinates);
  }
  for (let iteration = 0; best.terms && start.length && iteration < iterations; iteration++) {
    onProgress?.(1 - 0.75 * 0.75 ** iteration);
    const { problem, step } = await searcher.model(best, best.terms);
    sigmas = covariance(problem)
      .of(step)
      .map((row, j) => Math.sqrt(row[j]));
    step.setBounds({ lower: -LONGEST_STEP, upper: LONGEST_STEP });
    const { initialCost, finalCost } = solve(problem);
    if (initialCost - finalCost < NEGLIGIBLE) break;
    const last = best;
    best = await searcher.along(last, step.value, [1, 2]);
    if (best === last) best = await searcher.along(last, step.value, [0.5, 0.15]);
    if (last.cost - best.cost < NEGLIGIBLE) break;
  }
  if (!best.terms) throw diverges();
  return { point: best.point, sigmas, terms: best.terms, startTerms: first.terms };
}
