import { checkCount, checkVector } from "../../core/checks.js";
import { setIdentity } from "../../linalg/plain.js";
import { GroupElement, LieGroup } from "../group.js";
import { VectorKernel } from "../kernels/vector.js";
import type { MatrixForm } from "../matrix-form.js";
import { range } from "../values.js";

function translationForm(n: number): MatrixForm {
  const size = n + 1;
  const rows = range(0, n);
  return {
    size,
    wedgeEntries: rows.map((row) => ({ row, column: n, axis: row, sign: 1 })),
    pointRows: rows,
    unitRows: [n],
    toMatrix(x) {
      const matrix = new Float64Array(size * size);
      setIdentity(matrix, size);
      for (const row of rows) matrix[row * size + n] = x[row];
      return matrix;
    },
    fromMatrix: (matrix) => rows.map((row) => matrix[row * size + n]),
  };
}

/** An element of Rⁿ. */
export class RnElement<N extends number = number> extends GroupElement {
  /** n. */
  get size(): N {
    return this.data.length as N;
  }

  /** The numbers. */
  get vector(): number[] {
    return this.data.slice();
  }

  override act(point: ArrayLike<number>): number[] {
    checkVector(point, this.size, "The point");
    return this.data.map((value, i) => value + point[i]);
  }
}

/** The type of the groups Rⁿ. */
export class RnGroup<N extends number> extends LieGroup<Rn<N>> {
  /** @internal */
  constructor(size: N) {
    super({ name: `R${size}`, kernel: new VectorKernel(size), form: translationForm(size) });
  }

  /** @internal */
  wrap(data: number[]): Rn<N> {
    return new RnElement<N>(this, data);
  }

  /** From n numbers. */
  from(vector: ArrayLike<number>): Rn<N> {
    checkVector(vector, this.tangentSize, `A vector of ${this.name}`);
    return this.fromAmbient(vector);
  }
}

const bySize = /* @__PURE__ */ new Map<number, RnGroup<number>>();

/** A vector of N numbers as a group element. */
export type Rn<N extends number = number> = RnElement<N>;
/** Rⁿ under addition. The same size gives the same group. */
export function Rn<N extends number>(size: N): RnGroup<N>;
export function Rn(size: number): RnGroup<number> {
  checkCount(size, 1, "The size of Rn");
  const group = bySize.get(size) ?? new RnGroup(size);
  bySize.set(size, group);
  return group;
}
