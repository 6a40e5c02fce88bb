import { copyOf } from "../../lie/values.js";
import type { Whitener } from "../../models/noise.js";
import type { JacobianBuffers } from "../../solver/model/cost.js";
import type { Factor } from "../factor.js";
import type { AnyVariable } from "../variable.js";
import type { BlockCost, ReadBlock } from "./custom-blocks.js";

/** Where a block comes from and its Jacobian goes. */
interface Route {
  readonly owner: number;
  readonly offset: number;
  readonly ambientSize: number;
  readonly tangentOffset: number;
  readonly columns: number;
  /** The tangent size of the whole variable. */
  readonly stride: number;
  /** Whether it is the first of a variable's parts, and so clears the columns of the others. */
  readonly clears: boolean;
}

/** The routes of some factors, and the arrays that their cost functions are called with. */
interface Workspace {
  readonly routes: readonly Route[];
  readonly values: Float64Array[];
  readonly jacobians: Float64Array[];
  readonly wanted: (Float64Array | undefined)[];
  readonly weights: Float64Array;
}

/** Factors of the same shape share one: they are evaluated in turn, and a typed array is slow to make. */
const workspaces = new Map<string, Workspace>();

function workspaceFor(rows: number, variables: readonly AnyVariable[], blocks: readonly ReadBlock[]): Workspace {
  const routes = blocks.map(({ owner, offset, tangentOffset, manifold }, b): Route => {
    const [columns, stride] = [manifold.tangentSize, variables[owner].tangentSize];
    const clears = columns < stride && blocks[b - 1]?.owner !== owner;
    return { owner, offset, ambientSize: manifold.ambientSize, tangentOffset, columns, stride, clears };
  });
  const key = `${rows} ${routes.map((route) => Object.values(route).join()).join(" ")}`;
  if (!workspaces.has(key)) {
    workspaces.set(key, {
      routes,
      values: routes.map(({ ambientSize }) => new Float64Array(ambientSize)),
      jacobians: routes.map(({ columns }) => new Float64Array(rows * columns)),
      wanted: routes.map(() => undefined),
      weights: new Float64Array(rows * rows),
    });
  }
  return workspaces.get(key)!;
}

/** @internal Gathers a cost function's blocks, whitens its results, and scatters them into whole Jacobians. */
export class BlockFactor implements Factor {
  readonly size: number;
  private readonly workspace: Workspace;
  /** L⁻¹ of the noise, which is lower triangular. */
  private readonly weights: number[];

  constructor(
    readonly name: string,
    readonly variables: readonly AnyVariable[],
    blocks: readonly ReadBlock[],
    private readonly cost: BlockCost,
    noise: Whitener,
  ) {
    this.size = cost.residualSize;
    this.workspace = workspaceFor(this.size, variables, blocks);
    noise.writeWeights(this.workspace.weights);
    this.weights = copyOf(this.workspace.weights);
  }

  evaluate(values: readonly Float64Array[], residual: Float64Array, jacobians?: JacobianBuffers): boolean {
    const { cost, size, weights, workspace } = this;
    const { routes, wanted } = workspace;
    const gathers = cost.prepare?.(values, jacobians !== undefined) ?? true;
    for (let b = 0; b < routes.length; b++) {
      const { owner, offset, ambientSize } = routes[b];
      const from = values[owner];
      const to = workspace.values[b];
      for (let i = 0; gathers && i < ambientSize; i++) to[i] = from[offset + i];
      if (jacobians !== undefined) wanted[b] = jacobians[owner] && zeroed(workspace.jacobians[b]);
    }
    if (cost.evaluate(workspace.values, residual, jacobians && wanted) === false) return false;
    // From the last row up, so that the rows above are still unweighted.
    for (let i = size - 1; i >= 0; i--) {
      let sum = 0;
      for (let k = 0; k <= i; k++) sum += weights[i * size + k] * residual[k];
      residual[i] = sum;
    }
    for (let b = 0; jacobians !== undefined && b < routes.length; b++) {
      const block = wanted[b];
      if (block !== undefined) this.scatter(routes[b], block, jacobians[routes[b].owner]!);
    }
    return true;
  }

  private scatter({ tangentOffset, columns, stride, clears }: Route, block: Float64Array, whole: Float64Array): void {
    const { size, weights } = this;
    if (clears) zeroed(whole);
    for (let i = 0; i < size; i++) {
      const row = i * stride + tangentOffset;
      const diagonal = weights[i * size + i];
      for (let j = 0; j < columns; j++) whole[row + j] = diagonal * block[i * columns + j];
      for (let k = 0; k < i; k++) {
        const weight = weights[i * size + k];
        if (weight !== 0) for (let j = 0; j < columns; j++) whole[row + j] += weight * block[k * columns + j];
      }
    }
  }
}

/** For a few numbers a loop is faster than `fill`. */
function zeroed(array: Float64Array): Float64Array {
  for (let i = 0, { length } = array; i < length; i++) array[i] = 0;
  return array;
}
