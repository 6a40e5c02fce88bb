import type { PoseGraph, PoseGraphEdge } from "../../io/problems/g2o.js";
import { zeros } from "../../lie/kernels/blocks.js";
import { POSE_SPACES } from "./pose-space.js";

/** A spanning tree of each connected component. */
export interface Forest {
  /** The first vertex of each vertex's component. */
  readonly rootOf: Int32Array;
  readonly edges: PoseGraphEdge[];
}

/** Takes the edges in their order. */
export function spanningForest(count: number, edges: readonly PoseGraphEdge[]): Forest {
  const parent = new Int32Array(count);
  for (let vertex = 0; vertex < count; vertex++) parent[vertex] = vertex;
  const find = (vertex: number): number => {
    while (parent[vertex] !== vertex) vertex = parent[vertex] = parent[parent[vertex]];
    return vertex;
  };
  const treeEdges = edges.filter((edge) => {
    const a = find(edge.from);
    const b = find(edge.to);
    if (a < b) parent[b] = a;
    else parent[a] = b;
    return a !== b;
  });
  // A parent comes before its children.
  for (let vertex = 0; vertex < count; vertex++) parent[vertex] = parent[parent[vertex]];
  return { rootOf: parent, edges: treeEdges };
}

/**
 * Poses in g2o's terms along a spanning forest, with each root at the origin. Edges between vertices that are near in
 * the numbering go first: those are odometry, and rarely false.
 */
export function deadReckoning(graph: PoseGraph): number[][] {
  const space = POSE_SPACES[graph.dimension];
  const { kernel } = space;
  const sorted = graph.edges.toSorted((a, b) => Math.abs(a.from - a.to) - Math.abs(b.from - b.to));
  const { rootOf, edges } = spanningForest(graph.ids.length, sorted);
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
      space.store(measurement, poses[other], 0);
      if (other === from) kernel.inverse(poses[other], poses[other]);
      kernel.compose(poses[vertex], poses[other], poses[other]);
    }
  }
  return poses.map((pose) => space.read(pose, 0));
}
