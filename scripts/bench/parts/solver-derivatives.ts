// The residual and both Jacobians of one BAL observation, by each kind of derivative.
import { seededRandom } from "../../../src/core/random.js";
import { numericCost } from "../../../src/solver/derivatives/numeric.js";
import type { CostFunction } from "../../../src/solver/model/cost.js";
import { type Figures, interleave } from "../harness.js";
import { analyticReprojection } from "../solver/analytic-reprojection.js";
import { automaticReprojection } from "../solver/automatic-reprojection.js";

export function measure(): Figures {
  const random = seededRandom(1);
  const around = (centre: number[], spread: number): Float64Array =>
    Float64Array.from(centre, (value) => value + spread * random.normal());
  const samples = Array.from({ length: 1000 }, () => [
    around([0, 0, 0, 0, 0, 0, 400, 0, 0], 0.2),
    around([0, 0, -8], 1),
  ]);
  const residuals = new Float64Array(2);
  const jacobians = [new Float64Array(18), new Float64Array(6)];
  const analytic = analyticReprojection(3.5, -2.5);
  const automatic = automaticReprojection().withData([3.5, -2.5]);
  const numbers = (cost: CostFunction, values: Float64Array[]): number[] => {
    cost.evaluate(values, residuals, jacobians);
    return [...residuals, ...jacobians[0], ...jacobians[1]];
  };
  for (const values of samples) {
    const expected = numbers(analytic, values);
    const same = numbers(automatic, values).every(
      (value, i) => Math.abs(value - expected[i]) < 1e-9 * (1 + Math.abs(value)),
    );
    if (!same) throw new Error("The automatic and the analytic Jacobians differ.");
  }
  const nanoseconds = (cost: CostFunction, rounds: number) => (): number => {
    const began = performance.now();
    for (let round = 0; round < rounds; round++)
      for (const values of samples) cost.evaluate(values, residuals, jacobians);
    return (1e6 * (performance.now() - began)) / (rounds * samples.length);
  };
  const times = interleave(9, {
    "jacobian-analytic-ns": nanoseconds(analytic, 300),
    "jacobian-automatic-ns": nanoseconds(automatic, 300),
    "jacobian-central-ns": nanoseconds(numericCost([9, 3], analytic), 10),
  });
  return {
    ratios: { "automatic-jacobian": times["jacobian-automatic-ns"].median / times["jacobian-analytic-ns"].median },
    measurements: times,
  };
}
