import { InputError } from "../../core/errors.js";
import { counted, type Finding } from "../../core/findings.js";
import type { BundleAdjustment } from "../../io/problems/bal.js";
import { checkIndex } from "../../lie/values.js";
import { type AutomaticCost, automaticCost } from "../../solver/automatic/automatic-cost.js";
import { TracedSO3 } from "../../solver/automatic/geometry.js";
import { solve } from "../../solver/minimizer/solve.js";
import type { ParameterBlock } from "../../solver/model/parameter-block.js";
import { Problem } from "../../solver/model/problem.js";
import type { Optimized, OptimizeOptions } from "./options.js";

/** Where a camera of nine numbers sees a point, less the observed pixel, which is the data. */
export function reprojectionCost(): AutomaticCost {
  return automaticCost(
    [9, 3],
    ([camera, point], pixel) => {
      const [x, y, z] = TracedSO3.exp(camera.slice(0, 3))
        .act(point)
        .map((value, i) => value.add(camera[3 + i]));
      const [focal, k1, k2] = camera.slice(6);
      const projected = [x.div(z).neg(), y.div(z).neg()];
      const r2 = projected[0].pow(2).add(projected[1].pow(2));
      const gain = k2.mul(r2).add(k1).mul(r2).add(1).mul(focal);
      return projected.map((value, i) => value.mul(gain).sub(pixel[i]));
    },
    { dataSize: 2 },
  );
}

/** Minimises the squared reprojection errors over all cameras and points. Nothing is held, so the frame may drift. */
export function optimizeBundleAdjustment(
  bundle: BundleAdjustment,
  options: OptimizeOptions = {},
): Optimized<BundleAdjustment> {
  const { observations } = bundle;
  if (bundle.cameras.length % 9 || bundle.points.length % 3 || observations.length % 4) {
    throw new InputError("wrong-size", "A camera has 9 numbers, a point 3 and an observation 4.");
  }
  const problem = new Problem();
  const addAll = (numbers: Float64Array, size: number, kind: string): ParameterBlock[] =>
    Array.from({ length: numbers.length / size }, (_, i) =>
      problem.addParameter(numbers.subarray(i * size, (i + 1) * size), { name: `${kind} ${i}` }),
    );
  const cameras = addAll(bundle.cameras, 9, "camera");
  const points = addAll(bundle.points, 3, "point");
  const reprojection = reprojectionCost();
  const residualOptions = { loss: options.loss };
  for (let at = 0; at < observations.length; at += 4) {
    checkIndex(observations[at], cameras.length, "The camera of an observation");
    checkIndex(observations[at + 1], points.length, "The point of an observation");
    const cost = reprojection.withData([observations[at + 2], observations[at + 3]]);
    problem.addResidual(cost, [cameras[observations[at]], points[observations[at + 1]]], residualOptions);
  }
  const summary = solve(problem, options.solver);
  const optimized = { cameras: bundle.cameras.slice(), points: bundle.points.slice(), observations };
  cameras.forEach((block, i) => optimized.cameras.set(block.ambient, 9 * i));
  points.forEach((block, i) => optimized.points.set(block.ambient, 3 * i));
  const unseen = points.filter((point) => problem.residualsOf(point).length < 2).length;
  const message = `The depth of ${counted(unseen, "point")} with fewer than two observations is not determined.`;
  const findings: Finding[] = unseen > 0 ? [{ code: "unobservable", message }] : [];
  return { optimized, givenCost: summary.initialCost, summary, findings };
}
