import { checkKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import { multiply } from "../../linalg/dense.js";
import { type MatrixLike, flatten } from "../../linalg/matrix.js";
import { type Noise, Whitener } from "../../models/noise.js";
import { numericCost } from "../../solver/derivatives/numeric.js";
import type { CostFunction } from "../../solver/model/cost.js";
import type { Factor } from "../factor.js";
import { type AnyVariable, type Variable, checkVariables } from "../variable.js";

/** The values of a list of variables, each with its own type. */
export type VariableValues<Variables> = {
  [K in keyof Variables]: Variables[K] extends Variable<infer Value> ? Value : never;
};

/** A residual, and its `sigma` or `covariance`. */
export type CustomFactorOptions<Variables extends readonly AnyVariable[]> = Noise & {
  /** Names it in errors. */
  name?: string;
  /** Zero where the variables agree with the measurement; not weighted. */
  residual: (...values: VariableValues<Variables>) => ArrayLike<number>;
  /** Its derivative by each variable, in that variable's error. Without this they are found numerically. */
  jacobians?: (...values: VariableValues<Variables>) => MatrixLike[];
};

/** A factor of your own, from a function of the variables' values. */
export function customFactor<const Variables extends readonly AnyVariable[]>(
  variables: Variables,
  options: CustomFactorOptions<Variables>,
): Factor {
  checkKeys(options, ["name", "residual", "jacobians", "sigma", "covariance"], "A custom factor");
  checkVariables(variables, "What a factor is on");
  const { name = `factor on ${variables.map((variable) => variable.name).join(", ")}`, residual, jacobians } = options;
  const unpack = (values: readonly Float64Array[]): VariableValues<Variables> =>
    variables.map(({ space }, i) => space.fromAmbient(values[i])) as VariableValues<Variables>;
  const size = residual(...unpack(variables.map(({ block }) => block.ambient)))?.length;
  if (!size) throw new InputError("wrong-size", `The residual of "${name}" must be a list of numbers.`);
  const noise = Whitener.of(options, size, `"${name}"`);

  const cost: CostFunction = {
    residualSize: size,
    evaluate(values, out, buffers) {
      const args = unpack(values);
      const result = residual(...args);
      if (result.length !== size) throw new InputError("wrong-size", `The residual of "${name}" changed its length.`);
      out.set(result);
      noise.whiten(out, 1);
      const given = buffers && jacobians?.(...args);
      variables.forEach(({ space, error, tangentSize: n, name: by }, i) => {
        const buffer = buffers?.[i];
        if (!buffer || !given) return;
        const own = flatten(given[i], size, n, `the Jacobian of "${name}" by "${by}"`);
        multiply(own, space.conversion(values[i], "world-axes", error), buffer, size, n, n);
        noise.whiten(buffer, n);
      });
      return true;
    },
  };
  const complete = jacobians
    ? cost
    : numericCost(
        variables.map(({ space }) => space),
        cost,
      );
  return { name, variables, size, evaluate: (...args) => complete.evaluate(...args) };
}
