import { type int, type Ints, newInts } from "../memory.js";

const ABSENT: int = -2;

/** Vertices in doubly linked lists by degree. */
export class DegreeQueue {
  size: int = 0;
  private lowest: int = 0;
  private heads: Ints;
  private next: Ints;
  private previous: Ints;

  constructor(count: int, maxDegree: int) {
    this.heads = newInts(maxDegree + 1, -1);
    this.next = newInts(count, -1);
    this.previous = newInts(count, ABSENT);
  }

  add(vertex: int, degree: int): void {
    const head = this.heads[degree];
    this.next[vertex] = head;
    this.previous[vertex] = -1;
    if (head >= 0) this.previous[head] = vertex;
    this.heads[degree] = vertex;
    if (degree < this.lowest) this.lowest = degree;
    this.size++;
  }

  /** Does nothing if the vertex is not there. */
  remove(vertex: int, degree: int): void {
    const before = this.previous[vertex];
    const after = this.next[vertex];
    if (before === ABSENT) return;
    if (before >= 0) this.next[before] = after;
    else this.heads[degree] = after;
    if (after >= 0) this.previous[after] = before;
    this.previous[vertex] = ABSENT;
    this.size--;
  }

  takeLowest(): int {
    while (this.heads[this.lowest] < 0) this.lowest++;
    const vertex = this.heads[this.lowest];
    this.remove(vertex, this.lowest);
    return vertex;
  }
}
