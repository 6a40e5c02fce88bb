import { InputError } from "../../core/errors.js";
import { State } from "../../lie/state.js";
import { type NoiseModel, Whitener } from "../../models/noise.js";
import type { JacobianBuffers } from "../../solver/model/cost.js";
import type { Factor } from "../factor.js";
import type { VariableValue } from "../variable-space.js";
import type { BufferPool } from "../buffer-pool.js";
import { type AnyVariable, type Variable, checkVariables } from "../variable.js";

let offsets = new Float64Array(64);

/**
 * @internal r = offset + Σ Aₖ·(xₖ ⊟ anchorₖ): a Gaussian in square-root form, of any rank. With its exact Jacobian it
 * is the same in both invariant errors. By a variable with a `priorError`, the Jacobian instead keeps its entries in
 * that error. A turn of the world is one fixed vector in the right-invariant error, so it stays in the null space.
 */
export class LinearPrior implements Factor {
  readonly size: number;
  readonly isAnchored = true;

  /**
   * @param blocks Aₖ, row-major.
   * @param isExact Whether its Jacobian is exact whatever the variables' `priorError`.
   */
  constructor(
    readonly name: string,
    readonly variables: readonly AnyVariable[],
    readonly anchors: readonly Float64Array[],
    readonly blocks: readonly Float64Array[],
    readonly offset: Float64Array,
    private readonly isExact = false,
  ) {
    this.size = offset.length;
  }

  evaluate(values: readonly Float64Array[], residual: Float64Array, jacobians?: JacobianBuffers): boolean {
    const { variables, anchors, blocks, size } = this;
    residual.set(this.offset);
    for (let k = 0; k < variables.length; k++) {
      const { space, priorError, firstEstimate } = variables[k];
      const block = blocks[k];
      const jacobian = jacobians?.[k];
      const n = space.tangentSize;
      if (offsets.length < n) offsets = new Float64Array(n);
      space.minus(values[k], anchors[k], offsets);
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let j = 0; j < n; j++) sum += block[i * n + j] * offsets[j];
        residual[i] += sum;
      }
      if (!jacobian) continue;
      jacobian.set(block);
      if (priorError && !firstEstimate && !this.isExact)
        space.transport(jacobian, size, values[k], anchors[k], priorError);
      else space.changeChart(jacobian, size, values[k], anchors[k]);
    }
    if (jacobians) this.turnPoints(values, jacobians);
    return true;
  }

  /**
   * The right-invariant error of a point l is δl − δθ × l, with the turn δθ of a state. So a row a of its block adds
   * a × (l − anchor) to that of the state's rotation.
   */
  private turnPoints(values: readonly Float64Array[], jacobians: JacobianBuffers): void {
    const { variables, anchors, blocks, size } = this;
    const state = variables.findIndex((each) => each.priorError === "right-invariant" && !each.firstEstimate);
    const jacobian = state < 0 ? undefined : jacobians[state];
    if (!jacobian) return;
    const { tangentSize: n, group } = variables[state].space;
    const rotation = group?.kernel.blocks[0];
    variables.forEach(({ isPoint, tangentSize: d }, k) => {
      if (!isPoint || rotation?.kind !== (d === 2 ? "rotation2" : "rotation3") || d > 3 || d < 2) return;
      const [block, point, anchor] = [blocks[k], values[k], anchors[k]];
      for (let axis = 0; axis < rotation.tangentSize; axis++) {
        const [u, v] = d === 2 ? [0, 1] : [(axis + 1) % 3, (axis + 2) % 3];
        for (let i = 0; i < size; i++)
          jacobian[i * n + axis] +=
            block[i * d + u] * (point[v] - anchor[v]) - block[i * d + v] * (point[u] - anchor[u]);
      }
    });
  }

  release(pool: BufferPool): void {
    pool.give(this.offset);
    this.variables.forEach(({ firstEstimate }, k) => {
      pool.give(this.blocks[k]);
      if (this.anchors[k] !== firstEstimate) pool.give(this.anchors[k]);
    });
  }
}

/** @internal The columns of a row-major matrix from `first` on, in new matrices as wide as each variable. */
export function splitColumns(
  matrix: Float64Array,
  rows: number,
  stride: number,
  first: number,
  variables: readonly AnyVariable[],
  pool?: BufferPool,
): Float64Array[] {
  return variables.map(({ tangentSize: n }) => {
    const block = pool?.take(rows * n) ?? new Float64Array(rows * n);
    for (let i = 0; i < rows; i++) for (let j = 0; j < n; j++) block[i * n + j] = matrix[i * stride + first + j];
    first += n;
    return block;
  });
}

/** @internal A joint prior around the variables' current values, whose noise is in `world-axes`. */
export function jointPrior(name: string, variables: readonly AnyVariable[], noise: Whitener): Factor {
  const n = noise.size;
  const weights = new Float64Array(n * n);
  noise.writeWeights(weights);
  const anchors = variables.map(({ block }) => block.ambient.slice());
  return new LinearPrior(name, variables, anchors, splitColumns(weights, n, n, 0, variables), new Float64Array(n));
}

/** Says that a variable is near `mean`. The noise is in the variable's error; a `State` may bring its own covariance. */
export function priorFactor<Value>(variable: Variable<Value>, mean: NoInfer<Value>, noise?: NoiseModel): Factor {
  checkVariables([variable], "What a prior is on");
  const { space, tangentSize: n } = variable;
  const name = `prior on ${variable.name}`;
  const anchor = Float64Array.from(space.toAmbient(mean as VariableValue));
  const given =
    noise ?? (mean instanceof State && mean.hasCovariance ? { covariance: mean.covariance("world-axes") } : undefined);
  if (!given)
    throw new InputError("invalid-argument", `The ${name} needs a sigma, a covariance or an information matrix.`);
  const weights = space.conversion(anchor, "world-axes", noise ? variable.error : "world-axes");
  Whitener.of(given, n, `the ${name}`).whiten(weights, n);
  return new LinearPrior(name, [variable], [anchor], [weights], new Float64Array(n), true);
}
