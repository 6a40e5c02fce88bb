import { InputError } from "../core/errors.js";
import { G2O_LAYOUTS, type PoseGraph } from "../io/problems/g2o.js";
import { SE2, SE3 } from "../lie/groups/pose.js";
import type { Manifold } from "../lie/manifold.js";
import type { BlockPattern } from "../linalg/sparse/block-matrix.js";
import { startsOf } from "../linalg/vectors.js";
import type { Space } from "../linalg/wasm/space.js";
import type { Loss } from "../solver/model/loss.js";
import { Problem } from "../solver/model/problem.js";
import { ArrayProgram, KERNELS, repeated } from "./array-program.js";
import { checkAllFinite } from "./check-graph.js";
import { type BlockKernel, kernelCost } from "./kernel-cost.js";
import { evaluateEdge, poseSize, tangentSize, WORK_SIZE } from "./kernels/pose-graph.js";

/** Numbers the vertices whose entry is not negative, in place. Returns the pattern for `size` unknowns at each. */
export function patternOf(ends: Int32Array, columnOf: Int32Array, size: number): BlockPattern {
  let free = 0;
  for (let vertex = 0; vertex < columnOf.length; vertex++) if (columnOf[vertex] >= 0) columnOf[vertex] = free++;
  const [firstCell, cellColumns] = [new Int32Array(ends.length / 2 + 1), new Int32Array(ends.length)];
  let cells = 0;
  for (let at = 0; at < ends.length; at++) {
    const column = columnOf[ends[at]];
    if (column >= 0) cellColumns[cells++] = column;
    firstCell[(at >> 1) + 1] = cells;
  }
  const [rowSizes, columnSizes] = [repeated(ends.length / 2, size), repeated(free, size)];
  return { rowSizes, columnSizes, firstCell, cellColumns: cellColumns.subarray(0, cells) };
}

/** The values are the poses of all vertices. The layout is that of kernels/pose-graph.ts. */
export class PoseProgram extends ArrayProgram {
  readonly columnOf: Int32Array;
  readonly edgeCount: number;
  /** Offsets in the arena. */
  readonly at: Record<"ends" | "columnOf" | "measured" | "roots" | "step" | "work", number>;

  /** The graph's indices and lengths must have been checked. */
  constructor(
    readonly graph: PoseGraph,
    anchors: readonly number[],
    loss: Loss | undefined,
  ) {
    const { dimension: d, ids, edges: ends } = graph;
    const columnOf = new Int32Array(ids.length);
    for (const anchor of anchors) columnOf[anchor] = -1;
    const pattern = patternOf(ends, columnOf, tangentSize(d));
    const size = poseSize(d);
    super(pattern, repeated(pattern.columnSizes.length, size), ids.length * size, loss);
    this.columnOf = columnOf;
    this.edgeCount = ends.length / 2;
    const held = [-1, ...new Int32Array(anchors).sort(), ids.length];
    for (let i = 1; i < held.length; i++) {
      if (held[i] > held[i - 1] + 1) this.freeRuns.push([(held[i - 1] + 1) * size, held[i] * size]);
    }
    const { arena } = this.jacobian;
    this.at = {
      ends: arena.storeInts(ends),
      columnOf: arena.storeInts(columnOf),
      measured: arena.reserve(this.edgeCount * size),
      roots: arena.reserve(graph.information.length),
      step: arena.reserve(this.jacobian.columns),
      work: arena.reserve(WORK_SIZE),
    };
  }

  /** A copy in g2o's form. */
  get poses(): Float64Array {
    const { dimension, ids } = this.graph;
    const { arena } = this.jacobian;
    const length = ids.length * G2O_LAYOUTS[dimension].pose;
    return arena.borrow(() => {
      const out = arena.reserve(length);
      const { space } = arena;
      space.link(KERNELS).readPoses(space.base, dimension, ids.length, this.valuesAt, out);
      return space.data.slice(out, out + length);
    });
  }

  set poses(poses: Float64Array) {
    this.storePoses(poses, this.graph.ids.length, this.valuesAt);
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

  protected run(space: Space, cells: number): number {
    const { graph, at, valuesAt, residualsAt } = this;
    const structure = [graph.dimension, this.edgeCount, space.intsAt(at.ends), space.intsAt(at.columnOf)] as const;
    const inputs = [valuesAt, at.measured, at.roots] as const;
    return space.link(KERNELS).evaluateEdges(space.base, ...structure, ...inputs, residualsAt, cells, at.work);
  }

  describe(loss: Loss | undefined): Problem {
    const { dimension, ids, edges } = this.graph;
    const manifold: Manifold<unknown> = (dimension === 2 ? SE2 : SE3).manifold("left-invariant");
    const [problem, { values }, size] = [new Problem(), this, manifold.ambientSize];
    const blocks = ids.map((id, vertex) => {
      const pose = manifold.fromAmbient(values.subarray(vertex * size, (vertex + 1) * size));
      const block = problem.addParameter(pose, { manifold, name: `vertex ${id}` });
      block.constant = this.columnOf[vertex] < 0;
      return block;
    });
    const kernel = this.edgeKernel();
    for (let k = 0; k < this.edgeCount; k++) {
      const [from, to] = [edges[2 * k], edges[2 * k + 1]];
      problem.addResidual(kernelCost(kernel, k), [blocks[from], blocks[to]], {
        loss,
        name: `edge ${ids[from]} ${ids[to]}`,
      });
    }
    return problem;
  }

  /** On a copy of the measurements and their roots. */
  private edgeKernel(): BlockKernel {
    const { at, graph } = this;
    const [d, size, n] = [graph.dimension, poseSize(graph.dimension), tangentSize(graph.dimension)];
    const [, roots, from, to, residuals, ofFrom, ofTo, work, end] = startsOf([
      ...[at.roots - at.measured, graph.information.length],
      ...[size, size, n, n * n, n * n, WORK_SIZE],
    ]);
    const data = new Float64Array(end);
    this.jacobian.arena.space.take(at.measured, from, data);
    const run = (k: number, all: boolean): void =>
      void evaluateEdge(
        data,
        d,
        from,
        to,
        k * size,
        roots + k * n * n,
        residuals,
        all ? ofFrom : -1,
        all ? ofTo : -1,
        work,
      );
    return { data, residualSize: n, values: [from, to], residuals, cells: [ofFrom, ofTo], run };
  }

  private storePoses(poses: Float64Array, count: number, at: number): void {
    const { space } = this.jacobian.arena;
    space.data.set(poses, at);
    space.link(KERNELS).storePoses(space.base, this.graph.dimension, count, at);
  }

  /** To be called once, before anything is evaluated. It is the first use of the arena. */
  storeEdges(): void {
    const { graph, edgeCount, at } = this;
    this.storePoses(graph.measurements, edgeCount, at.measured);
    const { space } = this.jacobian.arena;
    space.data.set(graph.information, at.roots);
    const wrong = space.link(KERNELS).whitenEdges(space.base, graph.dimension, edgeCount, at.roots, at.work);
    if (wrong < 0) return;
    checkAllFinite(graph.information, tangentSize(graph.dimension) ** 2, (edge) => `The information of edge ${edge}`);
    const cause = `The information of edge ${wrong} is not symmetric and positive semidefinite.`;
    throw new InputError("not-positive-definite", cause);
  }
}
