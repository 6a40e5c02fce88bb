import { type KeySet, checkChoice, checkOptions } from "../core/checks.js";
import { InputError } from "../core/errors.js";
import type { GroupElement } from "../lie/group.js";
import { ERROR_CONVENTIONS } from "../lie/kernel.js";
import type { State } from "../lie/state.js";
import { congruence, multiply } from "../linalg/dense.js";
import { toRows } from "../linalg/matrix.js";
import { type Covariance, factoredCovariance } from "../solver/covariance/factored.js";
import { type JacobianCheck, checkJacobians } from "../solver/derivatives/check.js";
import type { SolveOptions } from "../solver/minimizer/options.js";
import { solve } from "../solver/minimizer/solve.js";
import type { SolveSummary } from "../solver/minimizer/summary.js";
import type { Loss } from "../solver/model/loss.js";
import { ParameterBlock } from "../solver/model/parameter-block.js";
import { Problem } from "../solver/model/problem.js";
import type { ResidualBlock } from "../solver/model/residual-block.js";
import { type Factor, FactorCost } from "./factor.js";
import { Marginalizer } from "./marginalize.js";
import { type NamedVectors, VariableSpace, type VariableValue } from "./variable-space.js";
import { BufferPool } from "./buffer-pool.js";
import { type AnyVariable, Variable, type VariableOptions, blocksOf } from "./variable.js";

/** The most times that intervals are integrated again within one solve. */
const MAX_REFRESHES = 4;

/** How a graph marginalizes. */
export interface FactorGraphOptions {
  /**
   * Whether the Jacobians by a variable that a marginalization prior touches stay at its value of that time. Without
   * that, only the right-invariant error keeps a heading that nothing measures uncertain. Default: true.
   */
  firstEstimateJacobians?: boolean;
}

/** How a factor is added. */
export interface FactorOptions {
  /** A robust loss from `lienav/solver`, on the whitened residual. Default: plain squares. */
  loss?: Loss;
}

const GRAPH_KEYS: KeySet<FactorGraphOptions> = { firstEstimateJacobians: true };
const VARIABLE_KEYS: KeySet<VariableOptions> = { name: true, time: true, error: true };
const FACTOR_KEYS: KeySet<FactorOptions> = { loss: true };

/** Variables and the factors that tie them together. Whatever it refuses leaves it unchanged. */
export class FactorGraph {
  /** @internal */
  readonly pool = new BufferPool();
  private readonly problem = new Problem();
  private readonly members = new Set<AnyVariable>();
  private readonly blocks = new Map<Factor, ResidualBlock>();
  private readonly marginalizer = new Marginalizer(this.pool);
  private readonly firstEstimateJacobians: boolean;
  private inverse: { revision: number; covariance: Covariance } | undefined;
  private added = 0;

  /** An empty graph. */
  constructor(options: FactorGraphOptions = {}) {
    checkOptions(options, GRAPH_KEYS, "FactorGraph");
    this.firstEstimateJacobians = options.firstEstimateJacobians ?? true;
  }

  /** @internal Changes with its variables, their values and its factors, but not with a solve. */
  get revision(): number {
    return this.problem.revision;
  }

  /** In the order of adding. */
  get variables(): AnyVariable[] {
    return [...this.members];
  }

  /** In the order of adding, marginalization priors included. */
  get factors(): Factor[] {
    return [...this.blocks.keys()];
  }

  /** Adds an unknown that starts at `value`: a group element or a `State`, whose covariance is not used. */
  addVariable<Value extends GroupElement | State>(value: Value, options?: VariableOptions): Variable<Value>;
  /** Adds a vector that starts at `value`. */
  addVariable(value: ArrayLike<number>, options?: VariableOptions): Variable<number[]>;
  /** Adds vectors by name, such as the estimated parameters that all states share. */
  addVariable(value: NamedVectors, options?: VariableOptions): Variable<NamedVectors>;
  addVariable(value: VariableValue | ArrayLike<number>, options: VariableOptions = {}): AnyVariable {
    checkOptions(options, VARIABLE_KEYS, "A variable");
    return this.addOn(VariableSpace.of(value), value, options);
  }

  /** @internal */
  addOn(space: VariableSpace, value: unknown, { name, time, error = "world-axes" }: VariableOptions = {}): AnyVariable {
    checkChoice(error, ERROR_CONVENTIONS, "A variable's error");
    if (time !== undefined && time !== "always" && !Number.isFinite(time)) {
      throw new InputError("not-finite", `A variable's time is ${time}; it must be a number or "always".`);
    }
    const storage = this.pool.take(space.ambientSize);
    const block = new ParameterBlock(name ?? `variable ${this.added}`, space, value as VariableValue, storage);
    const variable = new Variable<unknown>(block, space, time, error);
    if (!this.firstEstimateJacobians && error !== "world-axes") variable.priorError = error;
    this.adopt(variable);
    this.added++;
    return variable;
  }

  /** @internal Takes in a variable that is new, or that was removed. */
  adopt(variable: AnyVariable): void {
    this.problem.adopt(variable.block);
    this.members.add(variable);
    variable.status = "present";
  }

  /** @internal */
  has(variable: AnyVariable): boolean {
    return this.members.has(variable);
  }

  /** Removes a variable and the factors on it, and with them what they said. `marginalize` keeps that. */
  removeVariable(variable: AnyVariable): void {
    this.checkMember(variable);
    this.drop(variable, "removed");
  }

  /** Adds a factor on variables of this graph, and returns it. */
  addFactor(factor: Factor, options: FactorOptions = {}): Factor {
    checkOptions(options, FACTOR_KEYS, "addFactor");
    const { loss } = options;
    if (typeof factor?.evaluate !== "function")
      throw new InputError(
        "invalid-argument",
        `"${factor?.name}" is no factor. Make one of your own with customFactor.`,
      );
    for (const variable of factor.variables) this.checkMember(variable);
    if (this.blocks.has(factor)) throw new InputError("duplicate-name", `"${factor.name}" is in the graph already.`);
    const parameters = blocksOf(factor.variables);
    this.blocks.set(factor, this.problem.addResidual(new FactorCost(factor), parameters, { loss, name: factor.name }));
    return factor;
  }

  /** Removes a factor, and with it what it said. */
  removeFactor(factor: Factor): void {
    this.problem.removeResidual(this.blockOf(factor));
    this.blocks.delete(factor);
  }

  /** The factors on a variable, in the order of adding. */
  factorsOf(variable: AnyVariable): Factor[] {
    this.checkMember(variable);
    return this.problem.residualsOf(variable.block).map(({ cost }) => (cost as FactorCost).factor);
  }

  /** @internal */
  lossOf(factor: Factor): Loss | undefined {
    return this.blockOf(factor).loss;
  }

  /** Moves the variables to a minimum of the cost, which is half of χ². */
  solve(options: Omit<SolveOptions, "eliminationGroups"> = {}): SolveSummary {
    this.inverse = undefined;
    let summary = solve(this.problem, options);
    for (let round = 0; round < MAX_REFRESHES && summary.reason !== "callback" && this.refresh(); round++) {
      const { initialCost, iterations } = summary;
      summary = solve(this.problem, options);
      summary = { ...summary, initialCost, iterations: [...iterations, ...summary.iterations] };
    }
    return summary;
  }

  /**
   * The joint covariance of some variables at their current values, each in its own error. All calls between two
   * changes share one factorization. Throws a `RankDeficiencyError` if some direction is not determined.
   */
  covariance(...variables: AnyVariable[]): number[][] {
    const n = variables.reduce((sum, variable) => sum + (this.checkMember(variable), variable.tangentSize), 0);
    const [joint, conversion] = [new Float64Array(n * n), new Float64Array(n * n)];
    this.currentCovariance().write(blocksOf(variables), joint);
    let first = 0;
    for (const { space, block, error, tangentSize: size } of variables) {
      toRows(space.conversion(block.ambient, "world-axes", error), size, size).forEach((row, i) =>
        conversion.set(row, (first + i) * n + first),
      );
      first += size;
    }
    return toRows(congruence(conversion, joint, n, n), n, n);
  }

  /** @internal In `world-axes`. */
  currentCovariance(options?: Parameters<typeof factoredCovariance>[1]): Covariance {
    const { revision } = this.problem;
    if (this.inverse?.revision !== revision)
      this.inverse = { revision, covariance: factoredCovariance(this.problem, options) };
    return this.inverse.covariance;
  }

  /** A factor's whitened residual and Jacobians at the current values, each Jacobian in its variable's error. */
  linearize(factor: Factor): { residual: number[]; jacobians: number[][][] } {
    const { size, variables } = factor;
    const residual = new Float64Array(size);
    const buffers = variables.map(({ tangentSize }) => new Float64Array(size * tangentSize));
    this.blockOf(factor).evaluate(residual, buffers);
    const jacobians = variables.map(({ space, block, error, tangentSize: n }, k) => {
      const converted = new Float64Array(size * n);
      multiply(buffers[k], space.conversion(block.ambient, error, "world-axes"), converted, size, n, n);
      return toRows(converted, size, n);
    });
    return { residual: Array.from(residual), jacobians };
  }

  /** Takes variables out, and puts what their factors said of the others into one prior, which it returns. */
  marginalize(...variables: AnyVariable[]): Factor | undefined {
    const factors = new Map<Factor, ResidualBlock>();
    for (const variable of variables) {
      for (const factor of this.factorsOf(variable)) factors.set(factor, this.blockOf(factor));
    }
    const leaving = new Set(variables);
    const prior = this.marginalizer.prior(leaving, factors);
    for (const variable of leaving) this.drop(variable, "marginalized");
    if (!prior) return undefined;
    prior.variables.forEach((variable, k) => {
      if (this.firstEstimateJacobians && variable.needsFirstEstimate) variable.firstEstimate = prior.anchors[k];
    });
    return this.addFactor(prior);
  }

  /** Marginalizes the variables whose time is before `time`. Every variable must have a time. */
  marginalizeBefore(time: number): Factor | undefined {
    const untimed = this.variables.find((variable) => variable.time === undefined);
    if (untimed)
      throw new InputError("invalid-argument", `"${untimed.name}" has no time. Give it one, or "always" to keep it.`);
    return this.marginalize(
      ...this.variables.filter((variable) => typeof variable.time === "number" && variable.time < time),
    );
  }

  private refresh(): boolean {
    let changed = false;
    for (const [factor, { values }] of this.blocks) if (factor.refresh?.(values)) changed = true;
    return changed;
  }

  private drop(variable: AnyVariable, status: "removed" | "marginalized"): void {
    for (const factor of this.factorsOf(variable)) this.blocks.delete(factor);
    this.problem.removeParameter(variable.block);
    this.members.delete(variable);
    variable.status = status;
  }

  private blockOf(factor: Factor): ResidualBlock {
    const block = this.blocks.get(factor);
    if (block) return block;
    throw new InputError("unknown-name", `The factor "${factor?.name}" is not in this graph.`);
  }

  private checkMember(variable: AnyVariable): void {
    if (this.members.has(variable)) return;
    const cause =
      variable?.status && variable.status !== "present" ? `has been ${variable.status}` : "is not in this graph";
    throw new InputError("unknown-name", `The variable "${variable?.name}" ${cause}.`);
  }
}

/** Compares a factor's Jacobians with finite differences at its variables' current values, in `world-axes`. */
export function checkFactor(factor: Factor): JacobianCheck {
  const { variables, size } = factor;
  const cost = { residualSize: size, evaluate: factor.evaluate.bind(factor) };
  return checkJacobians(
    variables.map(({ space }) => space),
    cost,
    variables.map(({ value }) => value),
  );
}
