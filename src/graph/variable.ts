import { InputError } from "../core/errors.js";
import type { ErrorConvention, Invariance } from "../lie/kernel.js";
import type { ParameterBlock } from "../solver/model/parameter-block.js";
import type { VariableSpace, VariableValue } from "./variable-space.js";

/** How a variable is added. */
export interface VariableOptions {
  /** Names it in errors. */
  name?: string;
  /** The moment that it describes, in seconds; "always" for a landmark or a calibration. */
  time?: number | "always";
  /**
   * The coordinates of its covariance, of a prior's noise on it, and of a custom factor's Jacobians. Without
   * first-estimate Jacobians, an invariant one is also that of the marginalization prior. Default: "world-axes".
   */
  error?: ErrorConvention;
}

/** An unknown of a factor graph. `addVariable` of a graph, a window or a batch makes one. */
export class Variable<Value = VariableValue> {
  /** @internal Where its Jacobians are taken, once a marginalization has tied it to a prior. */
  firstEstimate: Float64Array | undefined = undefined;
  /** @internal False for one that no unobservable direction moves, which therefore needs no first estimate. */
  needsFirstEstimate = true;
  /** @internal Unless it has a first estimate: the error in which the Jacobian of a prior on it is constant. */
  priorError: Invariance | undefined = undefined;
  /** @internal True for a point in world axes, which a turn of the world moves. */
  isPoint = false;
  /** @internal */
  status: "present" | "removed" | "marginalized" = "present";

  /** @internal */
  constructor(
    /** @internal */
    readonly block: ParameterBlock,
    /** @internal */
    readonly space: VariableSpace,
    /** The moment that it describes, in seconds. */
    readonly time: number | "always" | undefined,
    /** The coordinates of its covariance, and of the noise and Jacobians that are given for it. */
    readonly error: ErrorConvention,
  ) {}

  /** Names it in errors. */
  get name(): string {
    return this.block.name;
  }

  /** The size of its covariance. */
  get tangentSize(): number {
    return this.space.tangentSize;
  }

  /** The current estimate. It stays readable after the variable has left its graph. */
  get value(): Value {
    return this.block.value as Value;
  }

  set value(value: Value) {
    this.block.value = value;
  }

  /** Whether solving leaves it as it is. */
  get constant(): boolean {
    return this.block.constant;
  }

  set constant(constant: boolean) {
    this.block.constant = constant;
  }
}

/** A variable with any kind of value. */
export type AnyVariable = Variable<unknown>;

/** @internal */
export const blocksOf = (variables: readonly AnyVariable[]): ParameterBlock[] => variables.map(({ block }) => block);

/** @internal For callers without types. */
export function checkVariables(variables: readonly (AnyVariable | undefined)[], what: string): void {
  if (Array.isArray(variables) && variables.every((variable) => variable instanceof Variable)) return;
  throw new InputError("invalid-argument", `${what} must be variables, as "addVariable" and "keyframe" give them.`);
}
