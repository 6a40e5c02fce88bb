import type { Loss } from "./loss.js";

const rho = new Float64Array(3);

/**
 * Turns one block's residuals and Jacobian into those whose plain squares have the gradient of its robust cost. After
 * Triggs et al. (2000): r ← √ρ′·r/(1 − α) and J ← √ρ′·(I − α·r·rᵀ/s)·J, with (1 − α)² = 1 + 2sρ″/ρ′. Negative
 * curvature is left out, since it would stretch the steps that outliers cause.
 */
export class Correction {
  private weight = 1;
  private alpha = 0;
  private s = 0;

  /** Starts on a block of squared norm s, and returns its cost. Its columns are corrected before its residuals. */
  begin(loss: Loss, s: number): number {
    loss.evaluate(s, rho);
    this.s = s;
    this.weight = Math.sqrt(rho[1]);
    this.alpha = s > 0 && rho[1] > 0 && rho[2] > 0 ? 1 - Math.sqrt(1 + (2 * s * rho[2]) / rho[1]) : 0;
    return rho[0] / 2;
  }

  /** The block has the residuals from `top` up to `end`, and the column's entries lie `stride` apart from `first` on. */
  column(
    residuals: Float64Array,
    top: number,
    end: number,
    jacobian: Float64Array,
    first: number,
    stride: number,
  ): void {
    const { weight, alpha, s } = this;
    let along = 0;
    for (let i = top, at = first; alpha !== 0 && i < end; i++, at += stride)
      along += (alpha / s) * residuals[i] * jacobian[at];
    for (let i = top, at = first; i < end; i++, at += stride)
      jacobian[at] = weight * (jacobian[at] - along * residuals[i]);
  }

  residuals(residuals: Float64Array, top: number, end: number): void {
    for (let i = top; i < end; i++) residuals[i] *= this.weight / (1 - this.alpha);
  }
}
