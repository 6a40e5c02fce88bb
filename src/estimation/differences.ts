import { SO2 } from "../lie/groups/so2.js";
import { SO3 } from "../lie/groups/so3.js";
import { euclideanManifold } from "../lie/manifolds/euclidean.js";
import type { Argument } from "./arguments.js";

/**
 * For models that give no Jacobians: out (outputs × tangent size) = ∂evaluate/∂argument in `world-axes`, by central
 * differences. The argument is perturbed in place, and restored.
 */
export function differentiate(
  { values, block, tangentSize }: Argument,
  evaluate: (result: Float64Array) => void,
  out: Float64Array,
): void {
  const isVector = block?.kind === "vector";
  const manifold = isVector ? euclideanManifold(tangentSize) : (tangentSize === 3 ? SO3 : SO2).manifold("world-axes");
  const centre = values.slice();
  const delta = new Float64Array(tangentSize);
  const [above, below] = [0, 1].map(() => new Float64Array(out.length / tangentSize));
  for (let j = 0; j < tangentSize; j++) {
    // Far from the origin the step must exceed rounding error, but still be small on the scale of the scene.
    const step = Math.max(1e-5, 1e-9 * Math.abs(centre[j]));
    delta[j] = step;
    manifold.plus(centre, delta, values);
    evaluate(above);
    delta[j] = -step;
    manifold.plus(centre, delta, values);
    evaluate(below);
    delta[j] = 0;
    for (let i = 0; i < above.length; i++) out[i * tangentSize + j] = (above[i] - below[i]) / (2 * step);
  }
  values.set(centre);
}
