import { cholesky, setIdentity, solveFactored } from "../../linalg/dense.js";
import { startsOf } from "../../linalg/vectors.js";

/** A symmetric block-diagonal matrix. Its blocks are stored in full, end to end. */
export class BlockDiagonal {
  readonly data: Float64Array;
  readonly offsets: number[];
  private readonly factor: Float64Array;
  private readonly inverse: Float64Array;

  constructor(readonly sizes: readonly number[]) {
    this.offsets = startsOf(sizes.map((size) => size * size));
    this.data = new Float64Array(this.offsets[sizes.length]);
    const widest = sizes.reduce((a, b) => Math.max(a, b), 0);
    this.factor = new Float64Array(widest * widest);
    this.inverse = new Float64Array(widest * widest);
  }

  setDiagonal(diagonal: Float64Array): void {
    const { sizes, data, offsets } = this;
    data.fill(0);
    for (let b = 0, j = 0; b < sizes.length; b++) {
      for (let i = 0; i < sizes[b]; i++) data[offsets[b] + i * (sizes[b] + 1)] = diagonal[j++];
    }
  }

  /** Inverts in place. False if a block is not positive definite. */
  invert(): boolean {
    const { sizes, data, offsets, factor, inverse } = this;
    for (let b = 0; b < sizes.length; b++) {
      const n = sizes[b];
      for (let i = 0; i < n * n; i++) factor[i] = data[offsets[b] + i];
      if (!cholesky(factor, n)) return false;
      setIdentity(inverse, n);
      solveFactored(factor, inverse, n, n);
      for (let i = 0; i < n * n; i++) data[offsets[b] + i] = inverse[i];
    }
    return true;
  }

  /** out = this·x, where `out` is not `x`. */
  multiply(x: Float64Array, out: Float64Array): void {
    const { sizes, data } = this;
    for (let b = 0, first = 0, at = 0; b < sizes.length; b++) {
      const end = first + sizes[b];
      for (let i = first; i < end; i++) {
        let sum = 0;
        for (let j = first; j < end; j++) sum += data[at++] * x[j];
        out[i] = sum;
      }
      first = end;
    }
  }
}
