// Nested dissection by level sets (George and Liu, 1978): the vertices at one distance from a far end of a connected
// part separate the nearer ones from the farther ones. On meshes that beats minimum degree.
import { type int, type Ints, newInts } from "../memory.js";

/** Smaller parts are left to minimum degree. */
const SMALLEST_PART: int = 24;
const MAX_ROUNDS: int = 24;

/** Gives the separators' vertices stages above 0, the highest for the first cut. `stages` starts at 0. Work: 4n. */
export function dissect(n: int, starts: Ints, neighbours: Ints, stages: Ints): void {
  const search = new LevelSearch(n, starts, neighbours, stages);
  for (let stage = MAX_ROUNDS, progress = true; stage > 0 && progress; stage--) {
    progress = false;
    const before = search.number;
    for (let v = 0; v < n; v++) {
      if (stages[v] > 0 || search.seenIn[v] > before) continue;
      search.spreadFrom(v);
      if (search.count >= SMALLEST_PART && search.cut(stage)) progress = true;
    }
  }
}

/** Breadth-first searches, which stop at separators. */
class LevelSearch {
  /** Counts the searches. */
  number: int = 0;
  seenIn: Ints;
  /** How many vertices the last search reached. */
  count: int = 0;
  private reached: Ints;
  private level: Ints;
  /** Whether a vertex has a neighbour on the next level; only those are needed in a separator. */
  private leadsOn: Ints;
  private bestLevel: int = 0;

  constructor(
    n: int,
    private starts: Ints,
    private neighbours: Ints,
    private stages: Ints,
  ) {
    this.seenIn = newInts(n, 0);
    this.reached = newInts(n, 0);
    this.level = newInts(n, 0);
    this.leadsOn = newInts(n, 0);
  }

  spreadFrom(root: int): void {
    const search = ++this.number;
    const level = this.level;
    let count = 1;
    this.reached[0] = root;
    this.seenIn[root] = search;
    level[root] = 0;
    for (let i = 0; i < count; i++) {
      const v = this.reached[i];
      this.leadsOn[v] = 0;
      for (let at = this.starts[v]; at < this.starts[v + 1]; at++) {
        const other = this.neighbours[at];
        if (this.stages[other] > 0) continue;
        if (this.seenIn[other] !== search) {
          this.seenIn[other] = search;
          level[other] = level[v] + 1;
          this.reached[count++] = other;
        }
        if (level[other] > level[v]) this.leadsOn[v] = 1;
      }
    }
    this.count = count;
  }

  /** Cuts the part that was last searched, as seen from the better of two far ends. False if it is too compact. */
  cut(stage: int): boolean {
    const oneEnd = this.reached[this.count - 1];
    this.spreadFrom(oneEnd);
    const cost = this.findBestLevel();
    this.spreadFrom(this.reached[this.count - 1]);
    if (this.findBestLevel() > cost) this.spreadFrom(oneEnd);
    if (this.findBestLevel() === Infinity) return false;
    for (let i = 0; i < this.count; i++) {
      const v = this.reached[i];
      if (this.level[v] === this.bestLevel && this.leadsOn[v] > 0) this.stages[v] = stage;
    }
    return true;
  }

  /** Sets `bestLevel` and returns its cost: the separator's size over the product of the sides' sizes. */
  private findBestLevel(): number {
    let best: number = Infinity;
    for (let i = 1, level = 1; i < this.count; level++) {
      let size: number = 0;
      for (; i < this.count && this.level[this.reached[i]] === level; i++) size += this.leadsOn[this.reached[i]];
      const nearer: number = i - size;
      const cost = size / (nearer * (this.count - i));
      if (!(cost < best)) continue;
      best = cost;
      this.bestLevel = level;
    }
    return best;
  }
}
