import { checkPositive } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";

/** A robust loss ρ(s) of a block's squared residual norm s. The block costs ρ(s)/2, where it would cost s/2. */
export interface Loss {
  /** Writes ρ(s), its slope ρ′(s), which is the block's weight, and ρ″(s). */
  evaluate(s: number, out: Float64Array): void;
}

/** A loss that can be replaced between solves, in every block that has it. */
export interface SwappableLoss extends Loss {
  /** Undefined means plain squares. */
  current: Loss | undefined;
}

export function checkLoss(loss: Loss | undefined): void {
  if (loss === undefined || typeof loss?.evaluate === "function") return;
  throw new InputError("invalid-argument", "A loss is an object with `evaluate`, such as huberLoss(1) makes.");
}

function write(out: Float64Array, value: number, slope: number, curvature: number): void {
  out[0] = value;
  out[1] = slope;
  out[2] = curvature;
}

/** a²·ρ(s/a²), for a loss ρ of scale 1. */
function atScale(scale: number, unit: Loss["evaluate"]): Loss {
  checkPositive(scale, "The scale of a loss");
  const square = scale ** 2;
  return {
    evaluate(s, out) {
      unit(s / square, out);
      out[0] *= square;
      out[2] /= square;
    },
  };
}

/** Quadratic up to a residual norm of `scale`, then linear: ρ = s, or 2√s − 1, at scale 1. */
export function huberLoss(scale: number): Loss {
  return atScale(scale, (s, out) => {
    const norm = Math.sqrt(s);
    if (s <= 1) write(out, s, 1, 0);
    else write(out, 2 * norm - 1, 1 / norm, -0.5 / (s * norm));
  });
}

/** A smooth Huber loss: ρ = 2(√(1 + s) − 1) at scale 1. */
export function softL1Loss(scale: number): Loss {
  return atScale(scale, (s, out) => {
    const root = Math.sqrt(1 + s);
    write(out, (2 * s) / (root + 1), 1 / root, -0.5 / ((1 + s) * root));
  });
}

/** ρ = log(1 + s) at scale 1. A residual of norm `scale` has half weight. */
export function cauchyLoss(scale: number): Loss {
  return atScale(scale, (s, out) => write(out, Math.log1p(s), 1 / (1 + s), -1 / (1 + s) ** 2));
}

/** ρ = atan(s) at scale 1, so a block's cost is bounded. */
export function arctanLoss(scale: number): Loss {
  return atScale(scale, (s, out) => write(out, Math.atan(s), 1 / (1 + s * s), (-2 * s) / (1 + s * s) ** 2));
}

/** Ignores residuals of norm over `scale`: ρ = (1 − (1 − s)³)/3 below it, at scale 1. */
export function tukeyLoss(scale: number): Loss {
  return atScale(scale, (s, out) => {
    if (s >= 1) write(out, 1 / 3, 0, 0);
    else write(out, s * (1 - s + (s * s) / 3), (1 - s) ** 2, -2 * (1 - s));
  });
}

/**
 * Almost free up to a squared norm of `tolerance`, then like plain squares, over a transition of `width`:
 * ρ = b·log(1 + e^((s − a)/b)) less its value at 0.
 */
export function tolerantLoss(tolerance: number, width: number): Loss {
  checkPositive(tolerance, "The tolerance of a loss");
  checkPositive(width, "The width of a loss");
  const softPlus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
  const atZero = softPlus(-tolerance / width);
  return {
    evaluate(s, out) {
      const x = (s - tolerance) / width;
      write(out, width * (softPlus(x) - atZero), 1 / (1 + Math.exp(-x)), 0.5 / (width * (1 + Math.cosh(x))));
    },
  };
}

function evaluateOrSquare(loss: Loss | undefined, s: number, out: Float64Array): void {
  if (loss) loss.evaluate(s, out);
  else write(out, s, 1, 0);
}

/** `factor`·ρ(s); without a loss, `factor`·s. */
export function scaledLoss(factor: number, loss?: Loss): Loss {
  checkPositive(factor, "The factor of a loss");
  return {
    evaluate(s, out) {
      evaluateOrSquare(loss, s, out);
      write(out, factor * out[0], factor * out[1], factor * out[2]);
    },
  };
}

/** outer(inner(s)). */
export function composedLoss(outer: Loss, inner: Loss): Loss {
  return {
    evaluate(s, out) {
      inner.evaluate(s, out);
      const slope = out[1];
      const curvature = out[2];
      outer.evaluate(out[0], out);
      write(out, out[0], out[1] * slope, out[2] * slope * slope + out[1] * curvature);
    },
  };
}

/** A loss whose `current` can be set between solves, for example to tighten it in stages. */
export function swappableLoss(initial?: Loss): SwappableLoss {
  return {
    current: initial,
    evaluate(s, out) {
      evaluateOrSquare(this.current, s, out);
    },
  };
}
