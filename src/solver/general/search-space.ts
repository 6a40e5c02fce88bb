import { isEuclidean } from "../../lie/manifolds/euclidean.js";
import { ProductManifold } from "../../lie/manifolds/product.js";
import { largest } from "../../lie/values.js";
import { filled } from "../../linalg/vectors.js";
import type { ActiveBound } from "../minimizer/summary.js";
import type { Bound, ParameterBlock } from "../model/parameter-block.js";
import { combine } from "./tangents.js";

/** The stored numbers of all blocks, end to end. Nothing changes one once it is made. */
export type Point = readonly number[];

/** The length of the differences that transport a tangent from one point to another. */
const TRANSPORT_STEP = 1e-4;

/** Some parameter blocks as one manifold with bounds. */
export class SearchSpace {
  readonly tangentSize: number = 0;
  /** Indices and directions count through all blocks. */
  readonly bounds: (Bound & { readonly owner: Omit<ActiveBound, "side"> })[] = [];
  /** Whether points move by addition. */
  readonly flat: boolean;
  private readonly manifold: ProductManifold;

  constructor(private readonly blocks: readonly ParameterBlock[]) {
    let stored = 0;
    for (const { bounds, manifold, name } of blocks) {
      for (const { index, direction, lower, upper } of bounds) {
        const owner = { parameter: name, index };
        this.bounds.push({ index: stored + index, direction: this.tangentSize + direction, lower, upper, owner });
      }
      stored += manifold.ambientSize;
      this.tangentSize += manifold.tangentSize;
    }
    this.flat = blocks.every(({ manifold }) => isEuclidean(manifold));
    this.manifold = new ProductManifold(blocks.map(({ manifold }) => manifold));
  }

  read(): Point {
    return this.blocks.flatMap(({ ambient }) => Array.from(ambient));
  }

  write(x: Point): void {
    let at = 0;
    for (const { ambient } of this.blocks) for (let i = 0; i < ambient.length; i++) ambient[i] = x[at++];
  }

  /** x ⊞ delta, whatever the bounds. */
  plus(x: Point, delta: readonly number[]): number[] {
    if (this.flat) return x.map((value, i) => value + delta[i]);
    const result = x.slice();
    this.manifold.plus(x, delta, result);
    return result;
  }

  /** What a tangent at x has become at y = x ⊞ step: the derivative of x ⊞ (step + t·vector) by t. */
  transport(x: Point, step: readonly number[], y: Point, vector: readonly number[]): number[] {
    const t = TRANSPORT_STEP / (largest(vector) || 1);
    const [ahead, behind] = [t, -t].map((share) => this.minus(this.plus(x, combine(step, share, vector)), y));
    return ahead.map((value, j) => (value - behind[j]) / (2 * t));
  }

  /** The nearest point inside the bounds. */
  clamp(x: Point): Point {
    if (this.bounds.length === 0) return x;
    const inside = x.slice();
    for (const { index, lower, upper } of this.bounds) inside[index] = Math.min(Math.max(x[index], lower), upper);
    return inside;
  }

  /** The directions in which `sign`·`vector` leads outside from a bound that x is on. */
  blocked(x: Point, vector: readonly number[], sign: number): number[] {
    return this.bounds
      .filter(({ index, direction, lower, upper }) => {
        const push = sign * vector[direction];
        return (push < 0 && x[index] <= lower) || (push > 0 && x[index] >= upper);
      })
      .map(({ direction }) => direction);
  }

  activeBounds(x: Point): ActiveBound[] {
    return this.bounds
      .filter(({ index, lower, upper }) => x[index] === lower || x[index] === upper)
      .map(({ index, lower, owner }) => ({ ...owner, side: x[index] === lower ? "lower" : "upper" }));
  }

  private minus(y: Point, x: Point): number[] {
    const result = filled(this.tangentSize, 0);
    this.manifold.minus(y, x, result);
    return result;
  }
}
