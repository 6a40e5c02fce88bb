import { InputError } from "../../core/errors.js";
import type { PoseGraph } from "../../io/problems/g2o.js";
import { allFinite } from "../../linalg/long-vectors.js";
import type { BlockPattern } from "../../linalg/sparse/block-matrix.js";
import type { Space } from "../../linalg/wasm/space.js";
import type { Loss } from "../../solver/model/loss.js";
import { Problem } from "../../solver/model/problem.js";
import { ArrayProgram, KERNELS, repeated } from "./array-program.js";
import { checkNumbers } from "./check-graph.js";
import { edgeCosts } from "./edge-cost.js";
import { edgeSize, poseSize, tangentSize, WORK_SIZE } from "./kernels/pose-graph.js";
import { POSE_SPACES } from "./pose-space.js";

/** Numbers the vertices whose entry is not negative, in place. Returns the pattern for `size` unknowns at each. */
export function patternOf(ends: Int32Array, columnOf: Int32Array, size: number): BlockPattern {
  let free = 0;
  for (let vertex = 0; vertex < columnOf.length; vertex++) if (columnOf[vertex] >= 0) columnOf[vertex] = free++;
  const [firstCell, cellColumns] = [repeated(ends.length / 2 + 1, 0), repeated(ends.length, 0)];
  let cells = 0;
  for (let at = 0; at < ends.length; at++) {
    const column = columnOf[ends[at]];
    if (column >= 0) cellColumns[cells++] = column;
    firstCell[(at >> 1) + 1] = cells;
  }
  cellColumns.length = cells;
  return { rowSizes: repeated(ends.length / 2, size), columnSizes: repeated(free, size), firstCell, cellColumns };
}

/** The values are the poses of all vertices. The layout is that of kernels/pose-graph.ts. */
export class PoseProgram extends ArrayProgram {
  readonly columnOf: Int32Array;
  /** Offsets in the arena. */
  readonly at: Record<"ends" | "columnOf" | "edges" | "step" | "work", number>;
  /** The stretches of `values` between the anchors, as pairs of start and end. */
  private readonly freeRuns: number[][] = [];

  /** The graph's indices and lengths must have been checked. */
  constructor(
    readonly graph: PoseGraph,
    readonly ends: Int32Array,
    anchors: readonly number[],
    loss: Loss | undefined,
  ) {
    const { dimension: d, ids, edges } = graph;
    const columnOf = new Int32Array(ids.length);
    for (const anchor of anchors) columnOf[anchor] = -1;
    const pattern = patternOf(ends, columnOf, tangentSize(d));
    const size = poseSize(d);
    super(pattern, repeated(pattern.columnSizes.length, size), ids.length * size, loss);
    this.columnOf = columnOf;
    const held = [-1, ...new Int32Array(anchors).sort(), ids.length];
    for (let i = 1; i < held.length; i++) {
      if (held[i] > held[i - 1] + 1) this.freeRuns.push([(held[i - 1] + 1) * size, held[i] * size]);
    }
    const { arena } = this.jacobian;
    this.at = {
      ends: arena.storeInts(ends),
      columnOf: arena.storeInts(columnOf),
      edges: arena.reserve(edges.length * edgeSize(d)),
      step: arena.reserve(this.jacobian.columns),
      work: arena.reserve(WORK_SIZE),
    };
    this.storeEdges();
  }

  /** The edges' records; a view like `values`. */
  get edges(): Float64Array {
    const { dimension, edges } = this.graph;
    return this.jacobian.arena.data.subarray(this.at.edges, this.at.edges + edges.length * edgeSize(dimension));
  }

  /** A copy in g2o's terms. */
  get poses(): number[][] {
    const { values, graph } = this;
    const [space, size] = [POSE_SPACES[graph.dimension], poseSize(graph.dimension)];
    return graph.ids.map((_, vertex) => space.read(values, vertex * size));
  }

  set poses(poses: readonly number[][]) {
    const { values, graph } = this;
    const { space } = this.jacobian.arena;
    const size = poseSize(graph.dimension);
    poses.forEach((pose, vertex) => values.set(pose, vertex * size));
    if (!allFinite(values)) checkNumbers(graph);
    space.link(KERNELS).storePoses(space.base, graph.dimension, poses.length, this.valuesAt, size);
  }

  move(step: Float64Array): void {
    const { graph, at } = this;
    const { space } = this.jacobian.arena;
    const columnOf = space.intsAt(at.columnOf);
    space.data.set(step, at.step);
    space
      .link(KERNELS)
      .movePoses(space.base, graph.dimension, graph.ids.length, columnOf, this.valuesAt, at.step, at.work);
  }

  save(): void {
    const { values, saved } = this;
    let at = 0;
    for (const [start, end] of this.freeRuns) saved.subarray(at, (at += end - start)).set(values.subarray(start, end));
  }

  restore(): void {
    const { values, saved } = this;
    let at = 0;
    for (const [start, end] of this.freeRuns) values.set(saved.subarray(at, (at += end - start)), start);
  }

  protected run(space: Space, cells: number): number {
    const { graph, at, valuesAt, residualsAt } = this;
    const structure = [graph.dimension, graph.edges.length, space.intsAt(at.ends), space.intsAt(at.columnOf)] as const;
    return space.link(KERNELS).evaluateEdges(space.base, ...structure, valuesAt, at.edges, residualsAt, cells, at.work);
  }

  protected describe(loss: Loss | undefined): Problem {
    const { dimension, ids, edges } = this.graph;
    const { manifold } = POSE_SPACES[dimension];
    const [problem, { values }, size] = [new Problem(), this, manifold.ambientSize];
    const blocks = ids.map((id, vertex) => {
      const pose = manifold.fromAmbient(values.subarray(vertex * size, (vertex + 1) * size));
      const block = problem.addParameter(pose, { manifold, name: `vertex ${id}` });
      block.constant = this.columnOf[vertex] < 0;
      return block;
    });
    const costOf = edgeCosts(dimension, this.edges);
    edges.forEach(({ from, to }, k) =>
      problem.addResidual(costOf(k), [blocks[from], blocks[to]], { loss, name: `edge ${ids[from]} ${ids[to]}` }),
    );
    return problem;
  }

  private storeEdges(): void {
    const { dimension: d, edges } = this.graph;
    const { space } = this.jacobian.arena;
    const [records, size, stride] = [this.edges, poseSize(d), edgeSize(d)];
    edges.forEach((edge, k) => {
      records.set(edge.measurement, k * stride);
      records.set(edge.information, k * stride + size);
    });
    if (!allFinite(records)) checkNumbers(this.graph);
    const kernels = space.link(KERNELS);
    kernels.storePoses(space.base, d, edges.length, this.at.edges, stride);
    const wrong = kernels.whitenEdges(space.base, d, edges.length, this.at.edges, this.at.work);
    if (wrong < 0) return;
    throw new InputError("not-positive-definite", `The information of edge ${wrong} is not positive semidefinite.`);
  }
}
