// node --expose-gc grow.mjs problems|poses COUNT: how time and memory grow, in a process of its own. It prints JSON.
import console from "node:console";
import { performance } from "node:perf_hooks";
import process from "node:process";
import { seededRandom } from "../../../dist/core/random.js";
import { optimizePoseGraph } from "../../../dist/run/optimize/pose-graph.js";
import { Problem, solve } from "../../../dist/solver/index.js";

const [kind, count] = [process.argv[2], Number(process.argv[3])];
const random = seededRandom(1);

/** Laps of 50 poses on a circle, where every tenth pose also sees its place in the lap before. */
function laps(poses) {
  const turn = (2 * Math.PI) / 50;
  const noisy = (pose) => pose.map((value) => value + 0.01 * random.normal());
  const [edges, measurements] = [[], []];
  const add = (from, to, pose) => edges.push(from, to) && measurements.push(...noisy(pose));
  for (let to = 1; to < poses; to++) {
    add(to - 1, to, [1, 0, turn]);
    if (to >= 50 && to % 10 === 0) add(to - 50, to, [0, 0, 0]);
  }
  return {
    dimension: 2,
    ids: Array.from({ length: poses }, (_, i) => `${i}`),
    poses: undefined,
    fixed: [],
    edges: Int32Array.from(edges),
    measurements: Float64Array.from(measurements),
    information: Float64Array.from({ length: 3 * measurements.length }, (_, at) => ((at % 9) % 4 ? 0 : 1e4)),
  };
}

/** A new problem each time. One in 500 is large enough to get memory of its own. */
function solveMany() {
  const large = laps(1000);
  for (let i = 0; i < count; i++) {
    if (i % 500 === 0) optimizePoseGraph(large, { solver: { stop: { maxIterations: 1 } } });
    const problem = new Problem();
    const evaluate = ([x], residuals, jacobians) => {
      residuals[0] = x[0] - 1;
      jacobians?.[0].fill(1);
    };
    problem.addResidual({ residualSize: 1, evaluate }, [problem.addParameter([random.normal()])]);
    solve(problem, { strategy: "gauss-newton", linearSolver: i % 4 ? "dense-qr" : "sparse-cholesky" });
  }
}

const graph = kind === "poses" ? laps(count) : undefined;
const began = performance.now();
if (graph) optimizePoseGraph(graph, { solver: { stop: { maxIterations: 3 } } });
else solveMany();
const ms = performance.now() - began;
const peak = process.resourceUsage().maxRSS / 1024;
// Buffers are given back one collection after their owners.
globalThis.gc();
globalThis.gc();
const { heapUsed, external } = process.memoryUsage();
console.log(JSON.stringify({ ms, peak, kept: (heapUsed + external) / 2 ** 20 }));
