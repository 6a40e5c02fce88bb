import { SO2 } from "../lie/groups/so2.js";
import { SO3 } from "../lie/groups/so3.js";
import { euclideanManifold } from "../lie/manifolds/euclidean.js";
import { Differences } from "../solver/derivatives/differences.js";
import type { Argument } from "./arguments.js";

type Evaluate = (result: Float64Array) => void;
type Differentiate = (evaluate: Evaluate, out: Float64Array) => void;

const workspaces = new WeakMap<Argument, Differentiate>();

/**
 * For models that give no Jacobians: out (outputs × tangent size) = ∂evaluate/∂argument in `world-axes`, by central
 * differences; NaN where the model is not defined. The argument is perturbed in place, and restored. It has the same
 * number of outputs in every call.
 */
export function differentiate(argument: Argument, evaluate: Evaluate, out: Float64Array): void {
  if (!workspaces.has(argument)) workspaces.set(argument, prepare(argument, out.length / argument.tangentSize));
  workspaces.get(argument)!(evaluate, out);
}

function prepare({ values, block, tangentSize }: Argument, outputs: number): Differentiate {
  const isVector = block?.kind === "vector";
  const manifold = isVector ? euclideanManifold(tangentSize) : (tangentSize === 3 ? SO3 : SO2).manifold("world-axes");
  const [origin, centre] = [[values.slice()], new Float64Array(outputs)];
  let model: Evaluate;
  const evaluateAt = (moved: readonly Float64Array[], result: Float64Array): boolean => {
    values.set(moved[0]);
    model(result);
    return true;
  };
  const differences = new Differences({ residualSize: outputs, evaluate: evaluateAt }, 0, manifold, "central");
  return (evaluate, out) => {
    model = evaluate;
    origin[0].set(values);
    try {
      evaluate(centre);
      if (!differences.fill(origin, centre, out)) out.fill(NaN);
    } finally {
      values.set(origin[0]);
    }
  };
}
