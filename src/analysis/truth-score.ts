import { cholesky, solveLower } from "../linalg/dense.js";
import { dot } from "../linalg/vectors.js";
import { type PoseColumns, ReferenceTrack } from "./reference-track.js";
import { StateForm } from "../estimation/state-form.js";

/** How an estimate compares with the truth, over the rows that the truth covers. */
export interface TruthErrors {
  /** How many that is. */
  rows: number;
  /** In metres, if the state has a position. */
  positionRmse?: number;
  /** In radians. */
  attitudeRmse: number;
  /** In m/s, if the state and the truth have velocities. */
  velocityRmse?: number;
  /** The normalised error squared of the states in covariance.csv, if the truth has them all. */
  meanNees?: number;
  /** The number of those states, which is the NEES of a consistent covariance: 15 for an IMU, 3 in the plane. */
  states: number;
}

/** Adds up the errors of estimates, row by row. */
export class TruthScore {
  private readonly track: ReferenceTrack;
  private readonly error: Float64Array;
  private readonly whitened: Float64Array;
  private readonly root: Float64Array;
  /** For each component of the error. */
  private readonly squares: Float64Array;
  private readonly isWhole: boolean;
  private nees = 0;
  private rows = 0;

  constructor(
    truth: PoseColumns,
    private readonly form = new StateForm(3),
    /** Gets each row's error, and its NEES or NaN. */
    private readonly onError?: (time: number, error: Float64Array, covariance: Float64Array, nees: number) => void,
  ) {
    const size = form.tangentSize;
    this.track = new ReferenceTrack(truth);
    [this.error, this.whitened, this.squares, this.root] = [size, size, size, size * size].map(
      (length) => new Float64Array(length),
    );
    this.isWhole = form.parts.every(({ name }) => this.track.has(name));
  }

  /** @param mean In the form's order. @param covariance Of the form's tangent, in `world-axes`. */
  add(time: number, mean: Float64Array, covariance: Float64Array): void {
    const { error, form } = this;
    const size = form.tangentSize;
    const truth = this.track.stateAt(time, form);
    if (!truth) return;
    this.rows++;
    form.minus(truth, mean, error);
    for (let i = 0; i < size; i++) this.squares[i] += error[i] ** 2;
    const nees = this.isWhole ? this.neesOf(covariance) : NaN;
    this.nees += nees;
    this.onError?.(time, error, covariance, nees);
  }

  private neesOf(covariance: Float64Array): number {
    const { whitened, root } = this;
    root.set(covariance);
    if (!cholesky(root, whitened.length)) return NaN;
    whitened.set(this.error);
    solveLower(root, whitened, whitened.length, 1);
    return dot(whitened, whitened);
  }

  /** Undefined if the truth covered no row. */
  result(): TruthErrors | undefined {
    const { rows, form } = this;
    if (!rows) return undefined;
    const [attitudeRmse = NaN, velocityRmse, positionRmse] = ["attitude", "velocity", "position"].map((name) => {
      const part = form.part(name);
      if (!part || !this.track.has(name)) return undefined;
      const squares = this.squares.subarray(part.tangentOffset, part.tangentOffset + part.tangentSize);
      return Math.sqrt(squares.reduce((sum, each) => sum + each, 0) / rows);
    });
    return {
      rows,
      ...(positionRmse !== undefined && { positionRmse }),
      attitudeRmse,
      ...(velocityRmse !== undefined && { velocityRmse }),
      ...(this.isWhole && Number.isFinite(this.nees) && { meanNees: this.nees / rows }),
      states: form.tangentSize,
    };
  }
}
