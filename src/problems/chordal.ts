// The chordal start: rotations by linear least squares on their matrices' entries, then positions given those.
// It needs no guess, so it avoids the local minima, with whole turns in a loop, that dead reckoning leads to.
import { allFinite } from "../linalg/long-vectors.js";
import { BlockMatrix } from "../linalg/sparse/block-matrix.js";
import { NormalCholesky } from "../linalg/sparse/cholesky.js";
import { eliminate, sparseElimination } from "../linalg/sparse/elimination.js";
import { sparseEliminationOf } from "../solver/linear/choose.js";
import { KERNELS, repeated } from "./array-program.js";
import { linkSize } from "./kernels/chordal.js";
import { poseSize, tangentSize } from "./kernels/pose-graph.js";
import { patternOf, type PoseProgram } from "./pose-program.js";

const MAX_PASSES = 50;
/** A larger factor may be refused, or left to an iterative solver. */
const LARGEST_EXPECTED = 2 ** 26;

/** Orders the graph ahead of the start, so that the arena can be made once and no larger than the factors need. */
export function expectFactors(program: PoseProgram): void {
  const { arena, entries, columns } = program.jacobian;
  const { height } = sparseEliminationOf(program);
  const factor = tangentSize(program.graph.dimension) * height.reduce((sum, rows) => sum + rows, 0);
  // Supernodes add zeros and tables, and the chordal problem has a Jacobian of its own.
  if (factor < LARGEST_EXPECTED) arena.expect(1.25 * factor + entries / 2 + 12 * columns);
}

/** Moves the free poses. Their present values are kept in any direction that the edges do not determine. */
export function startChordally(program: PoseProgram): void {
  const { arena } = program.jacobian;
  const { dimension: d, ids } = program.graph;
  const { edgeCount, at } = program;
  arena.borrow(() => {
    const links = arena.reserve(edgeCount * linkSize(d));
    const matrices = arena.reserve(ids.length * d * d);
    const anchored = new LinkProblem(program, program.columnOf, links);
    arena.space.link(KERNELS).linkRotations(arena.space.base, d, edgeCount, at.measured, at.roots, links);
    // Noisy loops shrink the matrices exponentially with distance from an anchor, some directions faster than others.
    // Solving from zero keeps the most digits. Where they run out, the vertices solved so far anchor another pass.
    let open = anchored.solveRotations(matrices);
    for (let pass = 1; open && pass < MAX_PASSES; pass++) {
      const columnOf: Int32Array = open;
      open = arena.borrow(() => new LinkProblem(program, columnOf, links).solveRotations(matrices));
    }
    anchored.solvePositions();
  });
}

/** The linear problems of kernels/chordal.ts for one choice of held vertices, which one analysis serves. */
class LinkProblem {
  private readonly cholesky: NormalCholesky;
  private readonly columnsAt: number;
  private readonly step: Float64Array;

  constructor(
    private readonly program: PoseProgram,
    columnOf: Int32Array,
    private readonly links: number,
  ) {
    const { arena } = program.jacobian;
    const [d, count] = [program.graph.dimension, program.edgeCount];
    const known = columnOf === program.columnOf ? sparseEliminationOf(program) : undefined;
    const pattern = known ? program.jacobian.pattern : patternOf(program.graph.edges, columnOf, d);
    const columnSizes = repeated(pattern.columnSizes.length, d);
    const matrix = new BlockMatrix({ ...pattern, rowSizes: repeated(count, d), columnSizes }, arena);
    const elimination = known
      ? eliminate(known.graph, columnSizes, known.order.slice())
      : sparseElimination(matrix.columnGraph(), columnSizes);
    this.columnsAt = arena.storeInts(columnOf);
    this.cholesky = new NormalCholesky(matrix, elimination);
    this.step = new Float64Array(matrix.columns);
  }

  /** Returns the `columnOf` for another pass, if some vertices have got a rotation and others not. */
  solveRotations(matrices: number): Int32Array | undefined {
    const { graph, valuesAt, at, jacobian } = this.program;
    const [d, count] = [graph.dimension, graph.ids.length];
    const marks = jacobian.arena.reserveInts(count);
    const { space } = jacobian.arena;
    const kernels = space.link(KERNELS);
    kernels.seedMatrices(space.base, d, count, space.intsAt(this.columnsAt), valuesAt, matrices);
    // One row determines a planar rotation.
    for (let row = 0; row < (d === 2 ? 1 : 3); row++) this.solve(matrices + row * d, d * d, row === 0);
    space.ints.copyWithin(marks, this.columnsAt, this.columnsAt + count);
    const settled = kernels.settleRotations(space.base, d, count, space.intsAt(marks), matrices, valuesAt, at.work);
    return settled > 0 && settled < this.step.length / d ? space.ints.slice(marks, marks + count) : undefined;
  }

  solvePositions(): void {
    const { graph, edgeCount, valuesAt, at, jacobian } = this.program;
    const d = graph.dimension;
    const { space } = jacobian.arena;
    const ends = space.intsAt(at.ends);
    space.link(KERNELS).linkPositions(space.base, d, edgeCount, ends, valuesAt, at.measured, at.roots, this.links);
    this.solve(valuesAt + poseSize(d) - d, poseSize(d), true);
  }

  /** One Gauss-Newton step, which is exact, on the vectors that lie `stride` apart from `x` on. */
  private solve(x: number, stride: number, refactor: boolean): void {
    const { cholesky, step, links } = this;
    const { graph, edgeCount, at, jacobian } = this.program;
    const { space } = jacobian.arena;
    const [kernels, columnOf] = [space.link(KERNELS), space.intsAt(this.columnsAt)];
    const structure = [graph.dimension, edgeCount, space.intsAt(at.ends), columnOf] as const;
    if (refactor) {
      kernels.writeLinkJacobians(space.base, ...structure, links, cholesky.matrix.start);
      cholesky.factor();
    }
    space.data.fill(0, at.step, at.step + step.length);
    kernels.addLinkGradients(space.base, ...structure, links, x, stride, at.step);
    space.take(at.step, step.length, step);
    cholesky.solve(step);
    // Numbers so large that they overflow here leave the guess as it is.
    if (!allFinite(step)) return;
    space.data.set(step, at.step);
    kernels.subtractStep(space.base, graph.dimension, graph.ids.length, columnOf, x, stride, at.step);
  }
}
