// The solver against Ceres on public pose graphs and a bundle adjustment.
import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { readG2o, writeG2o } from "../../../src/io/problems/g2o.js";
import { diskFile } from "../../../src/node/files.js";
import { optimizePoseGraph } from "../../../src/problems/pose-graph.js";
import { compileBaseline, type Figures, interleave, ROOT, runForJson, WORK } from "../harness.js";
import { NO_PROBLEMS, PROBLEMS } from "../solver/folder.js";

const REPEATS = 3;
const ITERATIONS = 20;
/** For choosing the faster of Ceres's linear solvers. */
const TRIAL_ITERATIONS = 4;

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
  writeG2o((bytes) => writeFileSync(copy, bytes, { flag: "a" }), optimized);
  return copy;
}

function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function measure(): Figures {
  const figures: Required<Figures> = { ratios: {}, measurements: {}, notes: [] };
  const { ratios, measurements, notes } = figures;
  if (!existsSync(PROBLEMS)) return NO_PROBLEMS;
  const baseline = compileBaseline("ceres-problems", ["-lceres", "-lglog"]);
  if (!baseline) notes.push("Ceres did not compile; install g++ and libceres-dev for the ratios.");

  const compare = (name: string, file: string, target: number, solvers: string[]): void => {
    const script = path.join(ROOT, "scripts/bench/solver/solve-once.mjs");
    const ours = (mode: string, limit: number): Solved =>
      runForJson(process.execPath, [script, file, mode, `${limit}`]);
    const theirs = (solver: string, iterations: number, cost: number): Solved =>
      runForJson(baseline!, [file, solver, `${iterations}`, `${cost}`]);
    const trials = baseline ? solvers.map((solver) => ({ solver, ...theirs(solver, TRIAL_ITERATIONS, 0) })) : [];
    const best = trials.sort((a, b) => a.iterationSeconds - b.iterationSeconds).at(0);
    const time = (kind: string, lienav: () => number, ceres: (() => number) | undefined): void => {
      const times = interleave<string>(REPEATS, {
        lienav: () => 1000 * lienav(),
        ...(ceres && { ceres: () => 1000 * ceres() }),
      });
      if (times.ceres?.median === Infinity) delete times.ceres;
      for (const [who, spread] of Object.entries(times)) measurements[`${name}-${kind}-${who}-ms`] = spread;
      if (times.ceres) ratios[`${name}-${kind}`] = times.lienav.median / times.ceres.median;
    };

    const iterate = (): number => {
      const { initialCost, iterationSeconds, megabytes } = ours("iterate", ITERATIONS);
      if (best && !(Math.abs(best.initialCost / initialCost - 1) < 1e-6))
        throw new Error(`Ceres has other residuals on ${name}.`);
      measurements[`${name}-peak-MB`] = megabytes;
      return iterationSeconds;
    };
    time("iteration", iterate, best && (() => theirs(best.solver, ITERATIONS, 0).iterationSeconds));

    const reach = (): number => {
      const { finalCost, totalSeconds } = ours("reach", target);
      if (!(finalCost <= target)) throw new Error(`${name} ended at a cost of ${finalCost}, above ${target}.`);
      return totalSeconds;
    };
    const reachBy = (solver: string): number => {
      const { finalCost, totalSeconds } = theirs(solver, 200, target);
      return finalCost <= target ? totalSeconds : Infinity;
    };
    time("total", reach, best && (() => reachBy(best.solver)));
    const arrives = `${name}-total` in ratios;
    if (best)
      notes.push(
        `${name}: Ceres is fastest with ${best.solver}${arrives ? "" : ", and does not reach the best cost"}.`,
      );
  };

  for (const [name, best] of Object.entries(POSE_GRAPHS)) {
    compare(name, withVertices(path.join(PROBLEMS, `g2o/${name}.g2o`)), (1.001 * best) / 2, [
      "suitesparse",
      "eigen-sparse",
    ]);
  }
  compare("bundle", path.join(PROBLEMS, "bal/ladybug-49-7776.txt"), LADYBUG_TARGET, ["dense-schur", "sparse-schur"]);
  for (const kind of baseline ? ["iteration", "total"] : []) {
    ratios[`pose-graph-${kind}`] = geometricMean(
      Object.keys(POSE_GRAPHS).flatMap((name) => ratios[`${name}-${kind}`] ?? []),
    );
  }
  return figures;
}
