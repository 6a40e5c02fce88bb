import { EstimationError, InputError } from "../../core/errors.js";
import { Correction } from "./correction.js";
import type { CostFunction, JacobianBuffers } from "./cost.js";
import type { Loss } from "./loss.js";
import type { ParameterBlock } from "./parameter-block.js";

const correction = /* @__PURE__ */ new Correction();

/** A cost function tied to parameter blocks. `Problem.addResidual` makes one. */
export class ResidualBlock {
  /** @internal */
  readonly values: readonly Float64Array[];
  /** In the order in which the cost function gets them. */
  readonly parameters: readonly ParameterBlock[];

  /** @internal */
  constructor(
    /** As it was given. */
    readonly cost: CostFunction,
    parameters: readonly ParameterBlock[],
    /** Undefined for plain squares. */
    readonly loss: Loss | undefined,
    /** The name, or the number that the default name is made from when it is needed. */
    private readonly label: string | number,
  ) {
    this.parameters = parameters.slice();
    this.values = parameters.map((block) => block.ambient);
  }

  /** Names the block in errors and reports. */
  get name(): string {
    return typeof this.label === "string" ? this.label : `residual ${this.label}`;
  }

  /**
   * Evaluates the block at the current values into the start of the given buffers, and returns its cost. With a loss,
   * residuals and Jacobians are corrected so that their plain squares have the robust cost's gradient.
   */
  evaluate(residuals: Float64Array, jacobians?: JacobianBuffers): number {
    const rows = this.cost.residualSize;
    checkBuffer(residuals, rows);
    for (let i = 0; jacobians && i < this.parameters.length; i++) {
      const size = rows * this.parameters[i].manifold.tangentSize;
      checkBuffer(jacobians[i], size);
      jacobians[i]?.fill(0, 0, size);
    }
    const cost = this.attempt(residuals, jacobians);
    if (!Number.isFinite(cost)) {
      const row =
        this.cost.evaluate(this.values, residuals, jacobians) === false ? -1 : firstNotFinite(residuals, rows);
      this.fail(row < 0 ? "its cost is not defined there" : `entry ${row} is ${residuals[row]}`);
    }
    for (let i = 0; jacobians && i < this.parameters.length; i++) {
      const { manifold, name } = this.parameters[i];
      const jacobian = jacobians[i];
      const at = jacobian ? firstNotFinite(jacobian, rows * manifold.tangentSize) : -1;
      if (at < 0) continue;
      const entry = `(${Math.floor(at / manifold.tangentSize)}, ${at % manifold.tangentSize})`;
      this.fail(`entry ${entry} of its Jacobian for "${name}" is ${jacobian?.[at]}`);
    }
    return cost;
  }

  /** @internal `evaluate` without checks, for zeroed buffers. The cost is not finite on failure. */
  attempt(residuals: Float64Array, jacobians: JacobianBuffers | undefined): number {
    if (this.cost.evaluate(this.values, residuals, jacobians) === false) return NaN;
    const rows = this.cost.residualSize;
    let s = 0;
    for (let i = 0; i < rows; i++) s += residuals[i] * residuals[i];
    if (this.loss === undefined || !(s < Infinity)) return s / 2;
    const cost = correction.begin(this.loss, s);
    for (let b = 0; jacobians && b < this.parameters.length; b++) {
      const jacobian = jacobians[b];
      const columns = this.parameters[b].manifold.tangentSize;
      for (let j = 0; jacobian && j < columns; j++) correction.column(residuals, 0, rows, jacobian, j, columns);
    }
    correction.residuals(residuals, 0, rows);
    return cost;
  }

  private fail(cause: string): never {
    const names = this.parameters.map((block) => `"${block.name}"`).join(", ");
    throw new EstimationError(
      "evaluation-failed",
      `"${this.name}" cannot be evaluated at the values of ${names}: ${cause}.`,
    );
  }
}

function firstNotFinite(values: Float64Array, count: number): number {
  for (let i = 0; i < count; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

export function checkBuffer(buffer: Float64Array | undefined, size: number): void {
  if (buffer === undefined || buffer.length >= size) return;
  throw new InputError("wrong-size", `A buffer of ${buffer.length} numbers was given where ${size} are needed.`);
}

/** Buffers of exact size for a block's residuals and the Jacobians of its free parameters. */
export interface Buffers {
  readonly residuals: Float64Array;
  readonly jacobians: JacobianBuffers;
}

export function buffersFor({ cost, parameters }: ResidualBlock): Buffers {
  const jacobians = parameters.map((block) =>
    isFree(block) ? new Float64Array(cost.residualSize * block.manifold.tangentSize) : undefined,
  );
  return { residuals: new Float64Array(cost.residualSize), jacobians };
}

export function isFree(block: ParameterBlock): boolean {
  return !block.constant && block.manifold.tangentSize > 0;
}
