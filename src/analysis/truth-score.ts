import { SE23 } from "../lie/groups/pose.js";
import { cholesky, solveLower } from "../linalg/dense.js";
import { type PoseColumns, ReferenceTrack } from "./reference-track.js";

/** How an estimate compares with the truth, over the rows that the truth covers. */
export interface TruthErrors {
  rows: number;
  /** In metres. */
  positionRmse: number;
  /** In radians. */
  attitudeRmse: number;
  /** In m/s, if the truth has velocities. */
  velocityRmse?: number;
  /** The normalised error squared of the 15 states, if the truth has them all. An honest covariance gives 15. */
  meanNees?: number;
}

const SIZE = 15;

/** Adds up the errors of inertial estimates, row by row. */
export class TruthScore {
  private readonly track: ReferenceTrack;
  private readonly error = new Float64Array(SIZE);
  private readonly root = new Float64Array(SIZE * SIZE);
  private readonly worldAxes = SE23.manifold("world-axes");
  /** Of attitude, velocity and position. */
  private readonly squares = new Float64Array(3);
  private nees = 0;
  private rows = 0;

  constructor(truth: PoseColumns) {
    this.track = new ReferenceTrack(truth);
  }

  /** @param mean In the order of INERTIAL_KEYS. @param covariance 15 × 15, in `world-axes`. */
  add(time: number, mean: Float64Array, covariance: Float64Array): void {
    const { error, root, track } = this;
    const truth = track.at(time);
    if (!truth) return;
    this.rows++;
    this.worldAxes.minus(truth, mean, error);
    for (let i = 0; i < 9; i++) this.squares[Math.floor(i / 3)] += error[i] ** 2;
    if (!track.hasVelocity || !track.hasBiases) return;
    for (let i = 9; i < SIZE; i++) error[i] = truth[i + 1] - mean[i + 1];
    root.set(covariance);
    if (!cholesky(root, SIZE)) this.nees = NaN;
    solveLower(root, error, SIZE, 1);
    for (let i = 0; i < SIZE; i++) this.nees += error[i] ** 2;
  }

  /** Undefined if the truth covered no row. */
  result(): TruthErrors | undefined {
    const { rows, track } = this;
    if (!rows) return undefined;
    const [attitudeRmse, velocityRmse, positionRmse] = this.squares.map((sum) => Math.sqrt(sum / rows));
    return {
      rows,
      positionRmse,
      attitudeRmse,
      ...(track.hasVelocity && { velocityRmse }),
      ...(track.hasVelocity && track.hasBiases && Number.isFinite(this.nees) && { meanNees: this.nees / rows }),
    };
  }
}
