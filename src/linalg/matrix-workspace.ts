import type { Doubles, Ints } from "./kernels/memory.js";
import { type Resident, WasmSlab } from "./wasm/slab.js";

/** A row-major matrix of a workbench, or a block of one. */
export interface BenchMatrix extends Resident {
  readonly rows: number;
  readonly columns: number;
  readonly stride: number;
}

export type Shape = readonly [rows: number, columns: number];

/** Small matrices that stay where the kernels work, for a chain of products whose left factors have zero blocks. */
export class MatrixWorkspace<Name extends string> {
  readonly matrices: Readonly<Record<Name, BenchMatrix>>;
  private readonly room: WasmSlab;
  private readonly picks: Ints;
  private readonly weights: Doubles;

  constructor(shapes: Record<Name, Shape>) {
    const named = Object.entries<Shape>(shapes);
    const widest = Math.max(...named.map(([, [, columns]]) => columns));
    const room = (this.room = new WasmSlab(
      named.reduce((sum, [, [rows, columns]]) => sum + rows * columns, 4 * widest),
    ));
    this.picks = room.ints(new Array<number>(widest).fill(0));
    this.weights = room.doubles(3 * widest).address;
    this.matrices = Object.fromEntries(
      named.map(([name, [rows, columns]]) => [name, matrixAt(room.doubles(rows * columns), rows, columns, columns)]),
    ) as Record<Name, BenchMatrix>;
  }

  /** The first `rows` rows of a matrix, in the columns from `first` up to `end`. */
  block({ values, stride }: BenchMatrix, rows: number, first: number, end: number): BenchMatrix {
    return matrixAt(this.room.from(values, first), rows, end - first, stride);
  }

  /** out = a·b. `out` must overlap neither. */
  // prettier-ignore
  multiply(a: BenchMatrix, b: BenchMatrix, out: BenchMatrix): void {
    this.room.kernels.setTiledProduct(
      out.address, out.stride, a.address, a.stride, b.address, b.stride,
      a.rows, a.columns, b.columns, this.picks, this.weights,
    );
  }
}

function matrixAt({ values, address }: Resident, rows: number, columns: number, stride: number): BenchMatrix {
  return { values, address, rows, columns, stride };
}
