// Approximate minimum degree ordering, after Amestoy, Davis and Duff (1996). An eliminated vertex becomes an
// "element" that stands for the clique of its neighbours, so the graph never grows.
import { type int, type Ints, newInts } from "../memory.js";
import { DegreeQueue } from "./degree-queue.js";

/**
 * Writes an elimination order with little fill. `sizes` are the vertices' numbers of unknowns, and a vertex waits for
 * those of lower `stages` unless it adds no fill. Work: 20n + 3·starts[n] + the sum of the sizes.
 */
export function orderByDegree(n: int, starts: Ints, neighbours: Ints, sizes: Ints, stages: Ints, order: Ints): void {
  // A vertex tied to nearly everything would be visited at every step, and belongs at the end anyway.
  let crowded = 16;
  while (crowded * crowded < 100 * n) crowded++;
  const weight = newInts(n, 0);
  let total = 0;
  let last = n;
  for (let v = n - 1; v >= 0; v--) {
    if (starts[v + 1] - starts[v] > crowded) order[--last] = v;
    else weight[v] = sizes[v];
    total += weight[v];
  }
  new QuotientGraph(n, starts, neighbours, weight, total, stages, order).eliminateAll();
}

class QuotientGraph {
  /** From `start` on, a vertex lists `elementCount` elements and then its other neighbours; an element, its vertices. */
  private lists: Ints;
  private start: Ints;
  /** An absorbed element has length 0. */
  private length: Ints;
  private elementCount: Ints;
  /** For a vertex, a bound on the weight of its neighbours; for an element, the weight of its vertices. */
  private degree: Ints;
  /** The weight of an element's vertices outside the newest element. */
  private outside: Ints;
  /** The last pivot whose step reached this vertex or element. */
  private reachedBy: Ints;
  /** Vertices with the same neighbours are merged into a chain, and eliminated together. */
  private nextTwin: Ints;
  private lastTwin: Ints;
  /** The newest element's vertices, in linked lists by a hash of their own lists. */
  private hash: Ints;
  private firstOfHash: Ints;
  private nextOfHash: Ints;
  private marks: Ints;
  private mark: int = 0;
  private pivots: Ints;
  private pivotCount: int = 0;
  /** The elements' lists lie between these two, after the vertices'. */
  private elementsStart: int;
  private elementsEnd: int;
  private queue: DegreeQueue;
  private emitted: int = 0;
  private stage: int = -1;

  /** A weight of 0 marks a vertex that is left out, merged or eliminated. */
  constructor(
    private n: int,
    starts: Ints,
    neighbours: Ints,
    private weight: Ints,
    private remaining: int,
    private stages: Ints,
    private order: Ints,
  ) {
    const links = starts[n];
    this.lists = newInts(3 * links + 2 * n, 0);
    this.start = newInts(n, 0);
    this.length = newInts(n, 0);
    this.elementCount = newInts(n, 0);
    this.degree = newInts(n, 0);
    this.outside = newInts(n, 0);
    this.reachedBy = newInts(n, -1);
    this.nextTwin = newInts(n, -1);
    this.lastTwin = newInts(n, 0);
    this.hash = newInts(n, 0);
    this.firstOfHash = newInts(n, -1);
    this.nextOfHash = newInts(n, -1);
    this.marks = newInts(n, 0);
    this.pivots = newInts(n, 0);
    this.elementsStart = links;
    this.elementsEnd = links;
    this.queue = new DegreeQueue(n, remaining);
    for (let v = 0; v < n; v++) {
      this.start[v] = starts[v];
      this.length[v] = starts[v + 1] - starts[v];
      this.lastTwin[v] = v;
      for (let at = starts[v]; at < starts[v + 1]; at++) {
        this.lists[at] = neighbours[at];
        this.degree[v] += weight[neighbours[at]];
      }
    }
  }

  eliminateAll(): void {
    while (this.remaining > 0) {
      while (this.queue.size === 0) this.openNextStage();
      this.eliminate(this.queue.takeLowest());
    }
  }

  private openNextStage(): void {
    this.stage++;
    for (let v = this.n - 1; v >= 0; v--) {
      if (this.weight[v] > 0 && this.stages[v] === this.stage) this.queue.add(v, this.degree[v]);
    }
  }

  private eliminate(pivot: int): void {
    const lists = this.lists;
    const weight = this.weight;
    this.emit(pivot);
    if (this.elementsEnd > 3 * this.elementsStart + this.n) this.compact();
    const first = this.elementsEnd;
    this.formElement(pivot);
    const end = this.elementsEnd;
    for (let at = first; at < end; at++) this.measureOverlaps(lists[at], pivot);
    for (let at = first; at < end; at++) this.prune(lists[at], pivot);
    for (let at = first; at < end; at++) this.mergeTwins(this.hash[lists[at]]);
    let kept = first;
    let total = 0;
    for (let at = first; at < end; at++) {
      total += weight[lists[at]];
      if (weight[lists[at]] > 0) lists[kept++] = lists[at];
    }
    this.start[pivot] = first;
    this.length[pivot] = kept - first;
    this.degree[pivot] = total;
    this.elementsEnd = kept;
    this.pivots[this.pivotCount++] = pivot;
    for (let at = first; at < kept; at++) {
      const v = lists[at];
      const bound = this.degree[v] + total;
      this.degree[v] = (bound < this.remaining ? bound : this.remaining) - weight[v];
      if (this.stages[v] <= this.stage) this.queue.add(v, this.degree[v]);
    }
  }

  private emit(vertex: int): void {
    for (let twin = vertex; twin >= 0; twin = this.nextTwin[twin]) this.order[this.emitted++] = twin;
    this.remaining -= this.weight[vertex];
    this.weight[vertex] = 0;
  }

  /** Closes the gaps of absorbed elements. The others never hold more than the graph did. */
  private compact(): void {
    let end = this.elementsStart;
    for (let p = 0; p < this.pivotCount; p++) {
      const element = this.pivots[p];
      const from = this.start[element];
      this.start[element] = end;
      for (let i = 0; i < this.length[element]; i++) this.lists[end++] = this.lists[from + i];
    }
    this.elementsEnd = end;
  }

  /** Lists every vertex that the pivot reaches. Its elements are absorbed into the new one. */
  private formElement(pivot: int): void {
    const first = this.start[pivot];
    const firstVertex = first + this.elementCount[pivot];
    for (let at = first; at < firstVertex; at++) {
      const element = this.lists[at];
      this.reach(this.start[element], this.start[element] + this.length[element], pivot);
      this.length[element] = 0;
    }
    this.reach(firstVertex, first + this.length[pivot], pivot);
    this.length[pivot] = 0;
  }

  private reach(from: int, end: int, pivot: int): void {
    for (let at = from; at < end; at++) {
      const v = this.lists[at];
      if (this.weight[v] === 0 || this.reachedBy[v] === pivot) continue;
      this.reachedBy[v] = pivot;
      this.queue.remove(v, this.degree[v]);
      this.lists[this.elementsEnd++] = v;
    }
  }

  private measureOverlaps(vertex: int, pivot: int): void {
    for (let at = this.start[vertex], end = at + this.elementCount[vertex]; at < end; at++) {
      const element = this.lists[at];
      if (this.reachedBy[element] !== pivot) this.outside[element] = this.degree[element];
      this.reachedBy[element] = pivot;
      this.outside[element] -= this.weight[vertex];
    }
  }

  /** Drops the links that the new element covers, and bounds the vertex's degree outside that element. */
  private prune(vertex: int, pivot: int): void {
    const lists = this.lists;
    const first = this.start[vertex];
    let at = first;
    let kept = first;
    let external = 0;
    let hash = 0;
    for (const end = first + this.elementCount[vertex]; at < end; at++) {
      const element = lists[at];
      if (this.outside[element] === 0) this.length[element] = 0;
      if (this.length[element] === 0) continue;
      lists[kept++] = element;
      if (external < this.remaining) external += this.outside[element];
      hash = (hash + element) & 0x3fffffff;
    }
    const firstVertex = kept;
    for (const end = first + this.length[vertex]; at < end; at++) {
      const other = lists[at];
      if (this.weight[other] === 0 || this.reachedBy[other] === pivot) continue;
      lists[kept++] = other;
      external += this.weight[other];
      hash = (hash + other) & 0x3fffffff;
    }
    // The link by which the pivot reached this vertex is gone, which leaves room for the new element.
    lists[kept] = lists[firstVertex];
    lists[firstVertex] = pivot;
    this.elementCount[vertex] = firstVertex + 1 - first;
    this.length[vertex] = kept + 1 - first;
    if (external < this.degree[vertex]) this.degree[vertex] = external;
    // With no neighbour outside the clique, eliminating it now adds no fill.
    if (external === 0) this.emit(vertex);
    hash %= this.n;
    this.hash[vertex] = hash;
    this.nextOfHash[vertex] = this.firstOfHash[hash];
    this.firstOfHash[hash] = vertex;
  }

  private mergeTwins(hash: int): void {
    const weight = this.weight;
    for (let vertex = this.firstOfHash[hash]; vertex >= 0; vertex = this.nextOfHash[vertex]) {
      for (let twin = this.nextOfHash[vertex]; twin >= 0 && weight[vertex] > 0; twin = this.nextOfHash[twin]) {
        if (weight[twin] === 0 || !this.areAlike(vertex, twin)) continue;
        weight[vertex] += weight[twin];
        weight[twin] = 0;
        this.nextTwin[this.lastTwin[vertex]] = twin;
        this.lastTwin[vertex] = this.lastTwin[twin];
      }
    }
    this.firstOfHash[hash] = -1;
  }

  private areAlike(a: int, b: int): boolean {
    const length = this.length[a];
    if (length !== this.length[b] || this.stages[a] !== this.stages[b]) return false;
    this.mark++;
    for (let i = 0; i < length; i++) this.marks[this.lists[this.start[a] + i]] = this.mark;
    for (let i = 0; i < length; i++) if (this.marks[this.lists[this.start[b] + i]] !== this.mark) return false;
    return true;
  }
}
