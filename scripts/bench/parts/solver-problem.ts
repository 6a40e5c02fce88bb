// What a user's own `Problem` costs: Ladybug with a block for each observation, beside the same solve on whole arrays.
import { existsSync } from "node:fs";
import path from "node:path";
import { type BundleAdjustment, readBal } from "../../../src/io/problems/bal.js";
import { diskFile } from "../../../src/node/files.js";
import { optimizeBundleAdjustment } from "../../../src/problems/bundle-adjustment.js";
import { type ParameterBlock, Problem, solve } from "../../../src/solver/index.js";
import { type Figures, interleave } from "../harness.js";
import { automaticReprojection } from "../solver/automatic-reprojection.js";
import { NO_PROBLEMS, PROBLEMS } from "../solver/folder.js";

const solver = { stop: { maxIterations: 10 } };

function problemOf({ cameras, points, observations }: BundleAdjustment): Problem {
  const [problem, reprojection] = [new Problem(), automaticReprojection()];
  const add = (numbers: Float64Array, size: number): ParameterBlock[] =>
    Array.from({ length: numbers.length / size }, (_, i) =>
      problem.addParameter(numbers.subarray(i * size, (i + 1) * size)),
    );
  const [ofCamera, ofPoint] = [add(cameras, 9), add(points, 3)];
  for (let at = 0; at < observations.length; at += 4) {
    const cost = reprojection.withData([observations[at + 2], observations[at + 3]]);
    problem.addResidual(cost, [ofCamera[observations[at]], ofPoint[observations[at + 1]]]);
  }
  return problem;
}

export function measure(): Figures {
  if (!existsSync(PROBLEMS)) return NO_PROBLEMS;
  const bundle = readBal(diskFile(path.join(PROBLEMS, "bal/ladybug-49-7776.txt")));
  const expected = optimizeBundleAdjustment(bundle, { solver }).summary.finalCost;
  const milliseconds = (finalCost: () => number) => (): number => {
    const began = process.cpuUsage();
    if (!(Math.abs(finalCost() / expected - 1) < 1e-6)) throw new Error("The two forms end at different costs.");
    const { user, system } = process.cpuUsage(began);
    return (user + system) / 1000;
  };
  const times = interleave(5, {
    "ladybug-problem-ms": milliseconds(() => solve(problemOf(bundle), solver).finalCost),
    "ladybug-arrays-ms": milliseconds(() => optimizeBundleAdjustment(bundle, { solver }).summary.finalCost),
  });
  return {
    ratios: { "problem-over-arrays": times["ladybug-problem-ms"].median / times["ladybug-arrays-ms"].median },
    measurements: times,
  };
}
