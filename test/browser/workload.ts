// The parts of the library that would like to generate code: derivatives, the solver's kernels, formulas and units.
import { memoryFile, readG2o } from "lienav/io";
import { optimizePoseGraph, run, simulate } from "lienav/run";
import { Problem, automaticCost, solve } from "lienav/solver";

export async function workload() {
  const problem = new Problem();
  const point = problem.addParameter([-1.2, 1]);
  problem.addResidual(
    automaticCost([2], ([[x, y]]) => [y.sub(x.mul(x)).mul(10), x.sub(1)]),
    [point],
  );
  solve(problem);

  const edges = Array.from({ length: 300 }, (_, i) =>
    [1, 7].map((step) => `EDGE_SE2 ${i} ${(i + step) % 300} ${step} 0 ${0.02 * step} 1 0 0 1 0 1\n`),
  );
  const { summary } = optimizePoseGraph(readG2o(memoryFile("ring.g2o", edges.flat().join(""))));

  const simulation = await simulate({ version: 1, duration: 5, gnss: {}, imu: { gyroNoise: "3 deg/sqrt(h)" } });
  const { summary: fused } = await run(
    { ...simulation.config, estimator: { type: "window" } },
    { open: simulation.open },
  );
  return [...point.value, summary.finalCost, fused.truth.positionRmse];
}
