import type { Finding } from "../../core/findings.js";
import type { SolveOptions } from "../../solver/minimizer/options.js";
import type { SolveSummary } from "../../solver/minimizer/summary.js";
import type { Loss } from "../../solver/model/loss.js";

/** Options of `optimizePoseGraph` and `optimizeBundleAdjustment`. */
export interface OptimizeOptions {
  /** Applied to every edge or observation. */
  loss?: Loss;
  solver?: Omit<SolveOptions, "eliminationGroups">;
}

/** A solved copy of a problem. The one given is not changed. */
export interface Optimized<Solved> {
  optimized: Solved;
  /** The cost of the values given, if there were any and it is finite. */
  givenCost: number | undefined;
  summary: SolveSummary;
  findings: Finding[];
}
