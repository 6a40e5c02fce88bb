import type { CostFunction, JacobianBuffers } from "../../solver/model/cost.js";
import { edgeSize, evaluateEdge, poseSize, tangentSize, WORK_SIZE } from "./kernels/pose-graph.js";

/** Makes the cost function of each edge, from a copy of the whitened records of all. */
export function edgeCosts(d: number, records: Float64Array): (index: number) => CostFunction {
  const n = tangentSize(d);
  const from = records.length;
  const to = from + poseSize(d);
  const residualsAt = to + poseSize(d);
  const cells = [residualsAt + n, residualsAt + n + n * n];
  const work = cells[1] + n * n;
  const data = new Float64Array(work + WORK_SIZE);
  data.set(records);

  class EdgeCost implements CostFunction {
    readonly residualSize = n;

    constructor(private readonly edge: number) {}

    evaluate(values: readonly Float64Array[], residuals: Float64Array, jacobians?: JacobianBuffers): boolean {
      data.set(values[0], from);
      data.set(values[1], to);
      evaluateEdge(
        data,
        d,
        from,
        to,
        this.edge,
        residualsAt,
        jacobians ? cells[0] : -1,
        jacobians ? cells[1] : -1,
        work,
      );
      for (let i = 0; i < n; i++) residuals[i] = data[residualsAt + i];
      for (let b = 0; jacobians && b < 2; b++) {
        const out = jacobians[b];
        if (out) for (let j = 0, at = cells[b]; j < n; j++) for (let i = 0; i < n; i++) out[i * n + j] = data[at++];
      }
      return true;
    }
  }
  return (index) => new EdgeCost(index * edgeSize(d));
}
