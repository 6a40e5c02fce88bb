import type { Manifold } from "../../lie/manifold.js";
import type { CostFunction } from "../model/cost.js";
import { type Difference, differenceOf, isDefined, representable, stencil, undefinedDifference } from "./stencil.js";
import { ACCURATE, firstStep, searchStep } from "./step-search.js";

export const DIFFERENCE_METHODS = ["forward", "central", "ridders"] as const;

/** About 7, 10 and 13 correct digits, for 2, 3 and about 18 evaluations a direction where the first step suits. */
export type DifferenceMethod = (typeof DIFFERENCE_METHODS)[number];

/** √ε: the relative step of a forward difference. */
export const FORWARD_STEP = 1.5e-8;
/** Two forward differences that agree to this share need no search. */
const FORWARD_AGREEMENT = 1e-6;
const RIDDERS_LEVELS = 10;
/** Ridders' method starts this many times further out than a central difference: at 1e-2, for ∛ε. */
const RIDDERS_REACH = 1600;
/** A change of the residuals under this share of their size, times the relative step, has too few digits. */
const LEAST_CHANGE = 1e-4;

/** How `Differences` chooses its steps. By default it searches for them. */
export interface StepOptions {
  /** A fixed step, as a share of each number. */
  relativeStep?: number;
  /** Multiplies the step from which Ridders' method starts. */
  reach?: number;
}

/** Differences of a cost function's residuals along the tangents of one block. */
export class Differences {
  /** An estimate of the error of each entry of the last Jacobian, for Ridders' method. */
  readonly errors: Float64Array;
  private readonly moved: Float64Array;
  private readonly delta: Float64Array;
  /** The residuals at the points of a stencil. */
  private readonly samples: Float64Array[];
  private readonly slope: Float64Array;
  private readonly tableau: Float64Array;
  private readonly shifted: Float64Array[] = [];
  /** The block's own values, and the residuals there. */
  private origin: Float64Array;
  private centre: Float64Array;
  /** The tangent direction in hand, and the number that it moves; 0 on a curved manifold, where there is none. */
  private direction = 0;
  private value = 0;

  constructor(
    private readonly cost: CostFunction,
    private readonly block: number,
    private readonly manifold: Manifold<unknown>,
    private readonly method: DifferenceMethod,
    private readonly options: StepOptions = {},
  ) {
    const rows = cost.residualSize;
    this.origin = this.moved = new Float64Array(manifold.ambientSize);
    this.delta = new Float64Array(manifold.tangentSize);
    this.samples = [0, 1, 2].map(() => new Float64Array(rows));
    this.centre = this.slope = new Float64Array(rows);
    this.tableau = new Float64Array(method === "ridders" ? rows * RIDDERS_LEVELS : 0);
    this.errors = new Float64Array(method === "ridders" ? rows * manifold.tangentSize : 0);
  }

  /** Fills the Jacobian at `values`, where the residuals are `centre`. False if the function is not defined nearby. */
  fill(values: readonly Float64Array[], centre: Float64Array, jacobian: Float64Array): boolean {
    const { ambientSize, tangentSize } = this.manifold;
    const { relativeStep } = this.options;
    values.forEach((value, b) => (this.shifted[b] = b === this.block ? this.moved : value));
    this.origin = values[this.block];
    // A caller's buffer may be longer than the residuals.
    this.centre = centre.length > this.slope.length ? centre.subarray(0, this.slope.length) : centre;
    for (let j = 0; j < tangentSize; j++) {
      this.direction = j;
      this.value = ambientSize === tangentSize ? this.origin[j] : 0;
      if (!(relativeStep ? this.byFixedStep(relativeStep, jacobian) : this.bySearch(jacobian))) return false;
    }
    return true;
  }

  private bySearch(jacobian: Float64Array): boolean {
    if (this.method === "forward" && this.forwardDifferencesAgree()) return this.store(this.slope, jacobian);
    let best = this.difference(firstStep(this.value));
    if (best.error > ACCURATE) {
      const search = searchStep(this.value, best);
      let next = search.next();
      while (!next.done) next = search.next(this.difference(next.value));
      best = next.value;
    }
    if (!isDefined(best)) return false;
    this.store(best.slope, jacobian);
    if (this.method !== "ridders") return true;
    // The error is (step/L)² or more, so this stays within a tenth of the length L over which the function bends.
    const reach = Math.max(1, Math.min(RIDDERS_REACH, 0.1 / Math.sqrt(best.error))) * (this.options.reach ?? 1);
    const noise = best.error > ACCURATE ? best.remainder : 0;
    this.extrapolate(reach * best.step, (Math.min(reach, 1) * best.step) / 10, noise, jacobian);
    return true;
  }

  private byFixedStep(relativeStep: number, jacobian: Float64Array): boolean {
    const size = Math.abs(this.value) || 1;
    let step = relativeStep * size;
    let defined = this.secant(step);
    // A value that is merely near zero says nothing of its scale.
    if (defined && size < 1 && this.isLostInRounding(size)) {
      if (this.secant(relativeStep)) step = relativeStep;
      else this.secant(step);
    }
    for (let tries = 0; !defined && tries < 4; tries++) defined = this.secant((step /= 16));
    if (!defined) return false;
    this.store(this.slope, jacobian);
    if (this.method === "ridders") this.extrapolate(step, 0, 0, jacobian);
    return true;
  }

  private store(slope: ArrayLike<number>, jacobian: Float64Array): true {
    for (let i = 0; i < slope.length; i++) jacobian[i * this.delta.length + this.direction] = slope[i];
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

  private residualsAt(offset: number, out: Float64Array): boolean {
    this.delta[this.direction] = offset;
    this.manifold.plus(this.origin, this.delta, this.moved);
    this.delta[this.direction] = 0;
    if (this.cost.evaluate(this.shifted, out) === false) return false;
    for (let i = 0; i < out.length; i++) if (!Number.isFinite(out[i])) return false;
    return true;
  }

  /** A central difference, which turns one-sided at the edge of the function's domain. */
  private difference(step: number): Difference {
    const { samples, centre, value } = this;
    let offsets = stencil(value, step, 0);
    const hasAhead = this.residualsAt(offsets[0], samples[0]);
    const hasBehind = this.residualsAt(offsets[1], samples[1]);
    let defined = hasAhead || hasBehind;
    if (hasAhead !== hasBehind) {
      offsets = stencil(value, step, hasAhead ? 1 : -1);
      defined = offsets.every((offset, k) => this.residualsAt(offset, samples[k]));
    } else if (defined && centre.every((residual, i) => samples[0][i] === residual && samples[1][i] === residual)) {
      samples[2].set(centre);
    } else defined &&= this.residualsAt(offsets[2], samples[2]);
    return defined ? differenceOf(offsets, centre, samples) : undefinedDifference(step);
  }

  /** Fills `slope` by a forward difference, and tests it against a shorter one. */
  private forwardDifferencesAgree(): boolean {
    const { samples, centre, slope, value } = this;
    const [far, , near] = stencil(value, FORWARD_STEP * (Math.abs(value) || 1), 1);
    if (!this.residualsAt(far, samples[0]) || !this.residualsAt(near, samples[1])) return false;
    let [size, disagreement] = [0, 0];
    for (let i = 0; i < slope.length; i++) {
      slope[i] = (samples[0][i] - centre[i]) / far;
      size = Math.max(size, Math.abs(slope[i]));
      disagreement = Math.max(disagreement, Math.abs(slope[i] - (samples[1][i] - centre[i]) / near));
    }
    return disagreement < FORWARD_AGREEMENT * size;
  }

  /** Fills `slope` from two points. Except for Ridders' method, it turns one-sided at the edge of the domain. */
  private secant(length: number): boolean {
    const { slope, centre, method } = this;
    const [step, behind] = [representable(this.value, length), this.samples[0]];
    const hasAhead = step > 0 && this.residualsAt(step, slope);
    const hasBehind = step > 0 && (method !== "forward" || !hasAhead) && this.residualsAt(-step, behind);
    if (method === "ridders" ? !(hasAhead && hasBehind) : !(hasAhead || hasBehind)) return false;
    const [high, low] = [hasAhead ? slope : centre, hasBehind ? behind : centre];
    const span = hasAhead && hasBehind ? 2 * step : step;
    for (let i = 0; i < slope.length; i++) slope[i] = (high[i] - low[i]) / span;
    return true;
  }

  /**
   * Richardson extrapolation over steps that shrink from `step` to `least`; each entry keeps the estimate that agrees
   * best with its neighbours. `noise` is the rounding error of the residuals, where that has been measured.
   */
  private extrapolate(step: number, least: number, noise: number, jacobian: Float64Array): void {
    const { slope, tableau, errors, direction } = this;
    const columns = this.manifold.tangentSize;
    for (let i = 0; i < slope.length; i++) errors[i * columns + direction] = Infinity;
    while (!this.secant(step)) if (!((step /= 3) > least)) return;
    for (let i = 0; i < slope.length; i++) tableau[i * RIDDERS_LEVELS] = slope[i];
    for (let level = 1, settled = false; level < RIDDERS_LEVELS && !settled; level++) {
      if ((step /= 3) < least || !this.secant(step)) return;
      settled = true;
      for (let i = 0; i < slope.length; i++) {
        const at = i * columns + direction;
        // Two estimates can agree by chance to better than the rounding of the residuals allows.
        const rounding = (Number.EPSILON * Math.abs(this.centre[i]) + noise) / step;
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
