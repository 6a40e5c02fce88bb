// The chordal start: rotations by linear least squares on their matrices' entries, then positions given those.
// It needs no guess, so it is not caught by the wound-up loops that dead reckoning leaves.
import { dot } from "../../linalg/vectors.js";
import { solve } from "../../solver/minimizer/solve.js";
import type { CostFunction, JacobianBuffers } from "../../solver/model/cost.js";
import { Problem } from "../../solver/model/problem.js";
import type { Edge } from "./edges.js";
import type { PoseSpace } from "./pose-space.js";

const MAX_PASSES = 50;
const SMALLEST_SIZE = 1e-100;
const SMALLEST_AREAS = 1e-13;

/** r = weight·(xⱼ − Mᵀ·xᵢ − offset), for vectors of d numbers and a row-major M. */
class Link implements CostFunction {
  constructor(
    readonly residualSize: number,
    public weight: number,
    public matrix: readonly number[],
    public offset: readonly number[],
  ) {}

  evaluate(values: readonly Float64Array[], residuals: Float64Array, jacobians?: JacobianBuffers): boolean {
    const { residualSize: d, weight, matrix } = this;
    const ofFrom = jacobians?.[0];
    const ofTo = jacobians?.[1];
    for (let i = 0; i < d; i++) {
      let sum = values[1][i] - this.offset[i];
      for (let k = 0; k < d; k++) {
        sum -= matrix[k * d + i] * values[0][k];
        if (ofFrom) ofFrom[i * d + k] = -weight * matrix[k * d + i];
      }
      residuals[i] = weight * sum;
      if (ofTo) ofTo[i * d + i] = weight;
    }
    return true;
  }
}

/** The root of the mean of the diagonal from `first` up to `end`. */
function meanWeight(information: readonly number[], n: number, first: number, end: number): number {
  let sum = 0;
  for (let i = first; i < end; i++) sum += information[i * n + i];
  return Math.sqrt(sum / (end - first));
}

/** The rows end to end at unit size, unless they have all but vanished or fallen onto one line. */
function clearMatrix(rows: number[][]): number[] | undefined {
  const size = Math.sqrt(rows.reduce((sum, row) => sum + dot(row, row), 0));
  if (!(size > SMALLEST_SIZE)) return undefined;
  const unit = rows.map((row) => row.map((value) => value / size));
  // The squared areas that pairs of rows span add up to about (σ₁σ₂)².
  const areas = unit.reduce((sum, a, i) => {
    const b = unit[(i + 1) % unit.length];
    return sum + dot(a, a) * dot(b, b) - dot(a, b) ** 2;
  }, 0);
  return rows.length === 1 || areas > SMALLEST_AREAS ? unit[0].concat(...unit.slice(1)) : undefined;
}

/** `guess` gives the anchors their poses, and is kept in any direction that the edges leave open. */
export function chordalPoses(
  space: PoseSpace,
  edges: readonly Edge[],
  guess: number[][],
  anchors: readonly number[],
): number[][] {
  const { dimension: d, kernel } = space;
  const n = kernel.tangentSize;
  const zero = [0, 0, 0];
  // All the linear problems have the structure of the graph, so one analysis serves them all.
  const problem = new Problem();
  const blocks = guess.map((pose) => problem.addParameter(pose.slice(-d)));
  const holdAnchors = (): void => {
    for (const block of blocks) block.constant = false;
    for (const anchor of anchors) blocks[anchor].constant = true;
  };
  holdAnchors();
  const links = edges.map(({ from, to, measurement, information }) => {
    const link = new Link(d, meanWeight(information, n, d, n), space.rotationMatrix(measurement), zero);
    problem.addResidual(link, [blocks[from], blocks[to]]);
    return link;
  });
  const solveFrom = (start: (vertex: number) => number[]): number[][] => {
    blocks.forEach((block, vertex) => (block.value = start(vertex)));
    solve(problem, { strategy: "gauss-newton", linearSolver: "sparse-cholesky", stop: { maxIterations: 1 } });
    return blocks.map((block) => block.value);
  };

  // Noisy loops shrink the matrices exponentially with distance from an anchor, some directions faster than others.
  // Solving from zero keeps their digits for longest; where those run out, the last clear ones anchor another pass.
  const rotations = guess.map((pose) => pose.slice(0, -d));
  for (let pass = 0, progress = true; progress && pass < MAX_PASSES; pass++) {
    // Rⱼ = Rᵢ·Z holds for each row alone, and in the plane one row says it all.
    const rows = (d === 2 ? [0] : [0, 1, 2]).map((row) =>
      solveFrom((vertex) =>
        blocks[vertex].constant
          ? space.rotationMatrix(rotations[vertex]).slice(row * d, row * d + d)
          : zero.slice(0, d),
      ),
    );
    const open = [...blocks.keys()].filter((vertex) => !blocks[vertex].constant);
    const settled = open.filter((vertex) => {
      const matrix = clearMatrix(rows.map((row) => row[vertex]));
      if (matrix) rotations[vertex] = space.nearestRotation(matrix);
      return matrix !== undefined;
    });
    progress = settled.length > 0 && settled.length < open.length;
    for (const vertex of settled) blocks[vertex].constant = true;
  }
  holdAnchors();

  const identity = space.rotationMatrix([1, 0, 0, 0]);
  edges.forEach(({ from, measurement, information }, index) => {
    const rotation = space.rotationMatrix(rotations[from]);
    const step = measurement.slice(-d);
    links[index].weight = meanWeight(information, n, 0, d);
    links[index].matrix = identity;
    links[index].offset = step.map((_, i) => step.reduce((sum, value, k) => sum + rotation[i * d + k] * value, 0));
  });
  const poses = solveFrom((vertex) => guess[vertex].slice(-d)).map((position, vertex) =>
    rotations[vertex].concat(position),
  );
  for (const anchor of anchors) poses[anchor] = guess[anchor];
  return poses;
}
