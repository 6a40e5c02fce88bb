import { EstimationError, InputError } from "../../core/errors.js";
import { addGram, isWellConditioned } from "../../linalg/symmetric.js";
import type { RankDeficiencyError } from "../../solver/covariance/factored.js";
import type { Loss } from "../../solver/model/loss.js";
import type { Factor } from "../factor.js";
import type { FactorGraph, FactorOptions } from "../factor-graph.js";
import type { VariableValue } from "../variable-space.js";
import { type AnyVariable, type VariableOptions, checkVariables } from "../variable.js";

/** The least reciprocal condition number of a variable's information: the solver's own limit for a sound pivot. */
const LEAST_CONDITION = 1e-9;

/**
 * The variables and factors that a user adds to a chain. A variable that its factors do not determine yet, as a point
 * after one bearing, would make the whole problem singular. It is withheld from the graph, with those factors.
 */
export class OwnVariables {
  /** For each variable, the states in the graph that use it; undefined until one has. */
  private readonly users = new Map<AnyVariable, Set<AnyVariable> | undefined>();
  private readonly factors = new WeakSet<Factor>();
  /** Variables in the graph that are not known to be determined. */
  private readonly untested = new Set<AnyVariable>();
  private readonly withheld = new Set<AnyVariable>();
  private readonly withheldFactors = new Map<Factor, Loss | undefined>();
  /** Whether any factor has been added. */
  hasFactors = false;

  constructor(
    private readonly graph: FactorGraph,
    private readonly parameters: AnyVariable | undefined,
  ) {}

  get isEmpty(): boolean {
    return this.users.size === 0;
  }

  /** Whether a factor can be put on a variable, be it one of these or any other of the graph. */
  has(variable: AnyVariable): boolean {
    return this.withheld.has(variable) || this.graph.has(variable);
  }

  addVariable(value: VariableValue | ArrayLike<number>, options: VariableOptions | undefined): AnyVariable {
    const variable = this.graph.addVariable(value as number[], options);
    this.users.set(variable, undefined);
    this.untested.add(variable);
    return variable;
  }

  /** With its factors. What the marginalization prior says of other variables stays. */
  removeVariable(variable: AnyVariable): void {
    checkVariables([variable], "What is removed");
    if (!this.users.has(variable) && this.has(variable))
      throw new InputError("invalid-argument", `"${variable.name}" is not from addVariable, so it cannot be removed.`);
    this.readmit();
    for (const factor of this.graph.factorsOf(variable)) if (this.factors.has(factor)) this.takeOut(factor);
    this.graph.marginalize(variable);
    variable.status = "removed";
    this.users.delete(variable);
    this.untested.delete(variable);
  }

  /** A factor that cannot be evaluated is refused now, since it would make every later solve fail. */
  addFactor(factor: Factor, options: FactorOptions | undefined, newest: AnyVariable): Factor {
    const { graph, users } = this;
    this.readmit();
    graph.addFactor(factor, options);
    try {
      graph.linearize(factor);
    } catch (error) {
      graph.removeFactor(factor);
      throw error;
    }
    this.factors.add(factor);
    this.hasFactors = true;
    const own = factor.variables.filter((variable) => users.has(variable));
    const states = factor.variables.filter((variable) => !users.has(variable) && variable !== this.parameters);
    for (const variable of own) {
      if (states.length) users.set(variable, new Set([...(users.get(variable) ?? []), ...states]));
      // A chain of variables that no state uses, as a clock's through an outage, must not grow without bound.
      else if (own.length > 1 && !users.get(variable)) users.set(variable, new Set([newest]));
    }
    return factor;
  }

  removeFactor(factor: Factor): void {
    this.readmit();
    this.takeOut(factor);
  }

  /** The joint covariance of variables of a graph that has been solved. */
  covariance(variables: readonly AnyVariable[]): number[][] {
    const free = variables.find((variable) => this.withheld.has(variable));
    if (!free) return this.graph.covariance(...variables);
    throw new EstimationError(
      "rank-deficient",
      `The factors on "${free.name}" do not determine it yet. Add a measurement or a prior.`,
    );
  }

  /** Before a solve: tests each new variable, given the others. Adds those that pass to `passed`. */
  withholdUndetermined(passed?: Set<AnyVariable>): void {
    // Taking a factor out has its other variables tested again, later in this loop.
    for (const variable of this.untested) {
      this.untested.delete(variable);
      if (this.isDetermined(variable)) passed?.add(variable);
      else this.withhold(variable);
    }
  }

  /** After a singular solve, for variables that are only free together or have lost their rank. False if none is. */
  withholdFree({ blocks }: RankDeficiencyError): boolean {
    const free = [...this.users.keys()].filter((each) => blocks.includes(each.block) && !this.isInPrior(each));
    for (const variable of free) this.withhold(variable);
    this.withholdUndetermined();
    return free.length > 0;
  }

  /**
   * Forgets states that are about to be marginalized, and returns the variables of the graph that go with them.
   * A withheld factor on any of these is dropped.
   * @param oldest The time of the oldest state that stays.
   */
  leaveWith(states: readonly AnyVariable[], oldest: number): AnyVariable[] {
    const leaving = new Set(states);
    const inGraph: AnyVariable[] = [];
    for (const [variable, users] of this.users) {
      const { time } = variable;
      for (const state of states) users?.delete(state);
      const stays = time === undefined ? !users : time === "always" || time >= oldest;
      if (stays || users?.size) continue;
      this.users.delete(variable);
      leaving.add(variable);
      if (this.withheld.delete(variable)) variable.status = "marginalized";
      else inGraph.push(variable);
    }
    for (const factor of this.withheldFactors.keys())
      if (factor.variables.some((variable) => leaving.has(variable))) this.withheldFactors.delete(factor);
    return inGraph;
  }

  /** Such a variable has passed its test before, and the prior cannot be withheld with it. */
  private isInPrior(variable: AnyVariable): boolean {
    return this.graph.factorsOf(variable).some((factor) => !this.factors.has(factor));
  }

  private isDetermined(variable: AnyVariable): boolean {
    if (variable.constant || this.isInPrior(variable)) return true;
    const n = variable.tangentSize;
    const information = new Float64Array(n * n);
    for (const factor of this.graph.factorsOf(variable)) {
      const jacobian = this.graph.linearize(factor).jacobians[factor.variables.indexOf(variable)];
      addGram(information, n, Float64Array.from(jacobian.flat()), factor.size);
    }
    return isWellConditioned(information, n, LEAST_CONDITION);
  }

  private withhold(variable: AnyVariable): void {
    const { graph } = this;
    for (const factor of graph.factorsOf(variable)) {
      this.withheldFactors.set(factor, graph.lossOf(factor));
      this.takeOut(factor);
    }
    graph.removeVariable(variable);
    this.untested.delete(variable);
    this.withheld.add(variable);
  }

  private takeOut(factor: Factor): void {
    this.graph.removeFactor(factor);
    for (const variable of factor.variables) if (this.users.has(variable)) this.untested.add(variable);
  }

  /** Puts all that is withheld back, since a change may determine it. */
  private readmit(): void {
    for (const variable of this.withheld) {
      this.graph.adopt(variable);
      this.untested.add(variable);
    }
    for (const [factor, loss] of this.withheldFactors) this.graph.addFactor(factor, { loss });
    this.withheld.clear();
    this.withheldFactors.clear();
  }
}
