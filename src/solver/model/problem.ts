import { checkOptions } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { Manifold } from "../../lie/manifold.js";
import { euclideanManifold } from "../../lie/manifolds/euclidean.js";
import { checkCost, type CostFunction, movesAlike } from "./cost.js";
import { evaluateBlocks, type Evaluation } from "./evaluation.js";
import { checkLoss, type Loss } from "./loss.js";
import { ParameterBlock } from "./parameter-block.js";
import { ResidualBlock } from "./residual-block.js";

const PARAMETER_KEYS = { manifold: true, name: true } as const;
const RESIDUAL_KEYS = { loss: true, name: true } as const;

/** Parameter blocks, and residual blocks on them. Its cost is Σ ρ(‖r‖²)/2 over the residual blocks. */
export class Problem {
  /** @internal */
  revision = 0;
  private readonly parameters = new Set<ParameterBlock>();
  private readonly residuals = new Set<ResidualBlock>();
  private readonly users = new Map<ParameterBlock, Set<ResidualBlock>>();
  private parametersAdded = 0;
  private residualsAdded = 0;

  /** In the order of adding. */
  get parameterBlocks(): ReadonlySet<ParameterBlock> {
    return this.parameters;
  }

  /** In the order of adding. */
  get residualBlocks(): ReadonlySet<ResidualBlock> {
    return this.residuals;
  }

  /** Adds unknowns on a manifold, starting from a copy of `value`. */
  addParameter<Value>(
    value: NoInfer<Value>,
    options: { manifold: Manifold<Value>; name?: string },
  ): ParameterBlock<Value>;
  /** Adds a plain vector of unknowns, starting from a copy of `value`. */
  addParameter(value: ArrayLike<number>, options?: { name?: string }): ParameterBlock<number[]>;
  addParameter(value: unknown, options: { manifold?: Manifold<unknown>; name?: string } = {}): ParameterBlock {
    checkOptions(options, PARAMETER_KEYS, "addParameter");
    const name = options.name ?? `parameter ${this.parametersAdded}`;
    const length = (value as ArrayLike<number> | undefined)?.length;
    if (!options.manifold && !length) {
      throw new InputError("invalid-argument", `"${name}" must be a list of numbers, or come with a manifold.`);
    }
    return this.adopt(new ParameterBlock<unknown>(name, options.manifold ?? euclideanManifold(length ?? 0), value));
  }

  /** @internal Adds a block that no problem has. */
  adopt<Value>(block: ParameterBlock<Value>): ParameterBlock<Value> {
    block.owner = this;
    this.parameters.add(block);
    this.users.set(block, new Set());
    this.parametersAdded++;
    this.revision++;
    return block;
  }

  /** Adds a cost function of the given blocks, which it receives in this order. The name appears in errors. */
  addResidual(
    cost: CostFunction,
    parameters: readonly ParameterBlock[],
    options?: { loss?: Loss; name?: string },
  ): ResidualBlock {
    checkCost(cost);
    if (options) checkOptions(options, RESIDUAL_KEYS, "addResidual");
    checkLoss(options?.loss);
    if (!areBlocks(parameters))
      throw new InputError("invalid-argument", "addResidual takes a list of the blocks that addParameter returned.");
    const residual = new ResidualBlock(cost, parameters, options?.loss, options?.name ?? this.residualsAdded);
    this.checkParameters(residual);
    for (const block of parameters) this.users.get(block)!.add(residual);
    this.residuals.add(residual);
    this.residualsAdded++;
    this.revision++;
    return residual;
  }

  /** Removes a block and the residual blocks on it. Its value stays readable. */
  removeParameter(block: ParameterBlock): void {
    for (const residual of this.residualsOf(block)) this.removeResidual(residual);
    this.parameters.delete(block);
    this.users.delete(block);
    block.owner = undefined;
    this.revision++;
  }

  /** Removes a residual block. Its parameter blocks stay. */
  removeResidual(residual: ResidualBlock): void {
    if (!this.residuals.delete(residual)) throw missing(residual);
    for (const block of residual.parameters) this.users.get(block)!.delete(residual);
    this.revision++;
  }

  /** The residual blocks on a parameter block, in the order of adding. */
  residualsOf(block: ParameterBlock): ResidualBlock[] {
    checkOwner(this, block);
    return [...this.users.get(block)!];
  }

  /** Cost, residuals, gradient and Jacobian at the current values. */
  evaluate(): Evaluation {
    return evaluateBlocks(this.parameters, this.residuals);
  }

  private checkParameters(residual: ResidualBlock): void {
    const { parameters, cost } = residual;
    if (cost.manifolds && cost.manifolds.length !== parameters.length) {
      const counts = `takes ${cost.manifolds.length} parameter blocks, but was given ${parameters.length}`;
      throw new InputError("wrong-size", `The cost function of "${residual.name}" ${counts}.`);
    }
    for (let i = 0; i < parameters.length; i++) {
      const block = parameters[i];
      checkOwner(this, block);
      if (parameters.indexOf(block) < i) {
        throw new InputError("duplicate-name", `"${residual.name}" is given "${block.name}" twice.`);
      }
      if (cost.manifolds && !movesAlike(cost.manifolds[i], block.manifold, block.ambient)) {
        const cause = `is not on the manifold that the cost function of "${residual.name}" has for block ${i}`;
        throw new InputError("group-mismatch", `"${block.name}" ${cause}.`);
      }
    }
  }
}

function areBlocks(list: unknown): boolean {
  if (!Array.isArray(list)) return false;
  for (const block of list as unknown[]) if (!(block instanceof ParameterBlock)) return false;
  return true;
}

export function checkOwner(problem: Problem, block: ParameterBlock): void {
  if (block?.owner !== problem) throw missing(block);
}

function missing(block: { name: string } | undefined): InputError {
  return new InputError("unknown-name", `"${block?.name}" is not a block of this problem; it may have been removed.`);
}
