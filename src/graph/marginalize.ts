import { placeBlock } from "../linalg/plain.js";
import { householderQr } from "../linalg/qr.js";
import type { ResidualBlock } from "../solver/model/residual-block.js";
import type { Factor } from "./factor.js";
import { LinearPrior, splitColumns } from "./factors/prior.js";
import type { BufferPool } from "./buffer-pool.js";
import type { AnyVariable } from "./variable.js";

/** Linearizes factors, eliminates variables from them by QR, and returns what they say of the others. */
export class Marginalizer {
  private stacked = new Float64Array();
  private residual = new Float64Array();
  private readonly buffers: Float64Array[] = [];
  private readonly pivots: number[] = [];

  constructor(private readonly pool: BufferPool) {}

  /**
   * Changes nothing. Undefined if nothing is left to say. Working on the Jacobian and not on JᵀJ keeps half the digits
   * from being lost, and QR judges each column against its own length, so neither units nor a missing rank matter.
   */
  prior(leaving: ReadonlySet<AnyVariable>, factors: ReadonlyMap<Factor, ResidualBlock>): LinearPrior | undefined {
    const touched = new Set<AnyVariable>();
    for (const { variables } of factors.keys()) for (const variable of variables) touched.add(variable);
    const kept = [...touched].filter((variable) => !leaving.has(variable));
    if (!kept.length) return undefined;
    // A variable that is held constant is taken as known, so it has no columns to eliminate.
    const columnOf = new Map<AnyVariable, number>();
    let columns = 0;
    let rows = 0;
    for (const variable of [...[...leaving].filter(({ constant }) => !constant), ...kept]) {
      columnOf.set(variable, columns);
      columns += variable.tangentSize;
    }
    for (const { size } of factors.keys()) rows += size;
    const firstKept = columnOf.get(kept[0]) ?? 0;
    const stride = columns + 1;
    this.stack(factors, columnOf, rows, stride);

    const { stacked, pivots, pool } = this;
    const rank = householderQr(stacked, 0, rows, stride, columns, pivots);
    let top = 0;
    while (top < rank && pivots[top] < firstKept) top++;
    if (top === rank) return undefined;
    const rest = stacked.subarray(top * stride);
    const blocks = splitColumns(rest, rank - top, stride, firstKept, kept, pool);
    const offset = pool.take(rank - top);
    for (let i = 0; i < offset.length; i++) offset[i] = rest[i * stride + columns];
    kept.forEach((variable, k) => this.moveToFirstEstimate(variable, blocks[k], offset));
    const anchors = kept.map(({ firstEstimate, block }) => firstEstimate ?? pool.copyOf(block.ambient));
    return new LinearPrior("marginalization prior", kept, anchors, blocks, offset);
  }

  /** [J r] of all the factors, with their losses and weights. */
  private stack(
    factors: ReadonlyMap<Factor, ResidualBlock>,
    columnOf: Map<AnyVariable, number>,
    rows: number,
    stride: number,
  ): void {
    if (this.stacked.length < rows * stride) this.stacked = new Float64Array(rows * stride);
    if (this.residual.length < Math.max(rows, stride)) this.residual = new Float64Array(Math.max(rows, stride));
    const { stacked, residual, buffers } = this;
    stacked.fill(0, 0, rows * stride);
    let top = 0;
    for (const [{ variables, size, priorWeight = 1 }, block] of factors) {
      const jacobians = variables.map(({ tangentSize }, k) => {
        if (!(buffers[k]?.length >= size * tangentSize)) buffers[k] = new Float64Array(size * tangentSize);
        return buffers[k].subarray(0, size * tangentSize);
      });
      block.evaluate(residual.subarray(0, size), jacobians);
      variables.forEach((variable, k) => {
        const first = columnOf.get(variable);
        if (first !== undefined)
          placeBlock(jacobians[k], size, variable.tangentSize, stacked, top * stride + first, stride);
      });
      for (let i = 0; i < size; i++) stacked[++top * stride - 1] = residual[i];
      for (let at = (top - size) * stride; priorWeight !== 1 && at < top * stride; at++) stacked[at] *= priorWeight;
    }
  }

  /** The rows are linear around the current value; for a variable with a first estimate they must be around that. */
  private moveToFirstEstimate(
    { firstEstimate, space, block: { ambient } }: AnyVariable,
    block: Float64Array,
    offset: Float64Array,
  ): void {
    if (!firstEstimate) return;
    const moved = this.residual;
    const n = space.tangentSize;
    space.changeChart(block, offset.length, ambient, firstEstimate, true);
    space.minus(ambient, firstEstimate, moved);
    for (let i = 0; i < offset.length; i++) for (let j = 0; j < n; j++) offset[i] -= block[i * n + j] * moved[j];
  }
}
