import { G2O_LAYOUTS, type PoseGraph } from "../io/problems/g2o.js";
import { SE2, SE3 } from "../lie/groups/pose.js";
import { callKernel } from "../linalg/wasm/call.js";
import { poseSize, readPoses, storePoses } from "./kernels/pose-graph.js";

/** The first vertex of each vertex's component, and 1 for the edges of a spanning forest that takes them in order. */
export function spanningForest(count: number, ends: Int32Array): { rootOf: Int32Array; joins: Int32Array } {
  const [rootOf, joins] = [new Int32Array(count), new Int32Array(ends.length / 2)];
  callKernel((k) => k.findComponents, 0, count, joins.length, ends, rootOf, joins);
  return { rootOf, joins };
}

/**
 * Poses in g2o's terms along a spanning forest, with each root at the origin. Edges between vertices that are near in
 * the numbering go first: those are odometry, and rarely false.
 */
export function deadReckoning({ dimension, ids, edges, measurements }: PoseGraph): Float64Array {
  const { kernel } = dimension === 2 ? SE2 : SE3;
  const [size, given] = [poseSize(dimension), G2O_LAYOUTS[dimension].pose];
  const span = (k: number): number => Math.abs(edges[2 * k] - edges[2 * k + 1]);
  const sorted = Array.from({ length: edges.length / 2 }, (_, k) => k).sort((a, b) => span(a) - span(b));
  const { rootOf, joins } = spanningForest(
    ids.length,
    edges.map((_, at) => edges[2 * sorted[at >> 1] + (at & 1)]),
  );
  const incident = ids.map((): number[] => []);
  for (const k of sorted.filter((_, place) => joins[place]))
    for (const at of [2 * k, 2 * k + 1]) incident[edges[at]].push(k);
  // The stored poses, and after them the same in g2o's form.
  const data = new Float64Array(ids.length * (size + given));
  const poseOf = (vertex: number): Float64Array => data.subarray(vertex * size, (vertex + 1) * size);
  const step = new Float64Array(size);
  const reached = new Set(rootOf);
  for (const root of reached) kernel.identity(poseOf(root));
  for (const vertex of reached) {
    for (const k of incident[vertex]) {
      const forward = edges[2 * k] === vertex;
      const other = edges[forward ? 2 * k + 1 : 2 * k];
      if (reached.has(other)) continue;
      reached.add(other);
      step.set(measurements.subarray(k * given, (k + 1) * given));
      storePoses(step, dimension, 1, 0);
      if (!forward) kernel.inverse(step, step);
      kernel.compose(poseOf(vertex), step, poseOf(other));
    }
  }
  readPoses(data, dimension, ids.length, 0, ids.length * size);
  return data.slice(ids.length * size);
}
