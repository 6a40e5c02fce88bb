// The step of a finite difference. The size of a value does not tell over what length a function of it bends: 5e6 may
// be a stiffness or a northing. So the step is the one at which the difference's own error estimate is small.
import { type Difference, isDefined } from "./stencil.js";

/** Asks for differences by their steps, and returns the best. */
export type StepSearch = Generator<number, Difference, Difference>;

/** A relative error that ends the search: about √ε, and far below what a sigma or a Gauss-Newton step needs. */
export const ACCURATE = 1e-8;
/** With fewer than two digits, an estimate does not tell a step that is too long from one that is too short. */
const RESOLVED = 1e-2;
/** Between the steps tried. Rounding error then changes by 16, and truncation error by 256. */
const RATIO = 16;
/** An error this many times the least one is past the optimum, and not the scatter of a rounding error. */
const PAST_OPTIMUM = 30;
/** How many steps are tried each way; from a value of 0 they reach scales from 1e-20 to 1e14. */
const MAX_TRIALS = 16;
/** The same for longer steps while none is resolved, as at a kink. */
const MAX_UNRESOLVED_TRIALS = 4;

/** Balances rounding, ε·|x|/h, against truncation, h², for a function that bends over a length of 1. */
function unitStep(value: number): number {
  const size = Math.max(Math.abs(value), 1);
  return Math.max(Math.cbrt(Number.EPSILON * size), RATIO * shortestStep(size));
}

function shortestStep(value: number): number {
  return 8 * Number.EPSILON * Math.abs(value);
}

/** The step to try first. It keeps the sign of a small value, which may be all that its function is defined for. */
export function firstStep(value: number): number {
  return Math.min(unitStep(value), 1e-3 * Math.abs(value) || Infinity);
}

/** Improves on the difference at `firstStep(value)`. */
export function* searchStep(value: number, first: Difference): StepSearch {
  if (first.error <= ACCURATE) return first;
  if (!isFlat(first)) return yield* improve(value, first);
  // Either the function is constant here, or the change was lost in rounding. Only then is it linear further out.
  const long = yield 1e-2 * Math.max(Math.abs(value), 1);
  if (isFlat(long)) return first;
  const best = yield* improve(value, long);
  return best.error < RESOLVED && best.quadratic < 0.1 * best.linear ? best : first;
}

function* improve(value: number, first: Difference): StepSearch {
  let best = first;
  // Truncation error is about the square of quadratic/linear. What is far above that is rounding.
  const isNoisy = first.error < RESOLVED && first.error > 100 * (first.quadratic / first.linear) ** 2;
  // A value that is merely near zero says nothing of its scale.
  if (isNoisy && first.step < unitStep(value) / RATIO) best = better(best, yield unitStep(value));
  for (const ratio of isNoisy ? [RATIO, 1 / RATIO] : [1 / RATIO, RATIO]) {
    const start = best;
    for (let trials = 0, step = ratio * best.step; trials < MAX_TRIALS && best.error > ACCURATE; trials++) {
      if (step < shortestStep(value) || (ratio > 1 && trials >= MAX_UNRESOLVED_TRIALS && best.error >= RESOLVED)) break;
      const trial = yield step;
      best = better(best, trial);
      if (trial.error > PAST_OPTIMUM * best.error && (ratio < 1 ? isDefined(trial) : !isFlat(trial))) break;
      step *= ratio;
    }
    // It has come down one side of the optimum, so the other way leads back up.
    if (PAST_OPTIMUM * best.error < start.error && best.error < RESOLVED ** 2) break;
  }
  return best;
}

function better(best: Difference, trial: Difference): Difference {
  return trial.error < Math.min(best.error, RESOLVED) || (!isDefined(best) && isDefined(trial)) ? trial : best;
}

function isFlat(difference: Difference): boolean {
  return difference.error === Infinity && isDefined(difference);
}
