import { asInts } from "../long-vectors.js";
import { callKernel } from "../wasm/call.js";

/** Vertex v has the `neighbours` from `starts[v]` up to `starts[v + 1]`. */
export interface Graph {
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
}

/** The graph in which the members of each clique are neighbours. Clique i is `members` from `firstMember[i]` on. */
export function graphOfCliques(count: number, firstMember: ArrayLike<number>, members: ArrayLike<number>): Graph {
  const [first, vertices] = [asInts(firstMember), asInts(members)];
  const starts = new Int32Array(count + 1);
  const link = (capacity: number): Int32Array => {
    const neighbours = new Int32Array(capacity);
    const work = 2 * count + members.length;
    callKernel((k) => k.linkColumns, work, first.length - 1, count, first, vertices, starts, neighbours, capacity);
    return neighbours;
  };
  // This is room enough if no clique is more than a pair.
  const neighbours = link(members.length);
  const links = starts[count];
  return { starts, neighbours: links > neighbours.length ? link(links) : neighbours.subarray(0, links) };
}

export function neighboursOf({ starts, neighbours }: Graph, vertex: number): Int32Array {
  return neighbours.subarray(starts[vertex], starts[vertex + 1]);
}

/** Group 0 for a maximal independent set, taken greedily from the vertices with fewest neighbours; else group 1. */
export function independentGroups({ starts, neighbours }: Graph): number[] {
  const groupOf = new Int32Array(starts.length - 1);
  callKernel((k) => k.markIndependent, 2 * groupOf.length, groupOf.length, starts, neighbours, groupOf);
  return Array.from(groupOf);
}
