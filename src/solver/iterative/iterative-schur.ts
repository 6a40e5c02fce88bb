import type { IterativeSolver } from "../linear/linear-solver.js";
import { ComplementBlocks } from "./complement-blocks.js";
import { checkInexact, ConjugateGradients, IDENTITY, type InexactOptions } from "../linear/conjugate-gradients.js";
import { ImplicitComplement } from "./implicit-complement.js";
import { blockInverse, blockJacobi, checkPreconditioner, powerSeries } from "./preconditioners.js";

const SUITED = ["identity", "jacobi", "schur-jacobi", "power-series"] as const;

/** Options of `iterativeSchur`. */
export interface IterativeSchurOptions extends InexactOptions {
  /** Default `schur-jacobi`. */
  preconditioner?: (typeof SUITED)[number];
  /** Whether to form the complement, which takes memory and pays when a step needs many iterations. Default false. */
  explicit?: boolean;
  /** Whether the power series gives the first guess of each step. Default false. */
  powerSeriesStart?: boolean;
}

/** A `linearSolver` that eliminates the first elimination group, and runs conjugate gradients on what remains. */
export function iterativeSchur(options: IterativeSchurOptions = {}): IterativeSolver {
  const { preconditioner: name = "schur-jacobi", explicit = false, powerSeriesStart = false } = options;
  checkInexact(options, ["preconditioner", "explicit", "powerSeriesStart"], "iterativeSchur");
  checkPreconditioner(name, SUITED, "iterative-schur");
  return {
    type: "iterative-schur",
    preconditioner: name,
    solverFor(program, groupOf) {
      const implicit = new ImplicitComplement(program.jacobian, groupOf());
      const { kept } = implicit;
      const blocks = explicit || name === "schur-jacobi" ? new ComplementBlocks(implicit, explicit) : undefined;
      const complement = explicit ? blocks! : implicit;
      const preconditioner = {
        identity: () => IDENTITY,
        jacobi: () => blockJacobi(kept),
        "schur-jacobi": () => blockInverse(kept.sizes, (_, out) => out.data.set(blocks!.diagonal.data)),
        "power-series": () => powerSeries(complement, kept),
      }[name]();
      const guess = powerSeriesStart ? powerSeries(complement, kept) : undefined;
      const gradients = new ConjugateGradients(kept.size, options);
      const [downhill, keptStep] = [new Float64Array(kept.size), new Float64Array(kept.size)];
      return {
        iterations: () => gradients.iterations,
        solve(damping: Float64Array, step) {
          if (!implicit.update(damping)) return false;
          blocks?.assemble();
          if (!preconditioner.update(implicit.damping) || guess?.update(implicit.damping) === false) return false;
          implicit.reduce(program.gradient, downhill);
          if (!gradients.solve(complement, preconditioner, downhill, keptStep, guess)) return false;
          implicit.complete(program.gradient, keptStep, step);
          return true;
        },
      };
    },
  };
}
