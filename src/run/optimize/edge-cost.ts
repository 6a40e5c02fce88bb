import type { CostFunction, JacobianBuffers } from "../../solver/model/cost.js";
import { evaluateEdge, poseSize, tangentSize, WORK_SIZE } from "./kernels/pose-graph.js";

/** Makes the cost function of each edge, from a copy of the stored measurements and the roots of all. */
export function edgeCosts(d: number, measured: Float64Array, roots: Float64Array): (index: number) => CostFunction {
  const n = tangentSize(d);
  const from = measured.length + roots.length;
  const to = from + poseSize(d);
  const residualsAt = to + poseSize(d);
  const cells = [residualsAt + n, residualsAt + n + n * n];
  const work = cells[1] + n * n;
  const data = new Float64Array(work + WORK_SIZE);
  data.set(measured);
  data.set(roots, measured.length);

  class EdgeCost implements CostFunction {
    readonly residualSize = n;

    constructor(private readonly edge: number) {}

    evaluate(values: readonly Float64Array[], residuals: Float64Array, jacobians?: JacobianBuffers): boolean {
      data.set(values[0], from);
      data.set(values[1], to);
      const root = measured.length + this.edge * n * n;
      const ofFrom = jacobians ? cells[0] : -1;
      const ofTo = jacobians ? cells[1] : -1;
      evaluateEdge(data, d, from, to, this.edge * poseSize(d), root, residualsAt, ofFrom, ofTo, work);
      for (let i = 0; i < n; i++) residuals[i] = data[residualsAt + i];
      for (let b = 0; jacobians && b < 2; b++) {
        const out = jacobians[b];
        if (out) for (let j = 0, at = cells[b]; j < n; j++) for (let i = 0; i < n; i++) out[i * n + j] = data[at++];
      }
      return true;
    }
  }
  return (index) => new EdgeCost(index);
}
