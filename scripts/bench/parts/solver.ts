// The solver against Ceres on public pose graphs and a bundle adjustment. LIENAV_PROBLEMS names their folder.
import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { readG2o, writeG2o } from "../../../src/io/problems/g2o.js";
import { diskFile } from "../../../src/node/files.js";
import { optimizePoseGraph } from "../../../src/run/optimize/pose-graph.js";
import { compileBaseline, type Figures, interleave, ROOT, runForJson, WORK } from "../harness.js";

const FOLDER = process.env.LIENAV_PROBLEMS ?? path.join(ROOT, "../shared/data/problems");
const REPEATS = 3;
const ITERATIONS = 20;

/** The lowest χ² known. A run has arrived within 0.1 % of it. */
const POSE_GRAPHS = {
  intel: 45.004696,
  MIT: 41.163269,
  manhattan: 3549.036796,
  city10000: 511.985164,
  "parking-garage": 1.238691,
  sphere2500: 727.149667,
};
const LADYBUG_TARGET = 13360;

interface Solved {
  initialCost: number;
  finalCost: number;
  iterationSeconds: number;
  totalSeconds: number;
  megabytes: number;
}

/** Ceres needs a start, so a graph without vertices gets its dead reckoning. */
function withVertices(file: string): string {
  const graph = readG2o(diskFile(file));
  if (graph.poses) return file;
  const copy = path.join(WORK, path.basename(file));
  const { optimized } = optimizePoseGraph(graph, { start: "given", solver: { stop: { maxIterations: 0 } } });
  writeFileSync(copy, "");
  writeG2o(optimized, (bytes) => writeFileSync(copy, bytes, { flag: "a" }));
  return copy;
}

function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function measure(): Figures {
  const figures: Required<Figures> = { ratios: {}, measurements: {}, notes: [] };
  const { ratios, measurements, notes } = figures;
  if (!existsSync(FOLDER))
    return { ...figures, notes: ["Set LIENAV_PROBLEMS to a folder with g2o/ and bal/; see docs/optimize.md."] };
  const baseline = compileBaseline("ceres-problems", ["-lceres", "-lglog"]);
  if (!baseline) notes.push("Ceres did not compile; install g++ and libceres-dev for the ratios.");

  const compare = (name: string, file: string, target: number, solvers: string[]): void => {
    const script = path.join(ROOT, "scripts/bench/solver/solve-once.mjs");
    const ours = (mode: string, limit: number): Solved =>
      runForJson(process.execPath, [script, file, mode, `${limit}`]);
    const theirs = (solver: string, iterations: number, cost: number): Solved =>
      runForJson(baseline!, [file, solver, `${iterations}`, `${cost}`]);
    const time = (kind: string, lienav: () => number, ceres: (() => number) | undefined): void => {
      const times = interleave<string>(REPEATS, {
        lienav: () => 1000 * lienav(),
        ...(ceres && { ceres: () => 1000 * ceres() }),
      });
      for (const [who, spread] of Object.entries(times)) measurements[`${name}-${kind}-${who}-ms`] = spread;
      if (ceres) ratios[`${name}-${kind}`] = times.lienav.median / times.ceres.median;
    };
    const first = ours("iterate", ITERATIONS);
    measurements[`${name}-peak-MB`] = first.megabytes;
    const trials = baseline ? solvers.map((solver) => ({ solver, ...theirs(solver, ITERATIONS, 0) })) : [];
    if (trials.some(({ initialCost }) => !(Math.abs(initialCost / first.initialCost - 1) < 1e-6)))
      throw new Error(`Ceres has other residuals on ${name}.`);
    const best = trials.sort((a, b) => a.iterationSeconds - b.iterationSeconds).at(0)?.solver;
    time(
      "iteration",
      () => ours("iterate", ITERATIONS).iterationSeconds,
      best === undefined ? undefined : () => theirs(best, ITERATIONS, 0).iterationSeconds,
    );

    const arrives = best !== undefined && theirs(best, 200, target).finalCost <= target;
    if (best)
      notes.push(`${name}: Ceres is fastest with ${best}${arrives ? "" : ", and does not reach the best cost"}.`);
    const reach = (): number => {
      const { finalCost, totalSeconds } = ours("reach", target);
      if (!(finalCost <= target)) throw new Error(`${name} ended at a cost of ${finalCost}, above ${target}.`);
      return totalSeconds;
    };
    time("total", reach, arrives ? () => theirs(best, 200, target).totalSeconds : undefined);
  };

  for (const [name, best] of Object.entries(POSE_GRAPHS)) {
    compare(name, withVertices(path.join(FOLDER, `g2o/${name}.g2o`)), (1.001 * best) / 2, [
      "suitesparse",
      "eigen-sparse",
    ]);
  }
  compare("bundle", path.join(FOLDER, "bal/ladybug-49-7776.txt"), LADYBUG_TARGET, ["dense-schur", "sparse-schur"]);
  for (const kind of baseline ? ["iteration", "total"] : []) {
    ratios[`pose-graph-${kind}`] = geometricMean(
      Object.keys(POSE_GRAPHS).flatMap((name) => ratios[`${name}-${kind}`] ?? []),
    );
  }
  return figures;
}
