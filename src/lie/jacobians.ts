import { checkVector } from "../core/checks.js";
import { multiply, setIdentity } from "../linalg/plain.js";
import { toRows } from "../linalg/matrix.js";
import type { ErrorConvention, GroupKernel } from "./kernel.js";
import { conversionMatrix } from "./kernels/conversion.js";
import { gamma1, gamma1Inverse } from "./kernels/gamma.js";
import { byRotation, worldAxesMinus } from "./kernels/world-axes.js";
import { homogeneous, type MatrixForm } from "./matrix-form.js";
import { quaternionExp, quaternionToMatrix } from "./quaternion.js";

/**
 * The derivatives of each operation, in tangent space, for one error convention. Each method takes the operation's
 * operands, the receiver first, and returns one matrix for each: `compose(a, b)` gives those of `a.compose(b)`.
 */
export interface Jacobians<E, Matrix = number[][]> {
  /** Of `group.exp(tangent)`. */
  exp(tangent: ArrayLike<number>): Matrix;
  /** Of `x.log()`. */
  log(x: E): Matrix;
  /** Of `x.inverse()`. */
  inverse(x: E): Matrix;
  /** Of `a.compose(b)`. */
  compose(a: E, b: E): [byA: Matrix, byB: Matrix];
  /** Of `a.between(b)`. */
  between(a: E, b: E): [byA: Matrix, byB: Matrix];
  /** Of `x.plus(delta, error)`. */
  plus(x: E, delta: ArrayLike<number>): [byX: Matrix, byDelta: Matrix];
  /** Of `y.minus(x, error)`. */
  minus(y: E, x: E): [byY: Matrix, byX: Matrix];
  /** Of `x.act(point)`. */
  act(x: E, point: ArrayLike<number>): [byX: Matrix, byPoint: Matrix];
}

type Numbers = ArrayLike<number>;
type Flat = Jacobians<Numbers, Float64Array>;
type Pair = [Float64Array, Float64Array];

/** What the Jacobians need of a group. */
interface Group<E> {
  readonly kernel: GroupKernel;
  readonly form: MatrixForm;
  toAmbient(element: E): Numbers;
  checkedTangent(tangent: Numbers): Numbers;
}

function negated(values: Numbers): Float64Array {
  return Float64Array.from(values, (value) => 0 - value);
}

function product(a: Float64Array, b: Float64Array, n: number): Float64Array {
  const out = new Float64Array(a.length);
  multiply(a, b, out, a.length / n, n, n);
  return out;
}

/** A kernel's operations as functions that return their result. */
class Expressions {
  constructor(private readonly kernel: GroupKernel) {}

  identityMatrix(): Float64Array {
    const out = new Float64Array(this.kernel.tangentSize ** 2);
    setIdentity(out, this.kernel.tangentSize);
    return out;
  }

  matrix(name: "adjoint" | "leftJacobian" | "leftJacobianInverse", argument: Numbers): Float64Array {
    const out = new Float64Array(this.kernel.tangentSize ** 2);
    this.kernel[name](argument, out);
    return out;
  }

  unary(name: "exp" | "log" | "inverse", argument: Numbers): Float64Array {
    const out = new Float64Array(name === "log" ? this.kernel.tangentSize : this.kernel.ambientSize);
    this.kernel[name](argument, out);
    return out;
  }

  compose(a: Numbers, b: Numbers): Float64Array {
    const out = new Float64Array(this.kernel.ambientSize);
    this.kernel.compose(a, b, out);
    return out;
  }

  between(a: Numbers, b: Numbers): Float64Array {
    return this.compose(this.unary("inverse", a), b);
  }

  /** The Jacobians of Log(y·x⁻¹) at that value; at its negative, those of Log(x⁻¹·y) in the left-invariant error. */
  ofDifference(delta: Numbers): Pair {
    return [this.matrix("leftJacobianInverse", delta), negated(this.matrix("leftJacobianInverse", negated(delta)))];
  }
}

function rightInvariant(kernel: GroupKernel): Omit<Flat, "act"> {
  const g = new Expressions(kernel);
  const inverseAdjoint = (x: Numbers): Float64Array => g.matrix("adjoint", g.unary("inverse", x));
  return {
    exp: (tangent) => g.matrix("leftJacobian", tangent),
    log: (x) => g.matrix("leftJacobianInverse", g.unary("log", x)),
    inverse: (x) => negated(inverseAdjoint(x)),
    compose: (a) => [g.identityMatrix(), g.matrix("adjoint", a)],
    between: (a) => [negated(inverseAdjoint(a)), inverseAdjoint(a)],
    plus: (_x, delta) => [g.matrix("adjoint", g.unary("exp", delta)), g.matrix("leftJacobian", delta)],
    minus: (y, x) => g.ofDifference(g.unary("log", g.compose(y, g.unary("inverse", x)))),
  };
}

function leftInvariant(kernel: GroupKernel): Omit<Flat, "act"> {
  const g = new Expressions(kernel);
  const mirror = rightInvariant(kernel);
  return {
    exp: (tangent) => mirror.exp(negated(tangent)),
    log: (x) => g.matrix("leftJacobianInverse", negated(g.unary("log", x))),
    inverse: (x) => negated(g.matrix("adjoint", x)),
    compose: (_a, b) => [g.matrix("adjoint", g.unary("inverse", b)), g.identityMatrix()],
    between: (a, b) => [negated(g.matrix("adjoint", g.between(b, a))), g.identityMatrix()],
    plus: (x, delta) => mirror.plus(x, negated(delta)),
    minus: (y, x) => g.ofDifference(negated(g.unary("log", g.between(x, y)))),
  };
}

function rotationOf(turn: Numbers, out: Float64Array): void {
  const quaternion = new Float64Array(4);
  quaternionExp(turn, quaternion);
  quaternionToMatrix(quaternion, out);
}

function worldAxes(kernel: GroupKernel): Omit<Flat, "act"> {
  const { tangentSize: n, blocks } = kernel;
  const g = new Expressions(kernel);
  const left = leftInvariant(kernel);
  const from = (jacobian: Float64Array, x: Numbers): Float64Array =>
    product(jacobian, conversionMatrix(kernel, x, "world-axes", "left-invariant"), n);
  const to = (x: Numbers, jacobian: Float64Array): Float64Array =>
    product(conversionMatrix(kernel, x, "left-invariant", "world-axes"), jacobian, n);
  const binary = (result: Numbers, [byA, byB]: Pair, a: Numbers, b: Numbers): Pair => [
    to(result, from(byA, a)),
    to(result, from(byB, b)),
  ];
  return {
    exp: (tangent) => to(g.unary("exp", tangent), left.exp(tangent)),
    log: (x) => from(left.log(x), x),
    inverse: (x) => to(g.unary("inverse", x), from(left.inverse(x), x)),
    compose: (a, b) => binary(g.compose(a, b), left.compose(a, b), a, b),
    between: (a, b) => binary(g.between(a, b), left.between(a, b), a, b),
    plus: (_x, delta) => [byRotation(blocks, delta, rotationOf), byRotation(blocks, delta, gamma1)],
    minus: (y, x) => {
      const delta = new Float64Array(n);
      worldAxesMinus(blocks, y, x, delta);
      return [byRotation(blocks, delta, gamma1Inverse), negated(byRotation(blocks, negated(delta), gamma1Inverse))];
    },
  };
}

/** From X·Exp(ξ)·h ≈ X·h + X·ξ^·h, for the homogeneous point h. */
function ofAction<E>({ form, kernel }: Group<E>, error: ErrorConvention, x: Numbers, point: Numbers): Pair {
  const n = kernel.tangentSize;
  const matrix = form.toMatrix(x);
  const vector = homogeneous(form, point);
  const byX = new Float64Array(point.length * n);
  form.pointRows.forEach((pointRow, i) => {
    for (const { row, column, axis, sign } of form.wedgeEntries) {
      byX[i * n + axis] += sign * matrix[pointRow * form.size + row] * vector[column];
    }
  });
  const byPoint = form.pointRows.flatMap((row) => form.pointRows.map((column) => matrix[row * form.size + column]));
  return [product(byX, conversionMatrix(kernel, x, error, "left-invariant"), n), Float64Array.from(byPoint)];
}

/** Checked operands in, rows out. */
export function denseJacobians<E>(group: Group<E>, error: ErrorConvention): Jacobians<E> {
  const { kernel, form } = group;
  const [n, pointSize] = [kernel.tangentSize, form.pointRows.length];
  const flat = { "left-invariant": leftInvariant, "right-invariant": rightInvariant, "world-axes": worldAxes }[error](
    kernel,
  );
  const data = (x: E): Numbers => group.toAmbient(x);
  const rows = (matrix: Float64Array): number[][] => toRows(matrix, n, n);
  const both = ([first, second]: Pair): [number[][], number[][]] => [rows(first), rows(second)];
  return {
    exp: (tangent) => rows(flat.exp(group.checkedTangent(tangent))),
    log: (x) => rows(flat.log(data(x))),
    inverse: (x) => rows(flat.inverse(data(x))),
    compose: (a, b) => both(flat.compose(data(a), data(b))),
    between: (a, b) => both(flat.between(data(a), data(b))),
    plus: (x, delta) => both(flat.plus(data(x), group.checkedTangent(delta))),
    minus: (y, x) => both(flat.minus(data(y), data(x))),
    act: (x, point) => {
      checkVector(point, pointSize, "The point");
      const [byX, byPoint] = ofAction(group, error, data(x), point);
      return [toRows(byX, pointSize, n), toRows(byPoint, pointSize, pointSize)];
    },
  };
}
