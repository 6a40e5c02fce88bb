import { zeros } from "../../lie/kernels/blocks.js";
import type { Edge } from "./edges.js";
import type { PoseSpace } from "./pose-space.js";

/** A spanning tree of each connected component. */
export interface Forest {
  /** The first vertex of each vertex's component. */
  readonly rootOf: number[];
  readonly edges: Edge[];
}

/** Edges between vertices that are near in the numbering go first: those are odometry, and rarely false. */
export function spanningForest(count: number, edges: readonly Edge[]): Forest {
  const parent = Array.from({ length: count }, (_, vertex) => vertex);
  const find = (vertex: number): number => {
    while (parent[vertex] !== vertex) vertex = parent[vertex] = parent[parent[vertex]];
    return vertex;
  };
  const treeEdges = edges
    .toSorted((a, b) => Math.abs(a.from - a.to) - Math.abs(b.from - b.to))
    .filter(({ from, to }) => {
      const [a, b] = [find(from), find(to)];
      parent[Math.max(a, b)] = Math.min(a, b);
      return a !== b;
    });
  return { rootOf: parent.map((_, vertex) => find(vertex)), edges: treeEdges };
}

/** Dead reckoning along the trees, with each root at the origin. */
export function chainPoses({ rootOf, edges }: Forest, { kernel }: PoseSpace): number[][] {
  const incident = rootOf.map((): Edge[] => []);
  for (const edge of edges) for (const vertex of [edge.from, edge.to]) incident[vertex].push(edge);
  const poses = rootOf.map(() => zeros(kernel.ambientSize));
  const reached = new Set(rootOf);
  for (const root of reached) kernel.identity(poses[root]);
  for (const vertex of reached) {
    for (const { from, to, measurement } of incident[vertex]) {
      const other = from === vertex ? to : from;
      if (reached.has(other)) continue;
      reached.add(other);
      if (other === from) kernel.inverse(measurement, poses[other]);
      kernel.compose(poses[vertex], other === from ? poses[other] : measurement, poses[other]);
    }
  }
  return poses;
}
