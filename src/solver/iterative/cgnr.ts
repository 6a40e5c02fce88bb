import { InputError } from "../../core/errors.js";
import type { IterativeSolver } from "../linear/linear-solver.js";
import type { ResidualBlock } from "../model/residual-block.js";
import { Columns } from "./columns.js";
import { checkInexact, ConjugateGradients, IDENTITY, type InexactOptions } from "../linear/conjugate-gradients.js";
import { blockJacobi, checkPreconditioner } from "./preconditioners.js";
import { subsetPreconditioner } from "./subset.js";

const SUITED = ["identity", "jacobi", "subset"] as const;

/** Options of `cgnr`. */
export interface CgnrOptions extends InexactOptions {
  /** Default `jacobi`, or `subset` if one is given. */
  preconditioner?: (typeof SUITED)[number];
  /**
   * The residuals that the `subset` preconditioner factors in full; the others give only their diagonal blocks.
   * Choose strong ones that cause little fill. By default a spanning forest, taken in the order of adding.
   */
  subset?: readonly ResidualBlock[];
}

/** A `linearSolver` by conjugate gradients on the normal equations. It never forms JᵀJ. */
export function cgnr(options: CgnrOptions = {}): IterativeSolver {
  const { subset, preconditioner: name = subset ? "subset" : "jacobi" } = options;
  checkInexact(options, ["preconditioner", "subset"], "cgnr");
  checkPreconditioner(name, SUITED, "cgnr");
  if (subset && name !== "subset") {
    throw new InputError("invalid-argument", `A subset is for the subset preconditioner, not ${name}.`);
  }
  return {
    type: "cgnr",
    preconditioner: name,
    solverFor(program) {
      const all = new Columns(program.jacobian, () => true);
      const preconditioner =
        name === "subset" ? subsetPreconditioner(program, subset) : name === "jacobi" ? blockJacobi(all) : IDENTITY;
      const gradients = new ConjugateGradients(all.size, options);
      const image = new Float64Array(program.jacobian.rows);
      const downhill = new Float64Array(all.size);
      return {
        iterations: () => gradients.iterations,
        solve(damping: Float64Array, step) {
          const multiply = (x: Float64Array, out: Float64Array): void => {
            program.jacobian.multiply(x, image);
            program.jacobian.multiplyTransposed(image, out);
            for (let j = 0; j < x.length; j++) out[j] += damping[j] * x[j];
          };
          all.gather(program.gradient, -1, downhill);
          return preconditioner.update(damping) && gradients.solve({ multiply }, preconditioner, downhill, step);
        },
      };
    },
  };
}
