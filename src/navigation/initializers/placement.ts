// Dead reckoning gives the shape of a path. Here it is turned and shifted, as a whole, onto the measurements.
import type { Finding } from "../../core/findings.js";
import { cholesky, multiply, solveLower, solveLowerTransposed } from "../../linalg/dense.js";
import { addGram } from "../../linalg/symmetric.js";
import type { BoundSensor } from "../../estimation/bound-sensor.js";
import type { StateLayout } from "../../estimation/layout.js";
import type { Observation } from "../../estimation/estimator.js";
import type { Geometry } from "../../models/geometry.js";
import { DEFINED, advised } from "./start.js";

/** What is assumed without data, in radians and metres. It only keeps the steps finite. */
const VAGUE = { attitude: 2, position: 1e4 };
const ITERATIONS = 25;
/** In sigmas: the scale of the Cauchy loss, so that one bad measurement decides nothing. */
const OUTLIER = 3;

/** A measurement, and where dead reckoning from the identity was then. */
export interface Sighting {
  sensor: BoundSensor;
  observation: Observation;
  mean: Float64Array;
  /** The largest variances of the dead reckoning's attitude and position. */
  turnVariance: number;
  shiftVariance: number;
}

export interface Placement {
  /** The first pose, as its group stores it. */
  pose: Float64Array;
  /** In `world-axes`. */
  sigmas: number[];
  cost: number;
}

/** Adds a sighting to the normal equations of the first pose, and returns its cost. */
function accumulate(
  sighting: Sighting,
  pose: Float64Array,
  geometry: Geometry,
  normal: Float64Array,
  gradient: Float64Array,
): number {
  const { sensor, observation, mean, turnVariance, shiftVariance } = sighting;
  const { group, groupSize, tangentSize: n } = sensor.layout;
  const { angles, dimension } = geometry;
  const state = mean.slice();
  group.kernel.compose(pose, mean, state);
  sensor.evaluate(state, observation, observation.landmarkPosition, true);
  const { residual, jacobian } = sensor;
  observation.noise.whiten(residual, 1);
  observation.noise.whiten(jacobian, n);

  // A turn of the first pose swings this one about it.
  const [swing, swung] = [new Float64Array(dimension * angles), new Float64Array(angles)];
  const moves = groupSize > angles;
  const travel = pose.map((value, i) => state[i] - value).subarray(-dimension);
  if (moves) geometry.turning(travel, swing);
  let cost = 0;
  residual.forEach((miss, i) => {
    const row = jacobian.slice(i * n, i * n + groupSize);
    const variance = row.reduce((sum, slope, j) => sum + slope ** 2 * (j < angles ? turnVariance : shiftVariance), 1);
    if (moves) multiply(row.subarray(angles), swing, swung, 1, dimension, angles);
    swung.forEach((slope, j) => (row[j] += slope));
    const excess = miss ** 2 / (variance * OUTLIER ** 2);
    const weight = 1 / (variance * (1 + excess));
    addGram(normal, groupSize, row, 1, weight);
    row.forEach((slope, j) => (gradient[j] -= weight * slope * miss));
    cost += OUTLIER ** 2 * Math.log1p(excess);
  });
  return cost;
}

/**
 * The first pose that fits best near `guess`, by reweighted Gauss-Newton steps. What nothing measures stays as
 * guessed, and so does the attitude if `attitudeSigma` is tiny.
 */
export function place(
  guess: Float64Array,
  sightings: readonly Sighting[],
  layout: StateLayout,
  geometry: Geometry,
  attitudeSigma = VAGUE.attitude,
): Placement {
  const n = layout.groupSize;
  const manifold = layout.group.manifold("world-axes");
  const [pose, normal, step] = [guess.slice(), new Float64Array(n * n), new Float64Array(n)];
  let cost = Infinity;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    normal.fill(0);
    step.fill(0);
    const before = cost;
    cost = sightings.reduce((sum, sighting) => sum + accumulate(sighting, pose, geometry, normal, step), 0);
    for (let i = 0; i < n; i++) normal[i * (n + 1)] += (i < geometry.angles ? attitudeSigma : VAGUE.position) ** -2;
    if (!cholesky(normal, n)) return { pose, sigmas: [], cost: Infinity };
    if (Math.abs(before - cost) < 1e-3) break;
    solveLower(normal, step, n, 1);
    solveLowerTransposed(normal, step, n, 1);
    manifold.plus(pose, step, pose);
  }
  const sigmas = Array.from(step, (_, i) => {
    const column = new Float64Array(n).fill(1, i, i + 1);
    solveLower(normal, column, n, 1);
    return Math.hypot(...column);
  });
  return { pose, sigmas, cost };
}

/** A start is less sure than its fit, because the estimator sees the same measurements again. */
export const widened = (sigma: number, least: number): number => Math.hypot(3 * sigma, least);

/** For a start, from those of a fit. A coordinate that nothing measures defines the frame. */
export function positionSigmas(fitted: readonly number[]): { sigma: number[]; findings: Finding[] } {
  const isFree = fitted.map((each) => each > 0.99 * VAGUE.position);
  const free = [..."xyz"].filter((_, i) => isFree[i]).join(" and ");
  return {
    sigma: fitted.map((each, i) => (isFree[i] ? DEFINED : widened(each, 1))),
    findings: free ? [advised("assumed", `Nothing measures the start's ${free}, so it is taken as 0.`)] : [],
  };
}
