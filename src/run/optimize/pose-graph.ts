import { checkChoice, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { counted, type Finding } from "../../core/findings.js";
import type { PoseGraph } from "../../io/problems/g2o.js";
import { checkIndex } from "../../lie/values.js";
import { solve } from "../../solver/minimizer/solve.js";
import type { SolveSummary } from "../../solver/minimizer/summary.js";
import { Problem } from "../../solver/model/problem.js";
import { programOf } from "../../solver/model/program.js";
import { chordalPoses } from "./chordal.js";
import { edgeCosts, edgesOf } from "./edges.js";
import type { Optimized, OptimizeOptions } from "./options.js";
import { POSE_SPACES } from "./pose-space.js";
import { chainPoses, spanningForest } from "./spanning-forest.js";

/** The chordal start is close, and the usual damping would hold back the long bends of a graph for many steps. */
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

/**
 * Minimises g2o's χ², which is twice the cost. The `fixed` vertices stay where they are, and so does the first vertex
 * of each component that has none.
 */
export function optimizePoseGraph(
  graph: PoseGraph,
  options: PoseGraphOptions = {},
): Optimized<PoseGraph> & { start: PoseGraphStart } {
  checkGraph(graph);
  if (options.start !== undefined) checkChoice(options.start, ["chordal", "given"], "The start");
  const { ids } = graph;
  const space = POSE_SPACES[graph.dimension];
  const edges = edgesOf(graph, space);
  const forest = spanningForest(ids.length, edges);
  const given = graph.poses?.map((pose) => space.fromG2o(pose)) ?? chainPoses(forest, space);
  const roots = new Set(forest.rootOf);
  const findings = componentFindings(roots.size);
  for (const vertex of graph.fixed) roots.delete(forest.rootOf[vertex]);
  const anchors = [...graph.fixed, ...roots];

  const problem = new Problem();
  const { manifold } = space;
  const blocks = given.map((pose, vertex) =>
    problem.addParameter(manifold.fromAmbient(pose), { manifold, name: `vertex ${ids[vertex]}` }),
  );
  for (const anchor of anchors) blocks[anchor].constant = true;
  const costOf = edgeCosts(space);
  for (const edge of edges) {
    const name = `edge ${ids[edge.from]} ${ids[edge.to]}`;
    problem.addResidual(costOf(edge), [blocks[edge.from], blocks[edge.to]], { loss: options.loss, name });
  }
  const givenCost = programOf(problem).cost();

  const solveFrom = (start: PoseGraphStart): { start: PoseGraphStart; summary: SolveSummary; poses: number[][] } => {
    const poses = start === "given" ? given : chordalPoses(space, edges, given, anchors);
    poses.forEach((pose, vertex) => blocks[vertex].ambient.set(pose));
    const damped = (options.solver?.strategy ?? "levenberg-marquardt") === "levenberg-marquardt";
    const initialRadius = options.solver?.initialRadius ?? (damped && start === "chordal" ? CHORDAL_RADIUS : undefined);
    const summary = solve(problem, { ...options.solver, initialRadius });
    return { start, summary, poses: blocks.map((block) => space.toG2o(block.ambient)) };
  };
  let best = solveFrom(options.start ?? "chordal");
  const worthTrying = Number.isFinite(givenCost) && (options.loss !== undefined || givenCost < best.summary.finalCost);
  if (options.start === undefined && worthTrying && best.summary.reason !== "callback") {
    const other = solveFrom("given");
    if (other.summary.finalCost < best.summary.finalCost) best = other;
  }
  const { start, summary, poses } = best;
  for (const anchor of anchors) poses[anchor] = graph.poses?.[anchor].slice() ?? poses[anchor];
  return {
    optimized: { ...graph, poses },
    givenCost: graph.poses && Number.isFinite(givenCost) ? givenCost : undefined,
    start,
    summary,
    findings,
  };
}

function checkGraph({ dimension, ids, poses, fixed }: PoseGraph): void {
  if (dimension !== 2 && dimension !== 3)
    throw new InputError("invalid-argument", "A pose graph has dimension 2 or 3.");
  if (poses && poses.length !== ids.length) {
    throw new InputError(
      "wrong-size",
      `The graph has ${counted(ids.length, "id")}, but ${counted(poses.length, "pose")}.`,
    );
  }
  poses?.forEach((pose, vertex) => checkVector(pose, dimension === 2 ? 3 : 7, `The pose of vertex ${ids[vertex]}`));
  for (const vertex of fixed) checkIndex(vertex, ids.length, "A fixed vertex");
}

function componentFindings(count: number): Finding[] {
  if (count <= 1) return [];
  const message = `The graph has ${count} parts that no edge joins. Each is held at a vertex of its own, so their places relative to each other are not estimated.`;
  return [{ code: "unobservable", message }];
}
