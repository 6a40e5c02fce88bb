import { EstimationError } from "../core/errors.js";
import { cholesky, transpose } from "../linalg/dense.js";
import { pivotedRoot } from "../linalg/kernels/pivoted-root.js";
import type { Belief } from "../estimation/belief.js";
import { Retraction } from "../estimation/retraction.js";

/** In sigmas. At √3 the points have a Gaussian's fourth moment along each axis. */
const SPREAD = Math.sqrt(3);
/** Radians. The points are drawn in so that none is turned further, well short of where angles wrap. */
const WIDEST_TURN = 1;

/** A belief's sigma points along the group, and what a function makes of them. */
export class SigmaPoints {
  /** n rows W, with Wᵀ·W the covariance. */
  readonly root: Float64Array;
  private readonly retraction: Retraction;
  private readonly lower: Float64Array;
  private readonly point: Float64Array;
  private readonly delta: Float64Array;
  /** Radians: the root of the sum of a rotation's variances in the last transform, for the widest rotation. */
  turnSigma = 0;
  private spread = SPREAD;

  constructor(private readonly belief: Belief) {
    const { layout, mean, covariance } = belief;
    this.retraction = new Retraction(layout);
    [this.root, this.lower, this.point, this.delta] = [
      covariance.length,
      covariance.length,
      mean.length,
      layout.tangentSize,
    ].map((length) => new Float64Array(length));
  }

  /** Whether the last transform drew its points in, so that they did not show how a function bends over the belief. */
  get isDrawnIn(): boolean {
    return this.spread < SPREAD;
  }

  /**
   * The unscented transform of `evaluate`, which gives `size` numbers that are zero at the mean. Their mean is `shift`,
   * their covariance with the state Wᵀ·slopes, and their own covariance slopesᵀ·slopes + bendsᵀ·bends. That is taken
   * about the centre point, so that it stays positive at any size of state.
   */
  transform(evaluate: (point: Float64Array) => Float64Array, size: number, out: Transformed): void {
    const { slopes, bends, shift } = out;
    const { point, delta, root, belief } = this;
    const n = delta.length;
    this.factorize();
    const { spread } = this;
    slopes.fill(0);
    bends.fill(0);
    shift.fill(0);
    for (let k = 0; k < n; k++) {
      for (let sign = -1; sign <= 1; sign += 2) {
        for (let j = 0; j < n; j++) delta[j] = sign * spread * root[k * n + j];
        point.set(belief.mean);
        this.retraction.move(point, delta);
        const value = evaluate(point);
        for (let i = 0; i < size; i++) {
          const share = value[i] / (2 * spread);
          slopes[k * size + i] += sign * share;
          bends[k * size + i] += share;
          shift[i] += share / spread;
        }
      }
    }
  }

  private factorize(): void {
    const { root, lower } = this;
    const { covariance, layout } = this.belief;
    const n = layout.tangentSize;
    lower.set(covariance);
    if (cholesky(lower, n)) {
      for (let i = 0; i < n; i++) lower.fill(0, i * n + i + 1, (i + 1) * n);
      transpose(lower, root, n, n);
    } else {
      const work = new Float64Array(2 * n * n + n);
      work.set(covariance);
      if (!pivotedRoot(work, 0, n, n * n))
        throw new EstimationError("diverged", "The unscented filter's covariance is no longer positive.");
      root.set(work.subarray(0, n * n));
    }
    this.turnSigma = 0;
    for (const { kind, tangentOffset, tangentSize } of layout.group.kernel.blocks) {
      let variance = 0;
      for (let i = tangentOffset; i < tangentOffset + tangentSize; i++) variance += covariance[i * (n + 1)];
      if (kind !== "vector") this.turnSigma = Math.max(this.turnSigma, Math.sqrt(variance));
    }
    this.spread = Math.min(SPREAD, WIDEST_TURN / this.turnSigma);
  }
}

/** What `SigmaPoints.transform` fills: two n × size matrices and a vector. */
export interface Transformed {
  slopes: Float64Array;
  bends: Float64Array;
  shift: Float64Array;
}

export function transformedOf(n: number, size: number): Transformed {
  return { slopes: new Float64Array(n * size), bends: new Float64Array(n * size), shift: new Float64Array(size) };
}
