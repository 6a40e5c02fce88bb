import type { Manifold } from "../../lie/manifold.js";
import { euclideanManifold } from "../../lie/manifolds/euclidean.js";
import { automaticCost } from "../automatic/automatic-cost.js";
import type { Scalar, Traced } from "../automatic/traced.js";
import type { ObjectiveDomain, Objective } from "./objective.js";

/** An objective with an exact gradient. `cost` is called once, with traced stored numbers, as by `automaticCost`. */
export function automaticObjective<Value = number[]>(
  domain: Omit<ObjectiveDomain<Value>, "differences">,
  cost: (x: Traced[]) => Scalar,
): Objective<Value> {
  const manifold: Manifold<unknown> = domain.manifold ?? euclideanManifold((domain.start as number[]).length);
  const formula = automaticCost([manifold], ([x]) => [cost(x)]);
  const values = [new Float64Array(manifold.ambientSize)];
  const result = new Float64Array(1);
  const evaluate = (x: readonly number[], jacobians?: Float64Array[]): number => {
    values[0].set(x);
    formula.evaluate(values, result, jacobians);
    return result[0];
  };
  return {
    ...domain,
    cost: (x) => evaluate(x),
    gradient(x) {
      const gradient = new Float64Array(manifold.tangentSize);
      evaluate(x, [gradient]);
      return gradient;
    },
  };
}
