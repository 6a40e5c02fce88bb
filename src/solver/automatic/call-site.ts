import { multiply } from "../../linalg/dense.js";
import { startsOf } from "../../linalg/vectors.js";
import type { Callee } from "./traced.js";

/** The buffers of one call from traced code to a cost function. */
export class CallSite {
  /** The stored numbers of all blocks, end to end. */
  readonly input: Float64Array;
  /** The residuals, then their row-major Jacobian by `input`. */
  readonly output: Float64Array;
  private readonly starts: number[];
  private readonly values: Float64Array[];
  private readonly residuals: Float64Array;
  private readonly jacobians: (Float64Array | undefined)[] | undefined;
  private readonly minusJacobian: Float64Array;
  private readonly product: Float64Array;

  /** `used` are the entries of `output` that are read; only their blocks' Jacobians are asked for. */
  constructor(
    private readonly callee: Callee,
    used: readonly number[],
  ) {
    const { cost, manifolds } = callee;
    const rows = cost.residualSize;
    const starts = (this.starts = startsOf(manifolds.map((manifold) => manifold.ambientSize)));
    const size = starts[manifolds.length];
    this.input = new Float64Array(size);
    this.output = new Float64Array(rows * (1 + size));
    this.values = manifolds.map((_, b) => this.input.subarray(starts[b], starts[b + 1]));
    this.residuals = this.output.subarray(0, rows);
    const columns = used.filter((index) => index >= rows).map((index) => (index - rows) % size);
    const jacobians = manifolds.map(({ tangentSize }, b) =>
      columns.some((j) => j >= starts[b] && j < starts[b + 1]) ? new Float64Array(rows * tangentSize) : undefined,
    );
    this.jacobians = columns.length > 0 ? jacobians : undefined;
    this.minusJacobian = new Float64Array(Math.max(0, ...manifolds.map((m) => m.tangentSize * m.ambientSize)));
    this.product = new Float64Array(rows * size);
  }

  run(): void {
    const { callee, jacobians, output, product } = this;
    const rows = this.residuals.length;
    jacobians?.forEach((jacobian) => jacobian?.fill(0));
    if (callee.cost.evaluate(this.values, this.residuals, jacobians) === false) {
      output.fill(NaN);
      return;
    }
    for (let b = 0; jacobians && b < jacobians.length; b++) {
      const jacobian = jacobians[b];
      if (!jacobian) continue;
      const manifold = callee.manifolds[b];
      const width = manifold.ambientSize;
      manifold.minusJacobian(this.values[b], this.minusJacobian);
      multiply(jacobian, this.minusJacobian, product, rows, manifold.tangentSize, width);
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < width; j++)
          output[rows + i * this.input.length + this.starts[b] + j] = product[i * width + j];
      }
    }
  }
}
