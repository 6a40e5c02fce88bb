import { checkIndex } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { Vector } from "../../linalg/plain.js";
import type { Manifold } from "../manifold.js";
import { range } from "../values.js";
import { euclideanManifold } from "./euclidean.js";

class SubsetManifold<Value> implements Manifold<Value> {
  readonly ambientSize: number;
  readonly tangentSize: number;
  private readonly tangent: Float64Array;
  private jacobian: Float64Array | undefined;

  constructor(
    private readonly whole: Manifold<Value>,
    private readonly free: readonly number[],
  ) {
    this.ambientSize = whole.ambientSize;
    this.tangentSize = free.length;
    this.tangent = new Float64Array(whole.tangentSize);
  }

  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void {
    this.tangent.fill(0);
    for (let i = 0; i < this.tangentSize; i++) this.tangent[this.free[i]] = delta[i];
    this.whole.plus(x, this.tangent, out);
  }

  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    this.whole.minus(y, x, this.tangent);
    for (let i = 0; i < this.tangentSize; i++) out[i] = this.tangent[this.free[i]];
  }

  plusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    const { whole, free, tangentSize } = this;
    const jacobian = this.wholeJacobian();
    whole.plusJacobian(x, jacobian);
    for (let i = 0; i < this.ambientSize; i++) {
      for (let j = 0; j < tangentSize; j++) out[i * tangentSize + j] = jacobian[i * whole.tangentSize + free[j]];
    }
  }

  minusJacobian(x: ArrayLike<number>, out: Float64Array): void {
    const { free, ambientSize } = this;
    const jacobian = this.wholeJacobian();
    this.whole.minusJacobian(x, jacobian);
    for (let i = 0; i < this.tangentSize; i++) {
      for (let j = 0; j < ambientSize; j++) out[i * ambientSize + j] = jacobian[free[i] * ambientSize + j];
    }
  }

  toAmbient(value: Value): ArrayLike<number> {
    return this.whole.toAmbient(value);
  }

  fromAmbient(x: ArrayLike<number>): Value {
    return this.whole.fromAmbient(x);
  }

  private wholeJacobian(): Float64Array {
    return (this.jacobian ??= new Float64Array(this.ambientSize * this.whole.tangentSize));
  }
}

/** Vectors of `size` numbers, of which those at the indices `held` stay as they are. */
export function subsetManifold(size: number, held: readonly number[]): Manifold;
/** A manifold that takes no step along the tangent axes `held`, such as a pose's height in `world-axes`. */
export function subsetManifold<Value>(manifold: Manifold<Value>, held: readonly number[]): Manifold<Value>;
export function subsetManifold(whole: number | Manifold<unknown>, held: readonly number[]): Manifold<unknown> {
  const manifold = typeof whole === "number" ? euclideanManifold(whole) : whole;
  const free = new Set(range(0, manifold.tangentSize));
  for (const index of held) {
    checkIndex(index, manifold.tangentSize, "A held index");
    if (!free.delete(index)) throw new InputError("invalid-argument", `The index ${index} is held twice.`);
  }
  return new SubsetManifold(manifold, [...free]);
}
