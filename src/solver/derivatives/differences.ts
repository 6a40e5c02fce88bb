import type { Manifold } from "../../lie/manifold.js";
import type { CostFunction } from "../model/cost.js";

export const DIFFERENCE_METHODS = ["forward", "central", "ridders"] as const;

/** About 8, 10 and 13 correct digits, for 1, 2 and about 15 evaluations a direction. */
export type DifferenceMethod = (typeof DIFFERENCE_METHODS)[number];

/** √ε, ∛ε, and a start from which extrapolation shrinks. */
const RELATIVE_STEPS: Record<DifferenceMethod, number> = { forward: 1.5e-8, central: 6e-6, ridders: 1e-2 };
const RIDDERS_LEVELS = 10;
/** A change of the residuals under this share of their size, times the relative step, has too few digits. */
const LEAST_CHANGE = 1e-4;

/** Differences of a cost function's residuals along the tangents of one block. */
export class Differences {
  /** An estimate of the error of each entry of the last Jacobian, for Ridders' method. */
  readonly errors: Float64Array;
  private readonly moved: Float64Array;
  private readonly delta: Float64Array;
  private readonly behind: Float64Array;
  private readonly slope: Float64Array;
  private readonly tableau: Float64Array;
  private readonly shifted: Float64Array[] = [];
  /** The block's own values, and the residuals there. */
  private origin: Float64Array;
  private centre: Float64Array;

  constructor(
    private readonly cost: CostFunction,
    private readonly block: number,
    private readonly manifold: Manifold<unknown>,
    private readonly method: DifferenceMethod,
    private readonly relativeStep = RELATIVE_STEPS[method],
  ) {
    const rows = cost.residualSize;
    this.origin = this.moved = new Float64Array(manifold.ambientSize);
    this.delta = new Float64Array(manifold.tangentSize);
    this.centre = this.behind = new Float64Array(rows);
    this.slope = new Float64Array(rows);
    this.tableau = new Float64Array(method === "ridders" ? rows * RIDDERS_LEVELS : 0);
    this.errors = new Float64Array(method === "ridders" ? rows * manifold.tangentSize : 0);
  }

  /** Fills the Jacobian at `values`, where the residuals are `centre`. False if the function is not defined nearby. */
  fill(values: readonly Float64Array[], centre: Float64Array, jacobian: Float64Array): boolean {
    const { ambientSize, tangentSize } = this.manifold;
    values.forEach((value, b) => (this.shifted[b] = b === this.block ? this.moved : value));
    this.origin = values[this.block];
    this.centre = centre;
    for (let j = 0; j < tangentSize; j++) {
      // Steps follow the size of a plain number. A tangent of any other manifold has no size to follow.
      const size = ambientSize === tangentSize ? Math.abs(this.origin[j]) || 1 : 1;
      let step = this.relativeStep * size;
      let defined = this.difference(j, step);
      // A value that is merely near zero says nothing of its scale.
      if (defined && size < 1 && this.isLostInRounding(size)) {
        if (this.difference(j, this.relativeStep)) step = this.relativeStep;
        else this.difference(j, step);
      }
      for (let tries = 0; !defined && tries < 4; tries++) defined = this.difference(j, (step /= 16));
      if (!defined) return false;
      for (let i = 0; i < this.slope.length; i++) jacobian[i * tangentSize + j] = this.slope[i];
      if (this.method === "ridders") this.extrapolate(j, step, jacobian);
    }
    return true;
  }

  private isLostInRounding(size: number): boolean {
    let change = 0;
    let level = 0;
    for (let i = 0; i < this.slope.length; i++) {
      change = Math.max(change, Math.abs(this.slope[i]) * size);
      level = Math.max(level, Math.abs(this.centre[i]));
    }
    return change <= LEAST_CHANGE * level || size < 1e-12;
  }

  private residualsAt(j: number, step: number, out: Float64Array): boolean {
    this.delta[j] = step;
    this.manifold.plus(this.origin, this.delta, this.moved);
    this.delta[j] = 0;
    if (this.cost.evaluate(this.shifted, out) === false) return false;
    for (let i = 0; i < out.length; i++) if (!Number.isFinite(out[i])) return false;
    return true;
  }

  /** Fills `slope`. Plain differences turn one-sided at the edge of the function's domain. */
  private difference(j: number, step: number): boolean {
    const { slope, behind, centre, method } = this;
    const hasAhead = this.residualsAt(j, step, slope);
    const hasBehind = (method !== "forward" || !hasAhead) && this.residualsAt(j, -step, behind);
    if (method === "ridders" ? !(hasAhead && hasBehind) : !(hasAhead || hasBehind)) return false;
    const [high, low] = [hasAhead ? slope : centre, hasBehind ? behind : centre];
    const span = hasAhead && hasBehind ? 2 * step : step;
    for (let i = 0; i < slope.length; i++) slope[i] = (high[i] - low[i]) / span;
    return true;
  }

  /** Richardson extrapolation over shrinking steps; each entry keeps the estimate that agrees best with its neighbours. */
  private extrapolate(j: number, step: number, jacobian: Float64Array): void {
    const { slope, tableau, errors } = this;
    const columns = this.manifold.tangentSize;
    for (let i = 0; i < slope.length; i++) {
      tableau[i * RIDDERS_LEVELS] = slope[i];
      errors[i * columns + j] = Infinity;
    }
    for (let level = 1, settled = false; level < RIDDERS_LEVELS && !settled; level++) {
      if (!this.difference(j, (step /= 3))) return;
      settled = true;
      for (let i = 0; i < slope.length; i++) {
        const at = i * columns + j;
        // Two estimates can agree by chance to better than the rounding of the residuals allows.
        const rounding = (Number.EPSILON * Math.abs(this.centre[i])) / step;
        let estimate = slope[i];
        for (let order = 0, gain = 9; order < level; order++, gain *= 9) {
          const coarser = tableau[i * RIDDERS_LEVELS + order];
          tableau[i * RIDDERS_LEVELS + order] = estimate;
          estimate += (estimate - coarser) / (gain - 1);
          const error = Math.abs(estimate - coarser) + rounding;
          if (error < errors[at]) [errors[at], jacobian[at]] = [error, estimate];
        }
        tableau[i * RIDDERS_LEVELS + level] = estimate;
        settled &&= errors[at] <= 1e-11 * Math.abs(jacobian[at]) + 3 * rounding;
      }
      settled &&= level > 1;
    }
  }
}
