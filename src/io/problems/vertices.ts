import type { GrowingArray } from "../../core/growing-array.js";
import type { TextRecord } from "./records.js";

/** The vertices of a g2o file, numbered as they are first mentioned, which may be before they are declared. */
export class Vertices {
  private readonly numberOf = new Map<string, number>();
  private readonly ids: string[] = [];
  private readonly firstLines: number[] = [];
  /** The line of each vertex's pose, or 0. */
  private readonly poseLines: number[] = [];
  private readonly hasEdge: boolean[] = [];
  private readonly declared: number[] = [];

  /** The number of the vertex that a word names. */
  mention(record: TextRecord, word: number): number {
    const text = record.word(word);
    const known = this.numberOf.get(text);
    if (known !== undefined) return known;
    // Programs that hold everything as floats write 7 as 7.0.
    const id =
      /^\+?0*(\d{1,20})(?:\.0*)?$/.exec(text)?.[1] ??
      record.refuse(`found ${record.quoted(word)} where a vertex id, a whole number from 0, belongs.`);
    const vertex = this.numberOf.get(id) ?? this.add(id, record.line);
    if (text !== id) this.numberOf.set(text, vertex);
    return vertex;
  }

  /** Takes the id of a vertex's record. */
  declare(record: TextRecord): void {
    const vertex = this.mention(record, 1);
    if (this.poseLines[vertex] > 0)
      record.refuse(`vertex ${this.ids[vertex]} is already on line ${this.poseLines[vertex]}.`);
    this.poseLines[vertex] = record.line;
    this.declared.push(vertex);
  }

  /** Takes the ids of an edge's record, and appends their numbers to `edges`. */
  join(record: TextRecord, edges: GrowingArray): void {
    const from = this.mention(record, 1);
    const to = this.mention(record, 2);
    if (from === to) record.refuse(`the edge joins vertex ${this.ids[from]} to itself.`);
    this.hasEdge[from] = this.hasEdge[to] = true;
    edges.push(from);
    edges.push(to);
  }

  /** The ids as declared, or in numeric order if none is; and for each vertex's number, its place among them. */
  finish(record: TextRecord): { ids: string[]; indexOf: Int32Array } {
    const { ids, declared } = this;
    const numerically = (a: number, b: number): number => ids[a].length - ids[b].length || (ids[a] < ids[b] ? -1 : 1);
    const order = declared.length > 0 ? declared : [...ids.keys()].filter((v) => this.hasEdge[v]).sort(numerically);
    const indexOf = new Int32Array(ids.length).fill(-1);
    order.forEach((vertex, index) => (indexOf[vertex] = index));
    const missing = indexOf.indexOf(-1);
    if (missing >= 0) record.refuse(`there is no vertex ${ids[missing]} in the file.`, this.firstLines[missing]);
    return { ids: order.map((vertex) => ids[vertex]), indexOf };
  }

  private add(id: string, line: number): number {
    this.numberOf.set(id, this.ids.length);
    this.firstLines.push(line);
    this.poseLines.push(0);
    this.hasEdge.push(false);
    return this.ids.push(id) - 1;
  }
}
