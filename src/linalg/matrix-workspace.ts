import type { Doubles, Ints } from "./kernels/memory.js";
import { type SlabArray, WasmSlab } from "./wasm/slab.js";

/** A row-major matrix of a `MatrixWorkspace`, or a block of one. */
export interface WorkspaceMatrix extends SlabArray {
  readonly rows: number;
  readonly columns: number;
  readonly stride: number;
}

export type Shape = readonly [rows: number, columns: number];

/** Small matrices that stay where the kernels work, for a chain of products whose left factors have zero blocks. */
export class MatrixWorkspace<Name extends string> {
  readonly matrices: Readonly<Record<Name, WorkspaceMatrix>>;
  private readonly slab: WasmSlab;
  private readonly picks: Ints;
  private readonly weights: Doubles;

  constructor(shapes: Record<Name, Shape>) {
    const named = Object.entries<Shape>(shapes);
    const widest = Math.max(...named.map(([, [, columns]]) => columns));
    const slab = (this.slab = new WasmSlab(
      named.reduce((sum, [, [rows, columns]]) => sum + rows * columns, 4 * widest),
    ));
    this.picks = slab.ints(new Array<number>(widest).fill(0));
    this.weights = slab.doubles(3 * widest).address;
    this.matrices = Object.fromEntries(
      named.map(([name, [rows, columns]]) => [name, matrixAt(slab.doubles(rows * columns), rows, columns, columns)]),
    ) as Record<Name, WorkspaceMatrix>;
  }

  /** The first `rows` rows of a matrix, in the columns from `first` up to `end`. */
  block({ values, stride }: WorkspaceMatrix, rows: number, first: number, end: number): WorkspaceMatrix {
    return matrixAt(this.slab.from(values, first), rows, end - first, stride);
  }

  /** out = a·b. `out` must overlap neither. */
  // prettier-ignore
  multiply(a: WorkspaceMatrix, b: WorkspaceMatrix, out: WorkspaceMatrix): void {
    this.slab.kernels.setTiledProduct(
      out.address, out.stride, a.address, a.stride, b.address, b.stride,
      a.rows, a.columns, b.columns, this.picks, this.weights,
    );
  }
}

function matrixAt({ values, address }: SlabArray, rows: number, columns: number, stride: number): WorkspaceMatrix {
  return { values, address, rows, columns, stride };
}
