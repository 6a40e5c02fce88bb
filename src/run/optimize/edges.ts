import { checkVector } from "../../core/checks.js";
import { InputError } from "../../core/errors.js";
import type { PoseGraph } from "../../io/problems/g2o.js";
import { zeros } from "../../lie/kernels/blocks.js";
import { checkIndex } from "../../lie/values.js";
import { semidefiniteRoot } from "../../linalg/semidefinite.js";
import type { CostFunction, JacobianBuffers } from "../../solver/model/cost.js";
import type { PoseSpace } from "./pose-space.js";

/** An edge with its measurement in the group's storage. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly measurement: number[];
  readonly information: readonly number[];
  /** W, with WᵀW the information. */
  readonly whitening: number[];
}

/** Checks the edges too, since a graph may come from a program and not from the reader. */
export function edgesOf(graph: PoseGraph, space: PoseSpace): Edge[] {
  const n = space.kernel.tangentSize;
  return graph.edges.map(({ from, to, measurement, information }, index) => {
    checkIndex(from, graph.ids.length, "The first vertex of an edge");
    checkIndex(to, graph.ids.length, "The second vertex of an edge");
    checkVector(measurement, space.dimension === 2 ? 3 : 7, "The measurement of an edge");
    checkVector(information, n * n, "The information of an edge");
    const whitening = zeros(n * n);
    if (!semidefiniteRoot(information, n, whitening))
      throw new InputError("not-positive-definite", `The information of edge ${index} is not positive semidefinite.`);
    return { from, to, measurement: space.fromG2o(measurement), information, whitening };
  });
}

/** Makes the cost functions of edges, which share their work buffers. */
export function edgeCosts(space: PoseSpace): (edge: Edge) => CostFunction {
  const { kernel } = space;
  const n = kernel.tangentSize;
  const [between, mismatch] = [0, 1].map(() => new Float64Array(kernel.ambientSize));
  const [slope, whitened, adjoint] = [0, 1, 2].map(() => new Float64Array(n * n));
  const error = new Float64Array(n);

  /** With D = Xᵢ⁻¹·Xⱼ, the mismatch E = Z⁻¹·D moves to E·Exp(ξⱼ − Ad(D⁻¹)·ξᵢ). */
  class EdgeCost implements CostFunction {
    readonly residualSize = n;
    private readonly undo: number[];

    constructor(private readonly edge: Edge) {
      this.undo = edge.measurement.slice();
      kernel.inverse(this.undo, this.undo);
    }

    evaluate(values: readonly Float64Array[], residuals: Float64Array, jacobians?: JacobianBuffers): boolean {
      const { whitening } = this.edge;
      kernel.inverse(values[0], between);
      kernel.compose(between, values[1], between);
      kernel.compose(this.undo, between, mismatch);
      space.error(mismatch, error, jacobians && slope);
      for (let i = 0; i < n; i++) {
        let sum = 0;
        for (let k = 0; k < n; k++) sum += whitening[i * n + k] * error[k];
        residuals[i] = sum;
      }
      if (!jacobians) return true;
      const ofFrom = jacobians[0];
      const ofTo = jacobians[1] ?? whitened.fill(0);
      addSparseProduct(1, whitening, slope, ofTo, n);
      if (ofFrom) {
        kernel.inverse(between, between);
        kernel.adjoint(between, adjoint);
        addSparseProduct(-1, ofTo, adjoint, ofFrom, n);
      }
      return true;
    }
  }
  return (edge) => new EdgeCost(edge);
}

/** out += sign·a·b, all n × n. Zeros of `b` cost nothing. */
function addSparseProduct(sign: number, a: ArrayLike<number>, b: Float64Array, out: Float64Array, n: number): void {
  for (let k = 0; k < n; k++) {
    for (let j = 0; j < n; j++) {
      const factor = sign * b[k * n + j];
      if (factor !== 0) for (let row = 0; row < n * n; row += n) out[row + j] += a[row + k] * factor;
    }
  }
}
