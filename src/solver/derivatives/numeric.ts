import { checkChoice } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { checkCost, type CostFunction, type ManifoldLike, toManifold } from "../model/cost.js";
import { DIFFERENCE_METHODS, type DifferenceMethod, Differences } from "./differences.js";

/** Options of `numericCost`. */
export interface NumericOptions {
  /** Default `central`. */
  method?: DifferenceMethod;
  /** The step as a share of each number, or in tangent units on a curved manifold. By default it suits the method. */
  relativeStep?: number;
  /** Blocks, by index, whose Jacobians the cost function fills itself. By default there are none. */
  analyticBlocks?: readonly number[];
}

/** Gives a cost function that fills only its residuals Jacobians by finite differences along each block's manifold. */
export function numericCost(
  manifolds: readonly ManifoldLike[],
  cost: CostFunction,
  options: NumericOptions = {},
): CostFunction {
  const { method = "central", relativeStep, analyticBlocks = [] } = options;
  checkCost(cost);
  checkChoice(method, DIFFERENCE_METHODS, "The method of differences");
  if (relativeStep !== undefined && !(relativeStep > 0 && relativeStep < Infinity)) {
    throw new InputError("out-of-range", `relativeStep is ${relativeStep}; it must be a positive number.`);
  }
  const unknown = analyticBlocks.find((b) => manifolds[b] === undefined);
  if (unknown !== undefined) {
    throw new InputError("out-of-range", `analyticBlocks has ${unknown}, but there are ${manifolds.length} blocks.`);
  }
  const spaces = manifolds.map(toManifold);
  const numeric = spaces.map((manifold, b) =>
    analyticBlocks.includes(b) ? undefined : new Differences(cost, b, manifold, method, relativeStep),
  );
  return {
    residualSize: cost.residualSize,
    manifolds: spaces,
    evaluate(values, residuals, jacobians) {
      const own =
        analyticBlocks.length > 0 ? jacobians?.map((buffer, b) => (numeric[b] ? undefined : buffer)) : undefined;
      if (cost.evaluate(values, residuals, own) === false) return false;
      for (let b = 0; jacobians && b < numeric.length; b++) {
        const buffer = jacobians[b];
        if (buffer && numeric[b]?.fill(values, residuals, buffer) === false) return false;
      }
      return true;
    },
  };
}
