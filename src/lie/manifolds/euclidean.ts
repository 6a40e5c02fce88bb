import { checkCount, checkVector } from "../../core/checks.js";
import { setIdentity, type Vector } from "../../linalg/plain.js";
import type { Manifold } from "../manifold.js";
import { copyOf } from "../values.js";

class EuclideanManifold implements Manifold {
  readonly ambientSize: number;
  readonly tangentSize: number;

  constructor(size: number) {
    this.ambientSize = this.tangentSize = size;
  }

  plus(x: ArrayLike<number>, delta: ArrayLike<number>, out: Vector): void {
    for (let i = 0; i < this.ambientSize; i++) out[i] = x[i] + delta[i];
  }

  minus(y: ArrayLike<number>, x: ArrayLike<number>, out: Vector): void {
    for (let i = 0; i < this.ambientSize; i++) out[i] = y[i] - x[i];
  }

  plusJacobian(_x: ArrayLike<number>, out: Float64Array): void {
    setIdentity(out, this.ambientSize);
  }

  minusJacobian(_x: ArrayLike<number>, out: Float64Array): void {
    setIdentity(out, this.ambientSize);
  }

  toAmbient(value: number[]): ArrayLike<number> {
    checkVector(value, this.ambientSize, "The vector");
    return value;
  }

  fromAmbient(x: ArrayLike<number>): number[] {
    return copyOf(x, 0, this.ambientSize);
  }
}

const bySize = /* @__PURE__ */ new Map<number, Manifold>();

/** Plain vectors of `size` numbers, which move by addition. The same size gives the same object. */
export function euclideanManifold(size: number): Manifold {
  let manifold = bySize.get(size);
  if (!manifold) {
    checkCount(size, 1, "The size of a Euclidean manifold");
    bySize.set(size, (manifold = new EuclideanManifold(size)));
  }
  return manifold;
}

/** Whether the tangent space is the storage itself. */
export function isEuclidean(manifold: Manifold<unknown>): boolean {
  return manifold instanceof EuclideanManifold;
}
