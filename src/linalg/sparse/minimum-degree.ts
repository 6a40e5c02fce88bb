// Approximate minimum degree ordering, after Amestoy, Davis and Duff (1996). An eliminated vertex becomes an
// "element" that stands for the clique of its neighbours, so the graph never grows.
import { filled } from "../vectors.js";
import type { Graph } from "./block-matrix.js";

/** An elimination order with little fill. `weights` are the vertices' numbers of unknowns. */
export function minimumDegreeOrder(graph: Graph, weights: readonly number[]): number[] {
  // A vertex tied to nearly everything would be visited at every step, and belongs at the end anyway.
  const crowded = Math.max(16, 10 * Math.sqrt(graph.length));
  const ordinaryWeights = weights.map((weight, vertex) => (graph[vertex].length > crowded ? 0 : weight));
  const order = new QuotientGraph(graph, ordinaryWeights.slice()).eliminateAll();
  ordinaryWeights.forEach((weight, vertex) => weight === 0 && order.push(vertex));
  return order;
}

/** Vertices in doubly linked lists by degree. */
class DegreeQueue {
  private readonly heads: number[];
  private readonly next: number[];
  private readonly previous: number[];
  private lowest = 0;

  constructor(count: number, maxDegree: number) {
    this.heads = filled(maxDegree + 1, -1);
    this.next = filled(count, -1);
    this.previous = filled(count, -1);
  }

  add(vertex: number, degree: number): void {
    const head = this.heads[degree];
    this.next[vertex] = head;
    this.previous[vertex] = -1;
    if (head >= 0) this.previous[head] = vertex;
    this.heads[degree] = vertex;
    if (degree < this.lowest) this.lowest = degree;
  }

  remove(vertex: number, degree: number): void {
    const before = this.previous[vertex];
    const after = this.next[vertex];
    if (before >= 0) this.next[before] = after;
    else this.heads[degree] = after;
    if (after >= 0) this.previous[after] = before;
  }

  takeLowest(): number {
    while (this.heads[this.lowest] < 0) this.lowest++;
    const vertex = this.heads[this.lowest];
    this.remove(vertex, this.lowest);
    return vertex;
  }
}

const ABSORBED: number[] = [];

class QuotientGraph {
  /** For a vertex, its neighbours outside any shared element; for an element, its vertices. */
  private readonly neighbours: number[][];
  private readonly elements: number[][];
  /** For a vertex, a bound on the weight of its neighbours; for an element, the weight of its vertices. */
  private readonly degree: number[];
  /** The weight of an element's vertices outside the newest element. */
  private readonly outside: number[];
  /** The last pivot whose step reached this vertex or element. */
  private readonly reachedBy: number[];
  private readonly hash: number[];
  /** Vertices with the same neighbours are merged into a chain, and eliminated together. */
  private readonly nextTwin: number[];
  private readonly lastTwin: number[];
  private readonly queue: DegreeQueue;
  private readonly order: number[] = [];
  private remaining: number;

  /** A weight of 0 marks a vertex that is left out, merged or eliminated. */
  constructor(
    graph: Graph,
    private readonly weight: number[],
  ) {
    const count = graph.length;
    this.neighbours = graph.map((list) => list.slice());
    this.elements = graph.map(() => []);
    this.degree = graph.map((list) => list.reduce((sum, other) => sum + weight[other], 0));
    this.outside = filled(count, 0);
    this.reachedBy = filled(count, -1);
    this.hash = filled(count, 0);
    this.nextTwin = filled(count, -1);
    this.lastTwin = graph.map((_, vertex) => vertex);
    this.remaining = weight.reduce((sum, value) => sum + value, 0);
    this.queue = new DegreeQueue(count, this.remaining);
    for (let vertex = count - 1; vertex >= 0; vertex--) {
      if (weight[vertex] > 0) this.queue.add(vertex, this.degree[vertex]);
    }
  }

  eliminateAll(): number[] {
    const { weight, degree } = this;
    while (this.remaining > 0) {
      const pivot = this.queue.takeLowest();
      this.emit(pivot);
      const clique = this.formElement(pivot);
      this.measureOverlaps(pivot, clique);
      for (const vertex of clique) this.prune(vertex, pivot);
      this.mergeTwins(clique);
      const members = clique.filter((vertex) => weight[vertex] > 0);
      this.neighbours[pivot] = members;
      degree[pivot] = members.reduce((sum, vertex) => sum + weight[vertex], 0);
      for (const vertex of members) {
        degree[vertex] = Math.min(degree[vertex] + degree[pivot], this.remaining) - weight[vertex];
        this.queue.add(vertex, degree[vertex]);
      }
    }
    return this.order;
  }

  private emit(vertex: number): void {
    for (let twin = vertex; twin >= 0; twin = this.nextTwin[twin]) this.order.push(twin);
    this.remaining -= this.weight[vertex];
    this.weight[vertex] = 0;
  }

  /** Every vertex that the pivot reaches. Its elements are absorbed into the new one. */
  private formElement(pivot: number): number[] {
    const clique: number[] = [];
    this.elements[pivot].push(pivot);
    for (const element of this.elements[pivot]) {
      for (const vertex of this.neighbours[element]) {
        if (this.weight[vertex] === 0 || this.reachedBy[vertex] === pivot) continue;
        this.reachedBy[vertex] = pivot;
        this.queue.remove(vertex, this.degree[vertex]);
        clique.push(vertex);
      }
      this.neighbours[element] = ABSORBED;
    }
    return clique;
  }

  private measureOverlaps(pivot: number, clique: number[]): void {
    for (const vertex of clique) {
      for (const element of this.elements[vertex]) {
        if (this.reachedBy[element] !== pivot) this.outside[element] = this.degree[element];
        this.reachedBy[element] = pivot;
        this.outside[element] -= this.weight[vertex];
      }
    }
  }

  /** Drops the links that the new element covers, and bounds the vertex's degree outside that element. */
  private prune(vertex: number, pivot: number): void {
    const elements = [pivot];
    const neighbours: number[] = [];
    let external = 0;
    let hash = 0;
    for (const element of this.elements[vertex]) {
      if (this.outside[element] === 0) this.neighbours[element] = ABSORBED;
      if (this.neighbours[element] === ABSORBED) continue;
      elements.push(element);
      external += this.outside[element];
      hash += element;
    }
    for (const other of this.neighbours[vertex]) {
      if (this.weight[other] === 0 || this.reachedBy[other] === pivot) continue;
      neighbours.push(other);
      external += this.weight[other];
      hash += other;
    }
    // With no neighbour outside the clique, eliminating it now adds no fill.
    if (external === 0) this.emit(vertex);
    this.elements[vertex] = elements;
    this.neighbours[vertex] = neighbours;
    this.degree[vertex] = Math.min(this.degree[vertex], external);
    this.hash[vertex] = hash;
  }

  private mergeTwins(clique: number[]): void {
    const { weight, hash, elements, neighbours } = this;
    for (let i = 0; i < clique.length; i++) {
      const vertex = clique[i];
      for (let j = i + 1; weight[vertex] > 0 && j < clique.length; j++) {
        const twin = clique[j];
        if (hash[twin] !== hash[vertex] || weight[twin] === 0) continue;
        if (!sameSet(elements[vertex], elements[twin]) || !sameSet(neighbours[vertex], neighbours[twin])) continue;
        weight[vertex] += weight[twin];
        weight[twin] = 0;
        this.nextTwin[this.lastTwin[vertex]] = twin;
        this.lastTwin[vertex] = this.lastTwin[twin];
      }
    }
  }
}

function sameSet(a: number[], b: number[]): boolean {
  return a.length === b.length && a.every((item, i) => item === b[i] || b.includes(item));
}
