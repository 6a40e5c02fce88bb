import { checkChoice, checkKeys, checkPositive } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { checkCost, type CostFunction, type ManifoldLike, toManifold } from "../model/cost.js";
import { DIFFERENCE_METHODS, type DifferenceMethod, Differences } from "./differences.js";

/** Options of `numericCost`. */
export interface NumericCostOptions {
  /** Default `central`. */
  method?: DifferenceMethod;
  /**
   * A fixed step, as a share of each number, or in tangent units on a curved manifold. By default the step is found
   * from the function, which far from the origin is the only safe choice.
   */
  relativeStep?: number;
  /** Blocks, by index, whose Jacobians the cost function fills itself. By default there are none. */
  analyticBlocks?: readonly number[];
}

/** Adds Jacobians, by finite differences along each block's manifold, to a cost function that fills only residuals. */
export function numericCost(
  manifolds: readonly ManifoldLike[],
  cost: CostFunction,
  options: NumericCostOptions = {},
): CostFunction {
  checkKeys(options, ["method", "relativeStep", "analyticBlocks"], "numericCost");
  const { method = "central", relativeStep, analyticBlocks = [] } = options;
  checkCost(cost);
  checkChoice(method, DIFFERENCE_METHODS, "The method of differences");
  if (relativeStep !== undefined) checkPositive(relativeStep, "relativeStep");
  const unknown = analyticBlocks.find((b) => manifolds[b] === undefined);
  if (unknown !== undefined) {
    throw new InputError("out-of-range", `analyticBlocks has ${unknown}, but there are ${manifolds.length} blocks.`);
  }
  const spaces = manifolds.map(toManifold);
  const numeric = spaces.map((manifold, b) =>
    analyticBlocks.includes(b) ? undefined : new Differences(cost, b, manifold, method, { relativeStep }),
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
