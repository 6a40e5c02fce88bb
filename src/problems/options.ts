import type { Finding } from "../core/findings.js";
import type { SolveOptions } from "../solver/minimizer/options.js";
import type { SolveSummary } from "../solver/minimizer/summary.js";
import type { Loss } from "../solver/model/loss.js";

/** Options of `optimizePoseGraph` and `optimizeBundleAdjustment`. */
export interface OptimizeOptions {
  /** Applied to every edge or observation. Its scale is in sigmas for a pose graph, and in pixels for a bundle. */
  loss?: Loss;
  /** As for `solve`. A pose graph has `sparse-cholesky` by default, and little damping after a chordal start. */
  solver?: Omit<SolveOptions, "eliminationGroups">;
}

/** A solved copy of a problem. The one given is not changed. */
export interface Optimized<Solved> {
  /** It shares the measurements with the problem given. */
  optimized: Solved;
  /** The cost of the values given, if there were any and it is finite. */
  givenCost: number | undefined;
  /** Of the solve that was kept. Its costs are half the sum of squares, under the loss if there is one. */
  summary: SolveSummary;
  /** What the problem leaves undetermined. */
  findings: Finding[];
}
