import { checkChoice, checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { counted, type Finding } from "../../core/findings.js";
import type { PoseGraph } from "../../io/problems/g2o.js";
import { checkIndex } from "../../lie/values.js";
import type { SolveSummary } from "../../solver/minimizer/summary.js";
import { startChordally } from "./chordal.js";
import { tangentSize } from "./kernels/pose-graph.js";
import type { Optimized, OptimizeOptions } from "./options.js";
import { PoseProgram } from "./pose-program.js";
import { deadReckoning, spanningForest } from "./spanning-forest.js";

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
  const given = graph.poses ?? deadReckoning(graph);
  const { rootOf } = spanningForest(graph.ids.length, graph.edges);
  const roots = new Set(rootOf);
  const findings = componentFindings(roots.size);
  for (const vertex of graph.fixed) roots.delete(rootOf[vertex]);
  const anchors = [...graph.fixed, ...roots];
  const program = new PoseProgram(graph, anchors, options.loss);
  program.poses = given;
  const givenCost = program.cost();
  const givenValues = program.values.slice();

  const solveFrom = (start: PoseGraphStart): { start: PoseGraphStart; summary: SolveSummary; poses: number[][] } => {
    if (start === "chordal") startChordally(program);
    else program.values.set(givenValues);
    const damped = (options.solver?.strategy ?? "levenberg-marquardt") === "levenberg-marquardt";
    const initialRadius = options.solver?.initialRadius ?? (damped && start === "chordal" ? CHORDAL_RADIUS : undefined);
    const summary = program.solve({ ...options.solver, initialRadius });
    return { start, summary, poses: program.poses };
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

function checkGraph({ dimension, ids, poses, fixed, edges }: PoseGraph): void {
  if (dimension !== 2 && dimension !== 3)
    throw new InputError("invalid-argument", "A pose graph has dimension 2 or 3.");
  if (poses && poses.length !== ids.length) {
    throw new InputError(
      "wrong-size",
      `The graph has ${counted(ids.length, "id")}, but ${counted(poses.length, "pose")}.`,
    );
  }
  const [length, entries] = [dimension === 2 ? 3 : 7, tangentSize(dimension) ** 2];
  poses?.forEach((pose, vertex) => checkVector(pose, length, `The pose of vertex ${ids[vertex]}`));
  edges.forEach(({ from, to, measurement, information }) => {
    checkIndex(from, ids.length, "The first vertex of an edge");
    checkIndex(to, ids.length, "The second vertex of an edge");
    if (from === to) throw new InputError("duplicate-name", `An edge joins vertex ${ids[from]} to itself.`);
    checkVector(measurement, length, "The measurement of an edge");
    checkVector(information, entries, "The information of an edge");
  });
  for (const vertex of fixed) checkIndex(vertex, ids.length, "A fixed vertex");
}

function componentFindings(count: number): Finding[] {
  if (count <= 1) return [];
  const message = `The graph has ${count} parts that no edge joins. Each is held at a vertex of its own, so their places relative to each other are not estimated.`;
  return [{ code: "unobservable", message }];
}
