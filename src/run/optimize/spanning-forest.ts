import type { PoseGraph, PoseGraphEdge } from "../../io/problems/g2o.js";
import { zeros } from "../../lie/kernels/blocks.js";
import { callKernel } from "../../linalg/wasm/call.js";
import { storePoses } from "./kernels/pose-graph.js";
import { POSE_SPACES } from "./pose-space.js";

/** The two vertices of each edge, side by side. */
export function endsOf(edges: readonly PoseGraphEdge[]): Int32Array {
  const ends = new Int32Array(2 * edges.length);
  edges.forEach((edge, k) => {
    ends[2 * k] = edge.from;
    ends[2 * k + 1] = edge.to;
  });
  return ends;
}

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
export function deadReckoning(graph: PoseGraph): number[][] {
  const space = POSE_SPACES[graph.dimension];
  const { kernel } = space;
  const sorted = graph.edges.toSorted((a, b) => Math.abs(a.from - a.to) - Math.abs(b.from - b.to));
  const { rootOf, joins } = spanningForest(graph.ids.length, endsOf(sorted));
  const edges = sorted.filter((_, k) => joins[k]);
  const step = new Float64Array(kernel.ambientSize);
  const incident = graph.ids.map((): PoseGraphEdge[] => []);
  for (const edge of edges) for (const vertex of [edge.from, edge.to]) incident[vertex].push(edge);
  const poses = graph.ids.map(() => zeros(kernel.ambientSize));
  const reached = new Set(rootOf);
  for (const root of reached) kernel.identity(poses[root]);
  for (const vertex of reached) {
    for (const { from, to, measurement } of incident[vertex]) {
      const other = from === vertex ? to : from;
      if (reached.has(other)) continue;
      reached.add(other);
      step.set(measurement);
      storePoses(step, graph.dimension, 1, 0, 0);
      if (other === from) kernel.inverse(step, step);
      kernel.compose(poses[vertex], step, poses[other]);
    }
  }
  return poses.map((pose) => space.read(pose, 0));
}
