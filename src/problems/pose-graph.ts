import { checkChoice, checkKeys } from "../core/checks.js";
import type { Finding } from "../core/findings.js";
import { G2O_LAYOUTS, type PoseGraph } from "../io/problems/g2o.js";
import type { SolveSummary } from "../solver/minimizer/summary.js";
import { checkGraph } from "./check-graph.js";
import { expectFactors, startChordally } from "./chordal.js";
import type { Optimized, OptimizeOptions } from "./options.js";
import { PoseProgram } from "./pose-program.js";
import { deadReckoning, spanningForest } from "./spanning-forest.js";

/** The chordal start is close, and the usual damping would slow the graph's low-frequency modes for many steps. */
const CHORDAL_RADIUS = 1e8;

/** Where a pose graph starts. Without poses, `given` is dead reckoning along the edges. */
export type PoseGraphStart = "chordal" | "given";

/** Options of `optimizePoseGraph`. */
export interface PoseGraphOptions extends OptimizeOptions {
  /**
   * By default `chordal`. Then `given` is tried too if there is a loss, since false edges mislead the chordal start,
   * or if it is lower than the result already; and the better result is kept.
   */
  start?: PoseGraphStart;
}

/** The result of `optimizePoseGraph`. */
export interface OptimizedPoseGraph extends Optimized<PoseGraph> {
  /** Where the solve that was kept began. */
  start: PoseGraphStart;
}

/**
 * Minimises g2o's χ², which is twice the cost. The `fixed` vertices stay where they are, and so does the first vertex
 * of each component that has none.
 */
export function optimizePoseGraph(graph: PoseGraph, options: PoseGraphOptions = {}): OptimizedPoseGraph {
  checkKeys(options, ["loss", "solver", "start"], "optimizePoseGraph");
  checkGraph(graph);
  if (options.start !== undefined) checkChoice(options.start, ["chordal", "given"], "The start");
  const { rootOf } = spanningForest(graph.ids.length, graph.edges);
  const roots = new Set(rootOf);
  const findings = componentFindings(roots.size);
  for (const vertex of graph.fixed) roots.delete(rootOf[vertex]);
  const anchors = [...graph.fixed, ...roots];
  const program = new PoseProgram(graph, anchors, options.loss);
  if (options.start !== "given") expectFactors(program);
  program.storeEdges();
  const given = graph.poses ?? deadReckoning(graph);
  program.poses = given;
  const givenCost = program.cost();

  // The chordal start needs the sparse order anyway, and no other solver suits a pose graph better.
  const linearSolver = options.solver?.linearSolver ?? "sparse-cholesky";

  const solveFrom = (start: PoseGraphStart): { start: PoseGraphStart; summary: SolveSummary; poses: Float64Array } => {
    if (start === "chordal") startChordally(program);
    else program.poses = given;
    const damped = (options.solver?.strategy ?? "levenberg-marquardt") === "levenberg-marquardt";
    const initialRadius = options.solver?.initialRadius ?? (damped && start === "chordal" ? CHORDAL_RADIUS : undefined);
    const summary = program.solve({ ...options.solver, linearSolver, initialRadius });
    return { start, summary, poses: program.poses };
  };
  let best = solveFrom(options.start ?? "chordal");
  const worthTrying = Number.isFinite(givenCost) && (options.loss !== undefined || givenCost < best.summary.finalCost);
  if (options.start === undefined && worthTrying && best.summary.reason !== "callback") {
    const other = solveFrom("given");
    if (other.summary.finalCost < best.summary.finalCost) best = other;
  }
  const { start, summary, poses } = best;
  const size = G2O_LAYOUTS[graph.dimension].pose;
  for (const anchor of anchors) poses.set(given.subarray(anchor * size, (anchor + 1) * size), anchor * size);
  return {
    optimized: { ...graph, poses },
    givenCost: graph.poses && Number.isFinite(givenCost) ? givenCost : undefined,
    start,
    summary,
    findings,
  };
}

function componentFindings(count: number): Finding[] {
  if (count <= 1) return [];
  const message = `The graph has ${count} parts that no edge joins. Each is held at a vertex of its own, so their places relative to each other are not estimated.`;
  return [{ code: "unobservable", message }];
}
