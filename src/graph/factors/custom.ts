import { checkKeys } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { MatrixLike } from "../../linalg/matrix.js";
import { type NoiseModel, Whitener } from "../../models/noise.js";
import type { CostFunction } from "../../solver/model/cost.js";
import type { Factor } from "../factor.js";
import { type AnyVariable, type Variable, checkVariables } from "../variable.js";
import { BlockFactor } from "./block-factor.js";
import { type FactorReads, readBlocks } from "./custom-blocks.js";
import { inWorldAxes } from "./custom-cost.js";
import { ResidualCost, type ValueFunctions } from "./custom-residual.js";

/** The values of a list of variables, each with its own type. */
export type VariableValues<Variables> = {
  [K in keyof Variables]: Variables[K] extends Variable<infer Value> ? Value : never;
};

/** A residual as a function of values, and its `sigma`, `covariance` or `information`. */
export type CustomFactorOptions<Variables extends readonly AnyVariable[]> = NoiseModel & {
  /** Names it in errors. */
  name?: string;
  /** The parts that it depends on. Each is a block, and so is a variable that is read whole, as all are by default. */
  reads?: FactorReads;
  /** Zero where the variables agree with the measurement; not weighted. */
  residual: (...values: VariableValues<Variables>) => ArrayLike<number>;
  /**
   * Its derivative by each block: by a whole variable in that variable's error, and by a part in `world-axes`. Without
   * this they are found numerically.
   */
  jacobians?: (...values: VariableValues<Variables>) => MatrixLike[];
};

/** A residual as a cost function of `lienav/solver`, and its `sigma`, `covariance` or `information`. */
export type CostFactorOptions = NoiseModel & {
  /** Names it in errors. */
  name?: string;
  /** The parts that it depends on. Each is a block, and so is a variable that is read whole, as all are by default. */
  reads?: FactorReads;
  /**
   * Of the blocks' stored numbers, such as an `automaticCost`; not weighted. Its Jacobians are for its own `manifolds`,
   * or else in `world-axes`.
   */
  cost: CostFunction;
};

const KEYS = ["name", "reads", "residual", "jacobians", "cost", "sigma", "covariance", "information"];

/** A factor of your own, from a function of the variables' values or from a cost function. */
export function customFactor<const Variables extends readonly AnyVariable[]>(
  variables: Variables,
  options: CustomFactorOptions<Variables> | CostFactorOptions,
): Factor {
  checkKeys(options, KEYS, "A custom factor");
  checkVariables(variables, "What a factor is on");
  const { name = `factor on ${variables.map((variable) => variable.name).join(", ")}`, reads } = options;
  const { cost, residual, jacobians } = options as Partial<ValueFunctions & CostFactorOptions>;
  if (cost ? residual || jacobians : typeof residual !== "function") {
    const cause = `"${name}" needs either a function \`residual\`, with \`jacobians\` or without, or a \`cost\`.`;
    throw new InputError("invalid-argument", cause);
  }
  const blocks = readBlocks(variables, reads, name);
  const unweighted = cost
    ? inWorldAxes(cost, variables, blocks, name)
    : new ResidualCost({ residual: residual!, jacobians }, variables, blocks, name);
  return new BlockFactor(
    name,
    variables,
    blocks,
    unweighted,
    Whitener.of(options, unweighted.residualSize, `"${name}"`),
  );
}
