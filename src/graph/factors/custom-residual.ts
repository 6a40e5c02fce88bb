// Functions of the variables' values as the residual of a custom factor.
import { InputError } from "../../core/errors.js";
import { zeros } from "../../lie/kernels/blocks.js";
import { multiply } from "../../linalg/plain.js";
import { type MatrixLike, flatten, rowsOf } from "../../linalg/matrix.js";
import { numericCost } from "../../solver/derivatives/numeric.js";
import { type CostFunction, type JacobianBuffers, probeStep } from "../../solver/model/cost.js";
import type { VariableSpace } from "../variable-space.js";
import type { AnyVariable } from "../variable.js";
import { type BlockCost, type ReadBlock, describeBlock } from "./custom-blocks.js";

/** @internal */
export interface ValueFunctions {
  residual: (...values: unknown[]) => ArrayLike<number>;
  jacobians?: (...values: unknown[]) => MatrixLike[];
}

/**
 * The last two values of a variable, which are its estimate and its first estimate. Elements and states are immutable
 * and slow to make, so all factors on the variable share them.
 */
class RecentValues {
  private readonly numbers: Float64Array[];
  private readonly values: unknown[] = [undefined, undefined];
  private readonly blank: number[];
  private newest = 0;

  constructor(private readonly space: VariableSpace) {
    this.blank = zeros(space.ambientSize);
    this.numbers = [0, 1].map(() => new Float64Array(space.ambientSize).fill(NaN));
  }

  at(x: Float64Array): unknown {
    const { space, numbers, values } = this;
    if (space.form === "vector") return this.vector(x);
    if (!space.group) return space.fromAmbient(x);
    if (isSame(numbers[this.newest], x)) return values[this.newest];
    const other = 1 - this.newest;
    if (!isSame(numbers[other], x)) {
      values[other] = space.fromAmbient(x);
      numbers[other].set(x);
    }
    return values[(this.newest = other)];
  }

  /** Each call gets its own, since the user's function may change it. */
  private vector(x: Float64Array): number[] {
    const copy = this.blank.slice();
    for (let i = 0; i < copy.length; i++) copy[i] = x[i];
    return copy;
  }
}

function isSame(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

const recentValues = new WeakMap<AnyVariable, RecentValues>();

function recentValuesOf(variable: AnyVariable): RecentValues {
  if (!recentValues.has(variable)) recentValues.set(variable, new RecentValues(variable.space));
  return recentValues.get(variable)!;
}

/** @internal Calls the user's functions with the variables' values. */
export class ResidualCost implements BlockCost {
  readonly residualSize: number;
  private readonly recent: RecentValues[];
  private readonly args: unknown[];
  /** The storage of each variable. */
  private whole: readonly Float64Array[];
  private numeric: CostFunction | undefined;

  constructor(
    private readonly functions: ValueFunctions,
    private readonly variables: readonly AnyVariable[],
    private readonly blocks: readonly ReadBlock[],
    private readonly name: string,
  ) {
    this.recent = variables.map(recentValuesOf);
    this.whole = variables.map(({ block }) => block.ambient);
    this.args = this.whole.map((x, i) => this.recent[i].at(x));
    const first = functions.residual(...this.args);
    this.residualSize = first?.length;
    if (!this.residualSize) throw new InputError("wrong-size", `The residual of "${name}" must be a list of numbers.`);
    if (blocks.some(({ part }) => part !== undefined)) this.checkReads(Array.from(first));
  }

  prepare(values: readonly Float64Array[], withJacobians: boolean): boolean {
    this.whole = values;
    return withJacobians && !this.functions.jacobians;
  }

  evaluate(values: readonly Float64Array[], out: Float64Array, jacobians?: JacobianBuffers): boolean {
    if (jacobians && !this.functions.jacobians)
      return (this.numeric ??= this.differences()).evaluate(values, out, jacobians);
    this.residualAt(this.whole, out);
    if (!jacobians) return true;
    const given = this.functions.jacobians!(...this.args);
    for (let b = 0; b < jacobians.length; b++) if (jacobians[b]) this.takeJacobian(b, given?.[b], jacobians[b]!);
    return true;
  }

  private residualAt(whole: readonly Float64Array[], out: Float64Array): void {
    const { args, recent, residualSize } = this;
    for (let i = 0; i < args.length; i++) args[i] = recent[i].at(whole[i]);
    const result = this.functions.residual(...args);
    if (result.length !== residualSize)
      throw new InputError("wrong-size", `The residual of "${this.name}" changed its length.`);
    for (let i = 0; i < residualSize; i++) out[i] = result[i];
  }

  private takeJacobian(b: number, given: MatrixLike, out: Float64Array): void {
    const { residualSize: rows, variables } = this;
    const { owner, part } = this.blocks[b];
    const columns = out.length / rows;
    if (!copyRows(rowsOf(given), rows, columns, out))
      out.set(
        flatten(given, rows, columns, `the Jacobian of "${this.name}" by ${describeBlock(this.blocks[b], variables)}`),
      );
    const { space, error } = variables[owner];
    if (part !== undefined || error === "world-axes" || !space.group) return;
    multiply(out.slice(), space.conversion(this.whole[owner], "world-axes", error), out, rows, columns, columns);
  }

  /** Along the blocks only, with the rest of each variable as it is. */
  private differences(): CostFunction {
    const { blocks, residualSize } = this;
    const moved = this.whole.map((x) => x.slice());
    const evaluate = (values: readonly Float64Array[], out: Float64Array): boolean => {
      for (let i = 0; i < moved.length; i++) moved[i].set(this.whole[i]);
      for (let b = 0; b < blocks.length; b++) moved[blocks[b].owner].set(values[b], blocks[b].offset);
      this.residualAt(moved, out);
      return true;
    };
    return numericCost(
      blocks.map(({ manifold }) => manifold),
      { residualSize, evaluate },
    );
  }

  /** A part that is used but not listed would get a Jacobian of zero, and so a wrong covariance. */
  private checkReads(expected: number[]): void {
    const { variables, whole, name } = this;
    const moved = variables.map(({ space }, i) => {
      const x = whole[i].slice();
      space.plus(x, probeStep(space), x);
      return x;
    });
    for (const { owner, offset, manifold } of this.blocks)
      moved[owner].set(whole[owner].subarray(offset, offset + manifold.ambientSize), offset);
    const found = this.functions.residual(...variables.map(({ space }, i) => space.fromAmbient(moved[i])));
    // Parts that cancel, as a rotation does against its inverse, leave the rounding error of the largest number.
    const size = Math.max(...whole.flatMap((x) => Array.from(x, Math.abs)));
    if (!expected.some((value, i) => Math.abs(found[i] - value) > 1e3 * Number.EPSILON * (size + Math.abs(value))))
      return;
    throw new InputError(
      "invalid-argument",
      `The residual of "${name}" depends on a part that its \`reads\` leaves out.`,
    );
  }
}

/** False if the matrix is not of this size and finite. It spares each call the making of an error message. */
function copyRows(matrix: ArrayLike<ArrayLike<number>>, rows: number, columns: number, out: Float64Array): boolean {
  if (matrix?.length !== rows) return false;
  for (let i = 0; i < rows; i++) {
    const row = matrix[i];
    if (row?.length !== columns) return false;
    for (let j = 0; j < columns; j++) {
      if (!Number.isFinite(row[j])) return false;
      out[i * columns + j] = row[j];
    }
  }
  return true;
}
